"""Values that could have been observed, but that the plan makes so unlikely that a slip explains them better.

A bad lot is no slip. So it is not enough for a result to be improbable: it must also be far from every hypothesis.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from engine.inspection.entries import Entries
from engine.models.counting import CountModel, ExpectedRate
from engine.models.measuring import LIKELY_A_SLIP, MeasureModel
from engine.models.specification import Specification
from engine.spec import Spec
from engine.support.arrays import Flags, Floats, Ints
from engine.support.deferred import betainc, gammainc, stdtrit
from engine.support.text import counted, percent, plain

_IMPROBABLE = 1e-6
"""The tail chance, under the nearest hypothesis, below which a count is in doubt."""
_REVERSED_ODDS = 5
"""A share is taken for reversed only if its odds are this many times the worst hypothesis's."""
_REVERSED_SLACK = 1.5
"""Read the other way, it may be this many times the worst hypothesis: the lot may be a bad one as well."""
_FOREIGN_ODDS, _FOREIGN_SHARE = 20, 0.4
"""A share this far off, and this common, looks like another column, such as the shift."""
_KNOWN_ODDS = 2
"""A known rate is never exact, so it is contradicted only by odds that are this many times too high or low."""
_FOREIGN_MEAN, _FEWEST_EVENTS, _LEAST_PER_UNIT = 10, 10, 0.5
"""Defects cluster, so a count must be this many times the worst hypothesis, and large in itself and for its units."""
_OTHER_SCALE = 5
"""Half the factor of a misplaced decimal mark."""
_SPREADS_OFF_SCALE = 30
"""Near zero a factor means nothing, so a reading on another scale must also be this many standard deviations off."""
_OUTLIER_CHANCE = 1e-4
"""For a whole run of normal readings."""
_CORE_SHARE, _CORE_SHRINKAGE = 0.8, 0.66
"""The spread is taken from the readings nearest the median. Of a normal σ, that share keeps so much."""
_MOST_NAMED = 3


@dataclass(frozen=True)
class _Doubt:
    """`text` is about the first of the `entries`, or about all of the data if there are none."""

    text: str
    entries: Ints | None = None


def implausible_values(spec: Spec, entries: Entries, row_numbers: Sequence[int] | None = None) -> list[str]:
    """A sentence or two for each doubt. They name rows if `row_numbers` are given, and otherwise entries."""
    sentences = []
    for doubt in _doubts(spec, entries, 0):
        if doubt.entries is None:
            sentences.append(doubt.text)
            continue
        noun = "entry" if row_numbers is None else "row"
        first, *others = (
            f"{noun} {index + 1 if row_numbers is None else row_numbers[index]}"
            for index in doubt.entries[: 1 + _MOST_NAMED].tolist()
        )
        unnamed = doubt.entries.size - 1 - len(others)
        likewise = f" Likewise {', '.join(others)}{f' and {unnamed:,} more' * (unnamed > 0)}." if others else ""
        sentences.append(f"{first.capitalize()}: {doubt.text}{likewise}")
    return sentences


def typing_doubts(spec: Spec, before: Entries, typed: Entries) -> list[str]:
    """What to query before `typed` joins a run. Earlier readings show what is usual, but are not queried again."""
    before = before.first(spec.max_n)
    doubts = [each.text for each in _doubts(spec, before + typed, len(before))]
    if not doubts and (size := int(typed.sizes.max())) > spec.max_n:
        return [f"{counted(size, spec.model.unit)} are more than the plan's largest sample, {spec.max_n:,}."]
    return doubts


def _doubts(spec: Spec, entries: Entries, first: int) -> Iterator[_Doubt]:
    """About the entries from `first` on."""
    if len(entries) <= first:
        return
    model = spec.working_model
    if isinstance(model, MeasureModel):
        yield from _reading_doubts(spec, model, entries.values, first)
        return
    assert isinstance(model, CountModel)
    yield from _beyond_the_lot(spec, entries, first)
    for column, rate in enumerate(model.expected_rates(spec.hypotheses)):
        yield from _count_doubts(spec, rate, entries.sizes[first:], entries.values[first:, column])


