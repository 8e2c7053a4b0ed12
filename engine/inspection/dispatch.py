"""The inspector that suits a plan."""

from engine.count_plan import CountPlan
from engine.inspection.counting import CountInspector
from engine.inspection.inspector import Inspector
from engine.plan import Plan


def inspector_for(plan: Plan) -> Inspector:
    assert isinstance(plan, CountPlan)
    return CountInspector(plan)
