"""Sentences about approving a plan."""

from engine.counts.risk_map import RiskMap
from engine.plan import GOALS
from engine.records.plan_file import PlanFile
from engine.studies.figures import Figures
from engine.support.text import chance, counted
from seqgui.presentation import wording
from seqgui.presentation.bench_wording import minute


def approval_line(plan_file: PlanFile, is_locked: bool) -> str:
    approval, revision = plan_file.approval, plan_file.revision_of(plan_file.spec)
    if approval is None:
        return f"Revision {revision} is not approved." if plan_file.approvals else ""
    if not is_locked:
        return f"Any change to revision {revision} starts a new one."
    names = filter(None, (plan_file.spec.title, plan_file.part, plan_file.supplier))
    return " · ".join([*names, f"Revision {revision}, approved by {approval.by} on {minute(approval.time)}"])


def risks_line(figures: Figures) -> str:
    spec = figures.spec
    risks = [
        f"{wording.risk_name(spec, side, goal)} {chance(getattr(each, goal))}"
        for side, each in figures.risks.items()
        for goal in GOALS
    ]
    return f"{'; '.join(risks)}; at most {counted(spec.max_n, spec.model.unit)}."


def before_approving(figures: Figures, risk_map: RiskMap | None, plan_file: PlanFile) -> str:
    hypotheses = figures.spec.hypotheses
    if not hypotheses.are_met_by(figures.risks):
        finding = "This plan MISSES a risk that you asked for."
    elif figures.spec.model.unknown_rates and risk_map is None:
        finding = "Both risks are met at the assumed rates. The worst case is not known yet."
    elif risk_map and not hypotheses.are_met_by(risk_map.worst()):
        finding = "This plan MISSES a risk at some rates in the range that you gave."
    else:
        finding = "Both risks are met."
    effect = "Once approved, the plan opens ready for inspection, and cannot be changed by accident."
    if tried := sum(not (run.approval or run.void) for run in plan_file.runs):
        effect += (
            f" The history counts {counted(tried, 'lot')} entered with no approval: void any that was only a trial."
        )
    return f"{risks_line(figures)} {finding}\n\n{effect}"
