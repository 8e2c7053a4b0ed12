"""The offer to match the plan again, for the rate that its lots show."""

from typing import NamedTuple

from engine.records.history import History
from engine.schemes.protection import judges_lots
from engine.studies.equivalence import LITTLE_TO_GAIN, Equivalence
from engine.support.text import counted
from seqgui.presentation import present_wording
from seqgui.presentation.history_wording import share

_FEWEST_LOTS = 5  # Fewer say too little of what is usual.


class RematchOffer(NamedTuple):
    """`is_due`: the rate that the plan was matched for lies outside the lots' interval."""

    rate: float
    lots: int
    text: str
    button: str
    is_due: bool


def offer(found: History) -> RematchOffer | None:
    spec, present, pooled = found.plan_file.spec, found.plan_file.present, found.pooled
    if pooled is None or pooled.lots < _FEWEST_LOTS or not judges_lots(spec):
        return None
    if present and (present.inspects_whole_lot or not present.is_comparable_with(spec)):
        return None
    rate, usual = float(f"{pooled.value:.2g}"), getattr(spec.rule, "usual", None)
    shown = present_wording.rate(spec, rate)
    if usual is None:
        return RematchOffer(rate, pooled.lots, f"A plan matched for {shown} may inspect less.", "Match for it…", False)
    if usual == rate:
        return None
    is_due = not pooled.interval[0] <= usual <= pooled.interval[1]
    text = f"The plan is matched for {present_wording.rate(spec, usual)}; the lots show {shown}."
    return RematchOffer(rate, pooled.lots, text, "Match again…", is_due)


def question(lots: int, in_use: Equivalence, matched: Equivalence, is_scheme: bool) -> str:
    spec, at = matched.spec, matched.usual
    before, after = in_use.usual.asn.new, at.asn.new
    change = f"{share(abs(before - after), before)} {'fewer' if after <= before else 'more'}"
    paragraphs = [
        f"The {counted(lots, 'lot')} show {present_wording.rate(spec, at.rate)}. At that rate the plan in use inspects "
        f"{before:,.1f} {spec.model.unit}s a lot on average. Matched for it, it would inspect {after:,.1f}: {change}."
        + " That hardly pays for a new revision." * (before - after < LITTLE_TO_GAIN * before)
        + f" At that rate {share(1 - at.accept.new, 1)} of lots are rejected, which no plan cures."
        * (at.accept.new < 0.5),
        f"{present_wording.verdict(matched)} Today's plan: {present_wording.todays_plan(matched.present)}",
        present_wording.consent(matched.present) * in_use.is_todays_plan,
        "This starts a new revision, for you to check and approve. The lots so far keep their plans and verdicts"
        + ", and the severity stays as it is" * is_scheme
        + ".",
    ]
    return "\n\n".join(filter(None, paragraphs))
