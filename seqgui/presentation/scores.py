"""A rule's scores and their limits, as an inspector reads them."""

import math
import string
from collections.abc import Sequence
from dataclasses import dataclass

from engine.counts.plan import CountPlan
from engine.hypotheses import Decision, Side
from engine.models.base import Model
from engine.plan import Plan
from engine.rules.score import ScoreRegion, score_of, score_terms
from engine.support.text import Shown

TALLY_LETTERS = string.ascii_lowercase[:4]
"""For the cells of the 2×2 table, row by row."""


@dataclass(frozen=True)
class ShownScore:
    """One alternative's score, times `sign`: points that would all be negative are shown as positive."""

    name: str
    weights: tuple[int, ...]
    sign: int


def shown_scores(region: ScoreRegion) -> dict[Side, ShownScore]:
    """Two alternatives whose weights differ only in sign share one score."""
    signs = {side: 1 if max(each.weights) > 0 else -1 for side, each in region.sides.items()}
    weights = {side: tuple(signs[side] * weight for weight in each.weights) for side, each in region.sides.items()}
    names = "ST" if len(set(weights.values())) > 1 else ["Score"] * len(weights)
    return {side: ShownScore(name, weights[side], signs[side]) for side, name in zip(weights, names, strict=True)}


def distinct_scores(region: ScoreRegion) -> dict[str, tuple[int, ...]]:
    return {each.name: each.weights for each in shown_scores(region).values()}


def score_facts(plan: Plan, n: int, position: Sequence[float]) -> list[str]:
    """The scores at a point, to set beside a sheet's. Other rules have none."""
    if not plan.spec.rule.keeps_score:
        return []
    model = CountPlan.of(plan).model
    counts, named = model.lattice.counts(n, *position), distinct_scores(ScoreRegion.of(plan.region))
    return [f"{name}: {signed(score_of(model, weights, counts))}" for name, weights in named.items()]


def signed(number: float) -> str:
    return Shown(f"{number:,.0f}".replace("-", "−"), number)


def summands(model: Model, weights: tuple[int, ...]) -> list[tuple[str, str]]:
    """Each term's sign and its product, such as "2 × a × d". What is added comes first."""
    terms = sorted(zip(weights, score_terms(model), strict=True), key=lambda term: term[0] < 0)
    return [
        (
            "−" if weight < 0 else "+",
            f"{abs(weight):,} × " * (abs(weight) > 1) + " × ".join(TALLY_LETTERS[i] for i in cells),
        )
        for weight, cells in terms
        if weight
    ]


def formula(model: Model, weights: tuple[int, ...]) -> str:
    """With brackets, since a desk calculator works from left to right."""
    parts = (f"{sign} ({term})" if "×" in term else f"{sign} {term}" for sign, term in summands(model, weights))
    return " ".join(parts).removeprefix("+ ")


def decision_order(region: ScoreRegion) -> list[Decision]:
    """Where two would fit, the earlier one holds."""
    order: list[Decision] = ["upper", "null", "lower"]
    return [name for name in order if name == "null" or name in region.sides]


def condition(model: Model, region: ScoreRegion, look: int, decision: Decision) -> str:
    """The scores that give this decision at that look, or a dash if no sample can have them."""
    scores, ranges = shown_scores(region), dict[str, tuple[float, float]]()
    for side, limits in region.sides.items():
        if decision in (side, "null"):
            ends = (limits.reject[look], math.inf) if decision == side else (-math.inf, limits.accept[look])
            low, high = sorted(scores[side].sign * end for end in ends)
            known = ranges.get(scores[side].name, (low, high))
            ranges[scores[side].name] = max(low, known[0]), min(high, known[1])
    texts, distinct, n = [], distinct_scores(region), region.looks[look]
    for name, (low, high) in ranges.items():
        least, greatest = (-math.inf, math.inf) if model.unknown_rates else (n * f(distinct[name]) for f in (min, max))
        if max(low, least) > min(high, greatest):
            return "–"
        texts.append(_range(low, high) if len(distinct) == 1 else f"{name}\N{NO-BREAK SPACE}{_range(low, high)}")
    return texts[0] if len(texts) == 1 else " and ".join(texts)


def _range(low: float, high: float) -> str:
    if math.isinf(low) or math.isinf(high):
        sign, limit = ("≤", high) if math.isinf(low) else ("≥", low)
        return Shown(f"{sign}\N{NO-BREAK SPACE}{signed(limit)}", limit)
    return signed(low) if low == high else f"{signed(low)} to {signed(high)}"
