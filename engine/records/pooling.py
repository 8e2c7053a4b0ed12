"""One rate, or one mean, from the sequential samples of many lots.

A sequential sample tends to stop on an extreme result, so a lot's observed rate X/N is biased, and so is the mean of
many such rates. But E X = p·E N under any stopping rule (Wald's identity), so ΣX / ΣN has a bias that falls as
1 / (number of lots). By Wald's second identity, E (X − pN)² = σ²·E N: the totals vary as those of a fixed sample do.
That is for lots of one quality. Where they differ, it is the rate among the items inspected.
"""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np

from engine.inspection.entries import Entries
from engine.spec import Spec
from engine.support.arrays import Floats
from engine.support.deferred import betaincinv, gammaincinv, stdtrit

CONFIDENCE = 0.95
_TAIL = (1 - CONFIDENCE) / 2
_CHANCE_EXCESS = 5.0
"""Among k lots of one quality the design effect exceeds 1 + this / √k in about one history of a hundred."""


@dataclass(frozen=True)
class Pooled:
    """`design_effect` is the variance between lots over that which sampling alone would give, and at least 1."""

    name: str
    style: Literal["percent", "number"]
    value: float
    interval: tuple[float, float]
    lots: int
    n: int
    design_effect: float = 1.0
    is_uneven: bool = False
    """Whether some samples are less than half the size of others."""

    @property
    def lots_differ(self) -> bool:
        return self.design_effect > 1 + _CHANCE_EXCESS / math.sqrt(self.lots)

    @property
    def caveat(self) -> str:
        """A few bad lots among good ones can hardly be told from chance, so uneven samples always get a word."""
        weights = "Lots that were decided early, often the worst, weigh less"
        if self.lots_differ:
            return (
                "The lots differ by more than chance." + f" {weights}: the average lot may be worse." * self.is_uneven
            )
        return f"{weights}: if the lots differ in quality, the average lot may be worse." * self.is_uneven


def sample_totals(spec: Spec, entries: Entries) -> tuple[float, float, float]:
    """N, ΣX and Σ(X − X̄)² of the first thing that is recorded. For paired values X is their difference."""
    recording, values = spec.model.recording, entries.values
    x = values[:, 0] - values[:, 1] if recording.optional else values[:, 0]
    spread = float(x.var()) * x.size if recording.kind == "number" and x.size else 0.0
    return entries.observed, float(x.sum()), spread


def pooled(spec: Spec, totals: Floats) -> Pooled:
    """`totals` has a row of `sample_totals` for each lot.

    The interval is Clopper and Pearson's, Garwood's for counts per unit, or Student's. Where the lots vary more than
    sampling explains, the sample counts as smaller by the design effect (Korn and Graubard, 1998).
    """
    recording, (sizes, sums, spreads), lots = spec.model.recording, totals.T, len(totals)
    n, value = float(sizes.sum()), float(sums.sum() / sizes.sum())
    variance, freedom = {"yes-no": value * (1 - value), "count": value}.get(recording.kind), n - 1
    if variance is None:
        variance = float((spreads + sizes * (sums / sizes - value) ** 2).sum()) / freedom if freedom else math.inf
    between = float(np.square(sums - value * sizes).sum()) * lots / (lots - 1) if lots > 1 else 0.0
    effect = max(1.0, between / (n * variance)) if variance else 1.0
    effective = n / effect
    if recording.kind == "number":
        half = float(stdtrit(lots - 1 if effect > 1 else max(freedom, 1), 1 - _TAIL)) * math.sqrt(variance / effective)
        interval = value - half, value + half
    else:
        interval = _rate_interval(value * effective, effective, per_unit=recording.kind == "count")
    is_share = recording.kind == "yes-no"
    subject = spec.worded((recording.total_names or recording.names)[0])
    name = f"Rate of “{subject}”" if is_share else f"Mean of “{subject}”"
    return Pooled(
        name,
        "percent" if is_share else "number",
        value,
        interval,
        lots,
        int(n),
        effect,
        bool(2 * sizes.min() < sizes.max()),
    )


def _rate_interval(x: float, n: float, per_unit: bool) -> tuple[float, float]:
    if per_unit:
        return float(gammaincinv(x, _TAIL)) / n if x else 0.0, float(gammaincinv(x + 1, 1 - _TAIL)) / n
    low = float(betaincinv(x, n - x + 1, _TAIL)) if x else 0.0
    return low, float(betaincinv(x + 1, n - x, 1 - _TAIL)) if x < n else 1.0
