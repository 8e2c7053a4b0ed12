"""The equivalence report: one page for the customer or the auditor."""

from dataclasses import replace

from engine import InputError, design
from engine.records.plan_file import PlanFile
from engine.studies.equivalence import Equivalence, equivalence, scheme_curves
from engine.support.progress import Progress, part
from seqgui.documents.blocks import Blanks, Block, Charts, Facts, Paragraph, Report, Table
from seqgui.documents.header_footer import about_plan
from seqgui.presentation import present_wording as say
from seqgui.presentation.charts.equivalence import equivalence_charts


def equivalence_report(plan_file: PlanFile, progress: Progress) -> Report:
    found, scheme = _compared(plan_file, part(progress, 0, 0.3)), plan_file.scheme
    present = found.present
    blocks: list[Block] = [
        Facts([(say.TODAY, say.todays_plan(present)), (say.NEW, say.new_plan(found))]),
        *([Table.headed("New plan", rows)] if (rows := say.decision_rows(found, design(found.spec))) else []),
        Paragraph(say.protection(found), strong=True),
        Charts(equivalence_charts(found)),
        Table.headed("Protection", say.protection_rows(found)),
        Paragraph(" ".join([say.saving(found, plan_file.costs), *say.remarks(found)])),
        Table.headed("Saving", say.saving_rows(found)),
    ]
    if scheme and scheme.matching:
        curves = scheme_curves(scheme, found.curves.rates, False, part(progress, 0.3, 1))
        others = "These figures are for normal inspection. Other lot sizes and severities are matched in the same way."
        blocks.append(Paragraph(f"{others} {say.whole_scheme(found, curves, False, True)}"))
    elif present.standard:
        blocks.append(
            Paragraph("The new plan stands alone. The comparison is with normal inspection, without switching.")
        )
    blocks += [
        Paragraph(_method(found)),
        Paragraph(say.consent(present), strong=True),
        Blanks(["Prepared by, date", "Approved by, date", "For the customer, date"]),
    ]
    report = about_plan("Equivalence report", found.spec, blocks)
    reference = say.contract(present.standard) if present.standard else "today's plan"
    return replace(report, title=found.spec.title or f"A new plan beside {reference}")


def _compared(plan_file: PlanFile, progress: Progress) -> Equivalence:
    present, spec = plan_file.present, plan_file.spec
    if present is None or present.is_in_use_as(spec):
        whole = present is not None and present.inspects_whole_lot
        raise InputError(
            "The standard's sample is the whole lot, so there is no new plan to report on."
            if whole
            else "An equivalence report sets a new plan beside today's. Start from today's plan, and match it first."
        )
    if not present.is_comparable_with(spec):
        raise InputError("This plan observes something else than today's plan does, so the two cannot be compared.")
    return equivalence(present, design(spec, progress), progress)


def _method(found: Equivalence) -> str:
    model = found.spec.model
    sampling = (
        f"drawn from a lot of {model.drawn_from:,}"
        if model.drawn_from
        else f"independent ({model.kind.replace('poisson', 'Poisson')})"
    )
    matched = (
        " The new limits were found by backward induction, for the least inspection at the usual rate."
        if found.present.is_matched_by(found.spec)
        else ""
    )
    stopping = "" if found.present.spec.curtail else " Today's plan is counted with each sample inspected in full."
    return (
        f"Method: all figures are exact sums over every way of stopping, for {model.unit}s that are random and "
        f"{sampling}.{matched}{stopping} The plan report with the fingerprint below lists the limits."
    )
