"""The inspector that suits a plan."""

from engine.counts.inspector import CountInspector
from engine.counts.plan import CountPlan
from engine.inspection.inspector import Inspector
from engine.measurements.inspector import MeasureInspector
from engine.plan import Plan


def inspector_for(plan: Plan) -> Inspector:
    return CountInspector(plan) if isinstance(plan, CountPlan) else MeasureInspector(plan)
