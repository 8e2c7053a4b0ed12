"""What is known after the stop, in words that the window, the record and `seqgui run` share."""

import math
from dataclasses import dataclass

from engine.inspection.inspector import Comparison, Estimate, Inference, SamplePath
from engine.models.scale import Scale
from engine.spec import Spec
from engine.support.text import chance, percent, plain

ESTIMATES = (
    "A sequential test tends to stop on an extreme result, so what was observed is biased. The intervals allow for that. "
    "So does the corrected estimate, which is as likely to be too high as too low (median-unbiased)."
)

_MEAN = Scale("mean", "the mean", "number")
_LEAST_SHARE = 1e-8
"""A normal tail gives far smaller ones, whose zeros nobody can count."""

Line = tuple[str, str]


@dataclass(frozen=True)
class Lead:
    """One estimate of each thing, with its interval. The first of the `rows` holds the headings."""

    rows: list[tuple[str, str, str]]
    note: str


def lead(spec: Spec, sample: SamplePath, found: Comparison | Inference) -> Lead:
    interval, null = f"{percent(found.confidence)} interval", spec.hypotheses.null
    if isinstance(found, Comparison):
        scale, estimate = spec.model.scale("odds_ratio"), found.estimates["odds_ratio"]
        heading = "Observed" if spec.model.unknown_rates else "Estimate"
        rows = [("", heading, interval + " (approximate)" * found.approximate), *_comparison_rows(spec, found)]
    else:
        scale, estimate, rows = spec.model.scales[0], found.estimate, [("", "Estimate", interval + _caveat(found))]
        for each in _scales(spec):
            value, _, ends = _on_scale(each, estimate)
            rows.append((each.heading, value, ends))
        if found.mean:
            value, _, ends = _on_scale(_MEAN, found.mean)
            rows.append((_MEAN.heading, value, f"{ends}, taking the sample's s for σ"))
    (low, high), notes = estimate.interval, []
    if spec.model.recording.counts_one_thing and not math.isclose(estimate.value, estimate.naive):
        counts = f"{int(sample.used.values.sum()):,} in {sample.n:,}"
        notes.append(f"Quote this estimate. It allows for the stop, so it is not simply {counts}.")
    if sample.decision != "null" and low <= scale.stated(null) <= high:
        whose = "The odds ratio's interval" if scale.key == "odds_ratio" else "The interval"
        notes.append(
            f"{whose} is a stricter test than the plan, and includes {scale.show_parameter(null)}. The decision stands."
        )
    return Lead(rows, " ".join(notes))


def other_figures(spec: Spec, comparison: Comparison | None, found: Inference | None) -> list[Line]:
    """What stays a click away. After a 2×2 test `found` comes later than the comparison, or not at all."""
    model, lines = spec.model, list[Line]()
    if comparison and model.unknown_rates:
        difference, ratio, odds_ratio = (
            comparison.estimates[key].value for key in ("difference", "ratio", "odds_ratio")
        )
        corrected = f"{_points(difference)}; ratio {_ratio(ratio)}; odds ratio {_ratio(odds_ratio)}"
        lines += [("Corrected for the stop", corrected)] * (not math.isnan(difference))
    if found is None:
        return lines
    for scale in _scales(spec):
        value, observed, ends = _on_scale(scale, found.estimate)
        if model.unknown_rates:
            lines.append(("Guaranteed interval", f"{ends} for {scale.name}, at {percent(found.confidence)} or more"))
        elif comparison:
            lines.append((scale.heading, f"{value} ({ends}); {observed} without correcting for the stop"))
        else:
            lines.append((scale.heading, f"{observed} without correcting for the stop"))
    null = model.scales[0].show(spec.hypotheses.null)
    lines.append(("p-value", f"{chance(found.p_upper)} for above {null}, {chance(found.p_lower)} for below"))
    if found.table:
        counts = zip(model.table_cells, (count for line in found.table for count in line), strict=True)
        lines.append(("Counts", "; ".join(f"“{spec.worded(cell)}” {count:,}" for cell, count in counts)))
    if found.unbiased:
        shares = (
            f"“{spec.worded(model.unbiased[key].name)}” " * (len(found.unbiased) > 1) + percent(share, 3)
            for key, share in found.unbiased.items()
        )
        lines.append(("For averaging over runs", f"{'; '.join(shares)} (mean-unbiased)"))
    return lines


