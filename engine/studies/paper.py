"""The rule that goes on an inspection sheet: the plan's own where a pencil can follow it, or else a score made for paper."""

from dataclasses import dataclass, replace

from engine.counts.plan import CountPlan
from engine.counts.scorecard import own_score
from engine.designing import design, searching
from engine.plan import Plan
from engine.rules.score import MOST_LOOKS, Score, ScoreRegion
from engine.sample_space.edits import Edits
from engine.search.score_limits import tune_score_and_size
from engine.search.too_short import TooShort
from engine.spec import Spec
from engine.support.errors import InputError
from engine.support.progress import Progress
from engine.support.text import counted


@dataclass(frozen=True)
class PaperRule:
    """`plan` is what is printed, with its `score` if it is a 2×2 test. It stands in for `replaces`, if that is given."""

    plan: Plan
    score: ScoreRegion | None = None
    replaces: Plan | None = None


def paper_rule(plan: Plan, progress: Progress) -> PaperRule:
    spec = plan.spec
    if spec.model.kind not in Score.models or CountPlan.of(plan).model.estimates_order:
        return PaperRule(plan)
    if score := own_score(CountPlan.of(plan)):
        return PaperRule(plan, score)
    printed = plan.edited(Edits()) if spec.rule.keeps_score else design(_tuned_for_paper(spec, progress))
    return PaperRule(printed, ScoreRegion.of(printed.region), plan)


def _tuned_for_paper(spec: Spec, progress: Progress) -> Spec:
    # A running sum of points costs nothing to check after every item, as long as the rows fit on the sheet.
    every_look = not spec.model.unknown_rates and spec.looks.size <= MOST_LOOKS
    rule = Score(MOST_LOOKS if every_look else None)
    wanted = replace(spec, rule=rule, hypotheses=spec.hypotheses.without_log_limits(), edits=Edits())
    try:
        return tune_score_and_size(wanted, searching(wanted, progress))
    except TooShort as short:
        raise InputError(
            f"This plan cannot be followed on paper, and no score was found that meets its risks within "
            f"{counted(spec.longest, spec.model.unit)}. Run it in the program, or allow larger risks."
        ) from short