def _beyond_the_lot(spec: Spec, entries: Entries, first: int) -> Iterator[_Doubt]:
    lot_size, ends = getattr(spec.model, "lot_size", None), entries.sizes.cumsum()
    if lot_size and (beyond := np.flatnonzero(((ends > lot_size) & (entries.sizes > 1))[first:])).size:
        total = counted(int(ends[first + beyond[0]]), spec.model.unit)
        yield _Doubt(f"This group brings the sample to {total}, but the lot has only {lot_size:,}.", beyond[:1])


def _count_doubts(spec: Spec, rate: ExpectedRate, sizes: Ints, counts: Floats) -> Iterator[_Doubt]:
    name, unit = spec.worded(rate.name), spec.model.unit
    unlikely = _unlikely_mean if rate.kind == "mean" else _contradicts if rate.kind == "known" else _unlikely_share
    show = plain if rate.kind == "mean" else percent
    expected = " to ".join(dict.fromkeys(show(each, 3) for each in (rate.least, rate.greatest)))

    def text(size: int, count: float) -> str:
        if rate.kind == "mean":
            found = f"A count of {count:,.0f} “{name}” on {counted(size, unit)} is far beyond the plan's {expected} per {unit}."
            return f"{found} Check that it is the right figure."
        found = f"“{name}” in {count:,.0f} of {counted(size, unit)}"
        verdict = "contradicts its known rate," if rate.kind == "known" else "is far from the plan's"
        return f"{found} {verdict} {expected}. Check that it is the right figure, and not the opposite outcome."

    if unlikely(rate, sizes.sum(keepdims=True), counts.sum(keepdims=True))[0]:
        yield _Doubt(text(int(sizes.sum()), counts.sum()))
        return
    # One yes or no is never in doubt, and neither is a count too small to be.
    suspects = np.flatnonzero(counts >= _FEWEST_EVENTS if rate.kind == "mean" else sizes > 1)
    if (found := suspects[unlikely(rate, sizes[suspects], counts[suspects])]).size:
        yield _Doubt(text(int(sizes[found[0]]), counts[found[0]]), found)


def _unlikely_mean(rate: ExpectedRate, sizes: Ints, counts: Floats) -> Flags:
    far = (counts >= sizes * max(_FOREIGN_MEAN * rate.greatest, _LEAST_PER_UNIT)) & (counts >= _FEWEST_EVENTS)
    far[far] = gammainc(counts[far], sizes[far] * rate.greatest) < _IMPROBABLE
    return far


def _far_above(rate: float, odds_ratio: float, sizes: Ints, counts: Floats) -> Flags:
    """Whether each count's odds are so many times the rate's, and too high for chance."""
    far = counts * (1 - rate) >= odds_ratio * rate * (sizes - counts)
    far[far] = betainc(counts[far], sizes[far] - counts[far] + 1, rate) < _IMPROBABLE
    return far


def _contradicts(rate: ExpectedRate, sizes: Ints, counts: Floats) -> Flags:
    too_many = _far_above(rate.greatest, _KNOWN_ODDS, sizes, counts)
    return too_many | _far_above(1 - rate.least, _KNOWN_ODDS, sizes, sizes - counts)


def _unlikely_share(rate: ExpectedRate, sizes: Ints, counts: Floats) -> Flags:
    """Only too many of the rarer outcome are in doubt: too few are a good lot."""
    worst, rare = (rate.greatest, counts) if rate.least + rate.greatest <= 1 else (1 - rate.least, sizes - counts)
    reversed_label = _far_above(worst, _REVERSED_ODDS, sizes, rare) & (sizes - rare <= _REVERSED_SLACK * worst * sizes)
    return reversed_label | (_far_above(worst, _FOREIGN_ODDS, sizes, rare) & (rare >= _FOREIGN_SHARE * sizes))