def methods(comparison: Comparison | None, found: Inference | None) -> str:
    if comparison and comparison.approximate:
        return comparison.method + (
            f" The other interval and the p-values: {found.method[0].lower()}{found.method[1:]}" if found else ""
        )
    return found.method if found else ""


def _caveat(found: Inference) -> str:
    """The method is a click away, but that it is not exact is said at once."""
    return next((f" ({word.lower()})" for word in ("Approximate", "Simulated") if found.method.startswith(word)), "")


def _scales(spec: Spec) -> list[Scale]:
    """The parameter's own, and the user's unless it rests on assumed rates."""
    own = spec.model.scales[0]
    return [
        spec.named(each)
        for each in ([own] if spec.model.unknown_rates or spec.scale.key == own.key else [own, spec.scale])
    ]


def _on_scale(scale: Scale, estimate: Estimate) -> tuple[str, str, str]:
    """The corrected estimate, the observed value and the interval, with enough digits to tell its ends apart."""
    estimate = estimate.on(scale)
    width = estimate.interval[1] - estimate.interval[0]
    is_narrow = 0 < width < abs(estimate.value) < math.inf
    digits = 3 + (round(math.log10(abs(estimate.value) / width)) if is_narrow else 0)
    value, observed, low, high = (
        _shown(scale, each, digits) for each in (estimate.value, estimate.naive, *estimate.interval)
    )
    return value, observed, f"{low} to {high}"


def _shown(scale: Scale, value: float, digits: int) -> str:
    if scale.style == "percent" and 0 < value < _LEAST_SHARE:
        return f"under {percent(_LEAST_SHARE)}"
    return "undefined" if math.isnan(value) else scale.show(value, digits)


def _comparison_rows(spec: Spec, found: Comparison) -> list[tuple[str, str, str]]:
    """Where the rates are unknown the observed figures lead, since anyone can check those against the counts."""
    is_observed = bool(spec.model.unknown_rates)
    reference, compared = map(spec.worded, spec.model.compared_rates)

    values = {key: each.naive if is_observed else each.value for key, each in found.estimates.items()}
    ends = {key: each.interval for key, each in found.estimates.items()}
    rows = []
    for key, caption in (("compared_rate", compared), ("reference_rate", reference)):
        counted = " ({:,} of {:,})".format(*found.counts[key]) * is_observed
        rows.append((caption, _rate(values[key]) + counted, " to ".join(map(_rate, ends[key]))))
    ratio = _ratio(values["ratio"]) + " times as often" * math.isfinite(values["ratio"])
    return [
        *rows,
        ("Difference", _points(values["difference"], "percentage points"), _points_between(*ends["difference"])),
        ("Ratio", ratio, " to ".join(map(_ratio, ends["ratio"]))),
        ("Odds ratio", _ratio(values["odds_ratio"]), " to ".join(map(_ratio, ends["odds_ratio"]))),
    ]


def _rate(rate: float) -> str:
    """Two digits are what the counts support. Near 100 % those are the digits of the rest."""
    return "undefined" if math.isnan(rate) else percent(rate, 2 if rate < 0.9 else 3 if rate < 0.99 else 4)


def _ratio(ratio: float) -> str:
    """Two digits, and more where those would hide on which side of 1 it lies."""
    digits = next((each for each in range(2, 6) if float(f"{ratio:.{each}g}") != 1), 2)
    return "undefined" if math.isnan(ratio) else plain(ratio, digits)


def _points(difference: float, unit: str = "points") -> str:
    way = " higher" if difference > 0 else " lower" if difference < 0 else ""
    return "undefined" if math.isnan(difference) else f"{plain(100 * abs(difference), 2)} {unit}{way}"


def _points_between(low: float, high: float) -> str:
    """As in "2 to 5 points lower", or "2 points lower to 5 points higher"."""
    if low * high <= 0:
        return f"{_points(low)} to {_points(high)}"
    nearer, further = sorted((low, high), key=abs)
    return f"{plain(100 * abs(nearer), 2)} to {_points(further)}"
