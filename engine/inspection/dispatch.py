"""The inspector that suits a plan."""

from engine.count_plan import CountPlan
from engine.inspection.counting import CountInspector
from engine.inspection.inspector import Inspector
from engine.inspection.measuring import MeasureInspector
from engine.plan import Plan


def inspector_for(plan: Plan) -> Inspector:
    return CountInspector(plan) if isinstance(plan, CountPlan) else MeasureInspector(plan)
