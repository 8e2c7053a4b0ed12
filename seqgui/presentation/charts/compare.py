"""Several plans side by side."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from engine import InputError
from engine.hypotheses import Risks, Side
from engine.plan import GOALS
from engine.records.plan_file import Pinned
from engine.search.too_short import TooShort
from engine.spec import Spec
from engine.studies.comparison import rivals
from engine.studies.figures import Figures, FixedFigures, figures
from engine.support.progress import Progress, part
from engine.support.text import chance
from seqgui.presentation.charts.chart import Axis, Chart, Series
from seqgui.presentation.charts.curves import hypothesis_marks, on_scale, parameter_axis, targets

HEADINGS = ("Plan", "α′", "β′", "Risks", "ASN at the hypotheses", "Largest ASN", "Largest sample", "Mean saving")
_TONES = ("null", "upper", "lower", "theory", "accent", "ink")


@dataclass(frozen=True)
class ComparedPlan:
    """`fixed_n` is for its own hypotheses. One that could not be designed has no figures, and a `remark` that says why."""

    name: str
    figures: Figures | None
    fixed_n: int | None
    remark: str = ""


def evaluate_pinned(pinned: Pinned, progress: Progress) -> ComparedPlan:
    spec = pinned.spec
    fixed = spec.working_model.fixed_size(spec.hypotheses, part(progress, 0, 0.3))
    return ComparedPlan(pinned.name, figures(spec, part(progress, 0.3, 1)), fixed.n if fixed else None)


def design_rivals(
    spec: Spec, fixed_n: int | None, overall: Progress, publish: Callable[[list[ComparedPlan]], None]
) -> list[ComparedPlan]:
    """A rival that needs a larger sample to meet the risks is given it."""
    wanted, plans = rivals(spec), list[ComparedPlan]()
    for index, (name, rival) in enumerate(wanted.items()):
        progress = part(overall, index / len(wanted), (index + 1) / len(wanted))
        try:
            try:
                plans.append(ComparedPlan(name, figures(rival, progress), fixed_n))
            except TooShort as short:
                if short.works_at is None:
                    raise
                plans.append(ComparedPlan(name, figures(replace(rival, max_n=short.works_at), progress), fixed_n))
        except InputError as error:
            plans.append(ComparedPlan(name, None, fixed_n, str(error)))
        publish(list(plans))
    return plans


def _risk_cells(spec: Spec, risks: dict[Side, Risks]) -> list[str]:
    wanted = spec.hypotheses.alternatives
    cells = [
        "; ".join(chance(getattr(risks[side], goal), getattr(wanted[side], goal)) for side in wanted) for goal in GOALS
    ]
    return [*cells, "met" if spec.hypotheses.are_met_by(risks) else "missed"]


def table_row(compared: ComparedPlan) -> list[str]:
    found = compared.figures
    if found is None:
        return [compared.name, "–", "–", "no plan", compared.remark, "–", "–", "–"]
    asn = list(found.asn.values())
    saving = f"{100 * (1 - np.mean(asn) / compared.fixed_n):.0f} %" if compared.fixed_n else "–"
    sizes = ["; ".join(f"{each:,.1f}" for each in asn), f"{found.curves.asn.max():,.1f}", f"{found.spec.max_n:,}"]
    return [compared.name, *_risk_cells(found.spec, found.risks), *sizes, saving]


def fixed_rows(spec: Spec, fixed: FixedFigures | None) -> list[list[str]]:
    if fixed is None or fixed.test is None:
        return []
    rows = [["Fixed size", *_risk_cells(spec, fixed.risks), *[f"{fixed.test.n:,}"] * 3, "0 %"]]
    if counting := fixed.test.by_counting:
        risks, times = _risk_cells(spec, counting.risks(spec.hypotheses)), counting.n / fixed.test.n
        rows.append(["Fixed size, only counting", *risks, *[f"{counting.n:,}"] * 3, f"{times:.1f} times as many"])
    return rows


def overlay(spec: Spec, plans: list[ComparedPlan], fixed: FixedFigures | None) -> list[Chart]:
    """The OC and ASN curves of those plans that share this plan's parameter."""
    oc, asn = list[Series](), list[Series]()
    for index, compared in enumerate(plans):
        if compared.figures and compared.figures.spec.model.kind == spec.model.kind:
            curves, tone = compared.figures.curves, _TONES[index % len(_TONES)]
            for chart, y in ((oc, curves.accept["null"]), (asn, curves.asn)):
                chart.append(
                    on_scale(
                        spec.scale, compared.name, curves.values, y, tone, "line" if index < len(_TONES) else "dashed"
                    )
                )
    if fixed and fixed.test:
        oc.append(on_scale(spec.scale, "Fixed size", fixed.values, fixed.accept_null, "muted", "thin"))
        asn.append(on_scale(spec.scale, "Fixed size", fixed.values, fixed.test.n, "muted", "thin"))
    across, marks = parameter_axis(spec), hypothesis_marks(spec)
    marked = (targets(spec),) if len(spec.decisions) == 2 else ()
    sizes = Axis(f"{spec.model.unit.capitalize()}s", span=(0, max(each.y.max() for each in asn)))
    return [
        Chart(
            "Operating characteristic (OC)",
            across,
            Axis(f"Chance of “{spec.label('null')}”", span=(0, 1)),
            (*oc, *marked),
            marks,
        ),
        Chart("Average sample (ASN)", across, sizes, tuple(asn), marks),
    ]
