"""A plan's statistic and its margins, in the user's words."""

from typing import NamedTuple

from engine.plan import Plan


class Terms(NamedTuple):
    x: str
    row: str = ""
    column: str = ""


def terms(plan: Plan) -> Terms:
    spec = plan.spec
    return Terms(
        *map(spec.worded, (spec.working_model.statistic(spec.hypotheses.null).name, *spec.working_model.margin_names))
    )
