"""The one place that knows every family: the plan, the evaluator of candidates and the inspector for a model."""

from engine.counts.curtailed_plan import CurtailedPlan
from engine.counts.evaluator import CountEvaluator
from engine.counts.inspector import CountInspector
from engine.counts.plan import CountPlan
from engine.counts.simulation import WORTH_SIMULATING, simulated_properties
from engine.evaluator import Evaluator
from engine.inspection.inspector import Inspector
from engine.measurements.evaluators import NormalEvaluator, SimulatedEvaluator
from engine.measurements.inspector import MeasureInspector
from engine.measurements.normal_plan import NormalPlan
from engine.measurements.simulated_plan import SimulatedPlan
from engine.models.counting import CountModel
from engine.models.measuring import MeasureModel
from engine.plan import Plan
from engine.properties import Properties
from engine.rules.base import Region
from engine.spec import Spec
from engine.support.arrays import Floats
from engine.support.progress import Progress


def _is_simulated(spec: Spec) -> bool:
    return isinstance(spec.model, MeasureModel) and spec.model.is_simulated


def plan_with(spec: Spec, region: Region) -> Plan:
    if isinstance(spec.model, CountModel):
        return (CurtailedPlan if spec.curtail else CountPlan)(spec, region)
    return SimulatedPlan(spec, region) if _is_simulated(spec) else NormalPlan(spec, region)


def is_slow(spec: Spec) -> bool:
    """Whether its exact curves take so long that a simulation is worth showing first."""
    return isinstance(spec.model, CountModel) and spec.model.work(spec.hypotheses, spec.max_n) > WORTH_SIMULATING


def rough_properties(plan: Plan, values: Floats) -> Properties:
    if is_slow(plan.spec):
        return simulated_properties(CountPlan.of(plan), values)
    return next(plan.rougher(), plan).evaluate(values)


def evaluator_for(spec: Spec, progress: Progress) -> Evaluator:
    if isinstance(spec.model, CountModel):
        return CountEvaluator(spec, progress)
    return (SimulatedEvaluator if _is_simulated(spec) else NormalEvaluator)(spec, progress)


def inspector_for(plan: Plan) -> Inspector:
    return CountInspector(plan) if isinstance(plan, CountPlan) else MeasureInspector(plan)
