"""A plan file that starts from today's plan: as it is, or matched. Its runs, pinned plans and costs stay."""

from dataclasses import replace

from engine.designing import design
from engine.records.plan_file import PlanFile
from engine.schemes.matching import Matching, matched_plan
from engine.schemes.present import PresentPlan
from engine.schemes.scheme import Scheme
from engine.spec import Spec
from engine.support.errors import InputError
from engine.support.progress import Progress, silent


def standard_plan(standard: Scheme, progress: Progress = silent) -> PresentPlan:
    """The normal single plan of a printed scheme, as today's."""
    return PresentPlan(standard.plan_for(standard.lot_size, "normal", progress)[1], standard)


def starting_from(plan_file: PlanFile, present: PresentPlan, matched: bool, progress: Progress = silent) -> PlanFile:
    """Its plan becomes today's, or the sequential one that protects as well. A row of the standard brings its scheme."""
    scheme, spec = None, present.spec
    if present.standard:
        scheme = present.standard.with_matching(present.matching if matched else None)
        if (earlier := plan_file.scheme) and earlier.terms == scheme.terms:
            scheme = replace(scheme, kept=earlier.kept)
        scheme, spec = scheme.plan_for(scheme.lot_size, "normal", progress)
    elif matched:
        spec = matched_plan(spec, present.matching, progress)
    spec = in_the_words_of(plan_file.spec, spec)
    present = replace(present, matched=spec.design_key if matched else None)
    return replace(plan_file, spec=spec, present=present, scheme=scheme and scheme.following(spec))


def as_last_approved(plan_file: PlanFile) -> PlanFile:
    """Back at the plan that was approved last. Its scheme returns too, with the plans that its lots were given."""
    approval = plan_file.approvals[-1]
    spec, scheme = approval.spec, approval.scheme
    if scheme is None:
        return replace(plan_file, spec=spec, scheme=None)
    present = standard_plan(scheme.with_matching(None))
    if scheme.matching:
        present = replace(present, matching=scheme.matching, matched=spec.design_key)
    for run in plan_file.runs:
        if run.severity and run.lot_size and plan_file.approval_of(run) is approval:
            scheme = scheme.keeping(run.lot_size, run.severity, run.spec)
    scheme = scheme.keeping(scheme.lot_size, "normal", spec)
    return replace(plan_file, spec=spec, present=present, scheme=scheme.following(spec))


def in_the_words_of(worded: Spec, spec: Spec) -> Spec:
    """The user's title stays. So do the labels, unless they name what another model observes."""
    return replace(spec, title=worded.title, labels=worded.labels if worded.model.kind == spec.model.kind else {})


def todays_plan(plan_file: PlanFile, progress: Progress = silent) -> PresentPlan:
    """The one that the file names, or else its own plan."""
    if plan_file.present:
        return plan_file.present
    present = PresentPlan(plan_file.spec)
    return replace(present, spec=design(present.spec, progress).spec)


def matched_again(plan_file: PlanFile, usual: float, progress: Progress = silent) -> PlanFile:
    """Matched to today's plan for another usual rate, with the same cap and trays. A scheme lets its kept plans go."""
    present = todays_plan(plan_file, progress)
    if not present.is_comparable_with(plan_file.spec):
        raise InputError("This plan observes something else than today's plan does, so it cannot be matched again.")
    settings = Matching(usual, present.matching.max_n, present.matching.group)
    return starting_from(plan_file, replace(present, matching=settings), True, progress)
