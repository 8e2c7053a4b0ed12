"""A second route to every counting figure: the rule as the interface words it, applied to every path in plain Python.

It shares no code with the engine.
"""

import math
from collections import defaultdict

from hypothesis import strategies as st
from scipy.optimize import brentq

from tests import plans

TABLE = [(1, 1), (1, 0), (0, 1), (0, 0)]


def outcomes(model, value):
    """Each outcome of one observation, with its probability."""
    if model["kind"] == "binomial":
        return {(1,): value, (0,): 1 - value}
    if model["kind"] == "two-proportions":
        a = model["baseline"]
        odds = value * a / (1 - a)
        b = odds / (1 + odds)
        return {(i, j): (a if i else 1 - a) * (b if j else 1 - b) for i, j in TABLE}
    r, c = model["row"], model["column"]
    p = value
    if model["kind"] == "unknown-margins":
        p = brentq(lambda x: x * (1 - r - c + x) - value * (r - x) * (c - x), max(0, r + c - 1), min(r, c), xtol=1e-16)
    return dict(zip(TABLE, [p, r - p, c - p, 1 - r - c + p], strict=True))


def position(written, seen):
    """The margins and x of a sequence of outcomes."""
    first, second = sum(each[0] for each in seen), sum(each[-1] for each in seen)
    if written["model"]["kind"] == "binomial":
        return (), first
    if written["rule"]["kind"] == "untied-pairs":
        return (sum(a != b for a, b in seen),), seen.count((0, 1))
    if written["model"]["kind"] == "two-proportions":
        return (first + second,), second
    return (first, second), seen.count((1, 1))


def log_ratio(written, seen, alternative):
    model, null, n = written["model"], written["hypotheses"]["null"], len(seen)
    margins, x = position(written, seen)
    if model["kind"] in ("binomial", "known-margins"):
        at_null, at_alternative = outcomes(model, null), outcomes(model, alternative)
        return sum(math.log(at_alternative[each] / at_null[each]) for each in seen)
    if written["rule"]["kind"] == "untied-pairs":
        return x * math.log(alternative / null) - margins[0] * math.log((1 + alternative) / (1 + null))
    first, second, total = (n, n, margins[0]) if len(margins) == 1 else (margins[0], n - margins[0], margins[1])

    def f(t):
        return sum(math.comb(first, j) * math.comb(second, total - j) * t**j for j in range(total + 1))

    return x * math.log(alternative / null) - math.log(f(alternative) / f(null))


def decide(written, seen):
    n, last = len(seen), len(seen) == written["max_n"]
    if not last and (n == 0 or n % written.get("group", 1)):
        return None
    won, settled = {}, True
    for side in ("upper", "lower"):
        if each := written["hypotheses"].get(side):
            given = each.get("log_limits", {})
            a = given.get("reject", math.log((1 - each["beta"]) / each["alpha"]))
            b = given.get("accept", math.log(each["beta"] / (1 - each["alpha"])))
            ratio = log_ratio(written, seen, each["value"])
            if ratio > given.get("final", (a + b) / 2) + 1e-9 if last else ratio >= a - 1e-9:
                won[side] = ratio + (1e-9 if side == "upper" else 0)
            elif not last and ratio > b + 1e-9:
                settled = False
    return max(won, key=won.get, default="null") if settled else None


def every_path(written, value, rule=decide):
    """Yields each complete sequence of outcomes with its decision and probability."""
    chances = outcomes(written["model"], value)

    def extend(seen, chance):
        if decision := rule(written, seen):
            yield seen, decision, chance
            return
        for outcome, p in chances.items():
            yield from extend((*seen, outcome), chance * p)

    return extend((), 1.0)


def properties(written, value, rule=decide):
    accept, dsn = defaultdict(float), [0.0] * written["max_n"]
    for seen, decision, chance in every_path(written, value, rule):
        accept[decision] += chance
        dsn[len(seen) - 1] += chance
    return accept, dsn


@st.composite
def small_plans(draw, kinds=("binomial", "known", "unknown", "pairs", "untied")):
    """A random plan small enough to enumerate, and a value of its parameter."""
    kind, rate = draw(st.sampled_from(kinds)), st.integers(10, 90).map(lambda percent: percent / 100)
    shares = [
        *sorted(draw(st.lists(st.integers(2, 98), min_size=3, max_size=3, unique=True))),
        draw(st.integers(1, 99)),
    ]
    if kind == "binomial":
        model, values = plans.BINOMIAL, [share / 100 for share in shares]
    elif kind == "known":
        model = plans.known(draw(rate), draw(rate))
        low, high = max(0, model["row"] + model["column"] - 1), min(model["row"], model["column"])
        values = [low + (high - low) * share / 100 for share in shares]
    else:
        model = plans.unknown(draw(rate), draw(rate)) if kind == "unknown" else plans.pairs(draw(rate))
        values = [(share / (100 - share)) ** 1.5 for share in shares]
    lower, null, upper, value = values
    upper, lower = draw(st.sampled_from([(upper, None), (None, lower), (upper, lower)]))
    max_n = draw(st.integers(1, 11 if kind == "binomial" else 6))
    written = plans.tree(
        model,
        null,
        upper,
        lower,
        max_n=max_n,
        rule="untied-pairs" if kind == "untied" else "sprt",
        group=min(max_n, draw(st.sampled_from([1, 1, 1, 2, 3]))),
    )
    for side in list(written["hypotheses"])[1:]:
        written["hypotheses"][side] |= {name: draw(st.sampled_from([0.05, 0.2, 0.4])) for name in ("alpha", "beta")}
    return written, value