def _reading_doubts(spec: Spec, model: MeasureModel, values: Floats, first: int) -> Iterator[_Doubt]:
    expected = model.expected_readings(spec.hypotheses)
    if not expected and (slip := _far_outside(model.specification, values[first:, 0])):
        yield slip
    elif not expected:
        yield from _doubts_without_sigma(model.typical(spec.hypotheses.null), values, first)
    for column, (least, greatest, sigma) in enumerate(expected):
        readings = values[first:, column]
        off = np.maximum(least - readings, readings - greatest) / sigma
        if (far := np.flatnonzero(off >= LIKELY_A_SLIP)).size:
            name = f" for “{spec.worded(model.recording.names[column])}”" * (len(expected) > 1)
            yield _Doubt(
                f"{plain(readings[far[0]], 12)}{name} is {off[far[0]]:,.0f} σ away from the means that the plan "
                f"expects, {plain(least, 8)} to {plain(greatest, 8)}. Check it, and that σ is {plain(sigma, 8)}.",
                far,
            )


def _far_outside(limits: Specification | None, readings: Floats) -> _Doubt | None:
    """With σ unknown one such reading rejects the lot, before there are others to compare it with."""
    if limits is None or not (far := np.flatnonzero(-limits.leeways(readings)[0] > limits.upper - limits.lower)).size:
        return None
    return _Doubt(
        f"{plain(readings[far[0]], 12)} is far outside the specification, {limits.text}: by more than its width.", far
    )


def _doubts_without_sigma(typical: tuple[float, ...], values: Floats, first: int) -> Iterator[_Doubt]:
    """The readings themselves must show the spread. A second column holds paired values, or zeros."""
    paired = values[:, 1:].sum(axis=1)
    readings, reference = values[:, 0] - paired, sum(typical)
    middle = float(np.median(readings))
    apart = np.abs(readings - middle)
    spread = _core_spread(readings, apart)

    expected = reference + paired
    on_scale = is_on_scale(values[:, 0], expected) | (np.abs(readings - reference) <= _SPREADS_OFF_SCALE * spread)
    off_scale = ~on_scale & (expected != 0)
    if (found := np.flatnonzero(off_scale[first:])).size:
        index = first + found[0]
        what = "the plan's reference" if not paired[index] else "its pair"
        other = plain(paired[index] or reference, 12)
        yield _Doubt(f"{plain(values[index, 0], 12)} is on quite another scale than {what}, {other}.", found)

    if readings.size > 2 and apart.any():
        # A coarse gauge repeats itself, so the spread is at least its step. Few readings say little of the spread.
        steps = np.diff(np.unique(readings))
        unit = max(spread, steps.min())
        most = max(LIKELY_A_SLIP, -stdtrit(readings.size - 2, _OUTLIER_CHANCE / 2 / readings.size))
        if (found := np.flatnonzero(((apart > most * unit) & ~off_scale)[first:])).size:
            index = first + found[0]
            what = f"{'The difference ' * bool(paired[index])}{plain(readings[index], 10)}"
            yield _Doubt(f"{what} lies far from the other readings, which are near {plain(middle, 8)}.", found)


def _core_spread(readings: Floats, apart: Floats) -> float:
    """A standard deviation that a few wild readings cannot inflate, or 0 from fewer than three."""
    if readings.size < 3:
        return 0
    kept = int(_CORE_SHARE * readings.size)
    return float(readings[np.argpartition(apart, kept)[:kept]].std(ddof=1)) / _CORE_SHRINKAGE


def is_on_scale(value: Any, typical: Any) -> Flags:
    """Whether a value has the sign and roughly the size of a typical one."""
    signed, size = value * np.sign(typical), np.abs(typical)
    return (size / _OTHER_SCALE < signed) & (signed < size * _OTHER_SCALE)
