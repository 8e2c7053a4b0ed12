"""From a request to a plan."""

from engine.count_plan import CountPlan
from engine.plan import Plan
from engine.progress import Progress, silent
from engine.spec import Spec


def design(spec: Spec, progress: Progress = silent) -> Plan:
    """Draws the stopping region, or takes the one that was saved with this design, and applies the edits."""
    region = spec.approved_region or spec.rule.draw(spec.rule.view(spec.model), spec.hypotheses, spec.max_n)
    return CountPlan(spec, region)
