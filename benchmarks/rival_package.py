"""Against the PyPI package `sequential-analysis` 0.4.0, if it is installed. It is AGPL, so SeqGUI never depends on it."""

import importlib
import math
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

import engine
from benchmarks.measuring import curve, faster, seconds, spec
from engine.models import Binomial, NormalMean
from engine.rules import Optimal, Sprt
from engine.search.optimality import optimality


def _with_rival(benchmark: Callable[[Any], Iterator[str]]) -> Callable[[], Iterator[str]]:
    def run() -> Iterator[str]:
        try:
            rival = importlib.import_module("sequential_analysis.design")
        except ImportError:
            yield "skipped: pip install sequential-analysis==0.4.0"
            return
        yield from benchmark(rival)

    return run


def _their_curve(rival: Any, limits: list[tuple[float, float]], family: Any, values: Any) -> tuple[float, list[float]]:
    found: list[float] = []

    def work() -> None:
        plan = rival.PlanTest(limits)
        found.extend(rival.operating_characteristic(plan, family, float(value)).expected_n for value in values)

    return seconds(work), found


def _binomial(rival: Any) -> Iterator[str]:
    wanted = spec(Binomial(), 0.01, 0.06, 267)
    rise, drift = math.log(6 * 0.99 / 0.94), math.log(0.99 / 0.94)
    accept, reject = math.log(0.1 / 0.95), math.log(0.9 / 0.05)
    limits = [((accept + n * drift) / rise, (reject + n * drift) / rise) for n in range(1, 267)]
    found = curve(wanted, 0.001, 0.1)
    theirs, asn = _their_curve(
        rival, [*limits, (((accept + reject) / 2 + 267 * drift) / rise,) * 2], rival.Bernoulli(), found.values
    )
    yield faster(seconds(lambda: curve(wanted, 0.001, 0.1), 200), theirs, 10)
    yield f"the two ASN curves differ by at most {np.abs(asn - found.asn).max():.0e}"


def _normal(rival: Any) -> Iterator[str]:
    wanted = spec(NormalMean(1), -0.25, 0.25, 300, Sprt("overshoot"), beta=0.05)
    found = curve(wanted, -0.5, 0.5)
    theirs, asn = _their_curve(rival, [(-5.40973, 5.40973)] * 299 + [(0, 0)], rival.Gaussian(1.0), found.values)
    yield faster(seconds(lambda: curve(wanted, -0.5, 0.5), 5), theirs, 100)
    yield f"the two ASN curves differ by at most {np.abs(asn - found.asn).max():.0e}"


def _kiefer_weiss(rival: Any) -> Iterator[str]:
    wanted = spec(Binomial(), 0.45, 0.55, 733, Optimal("max-asn"), beta=0.05)
    proof = optimality(engine.design(wanted))
    theirs = seconds(lambda: rival.kiefer_weiss_plan(0.45, 0.55, 0.05, 0.05, 733, cache=False))
    yield faster(seconds(lambda: engine.design(wanted), 3), theirs, 10)
    yield f"our largest ASN: {proof and proof.cost:.3f}"


BENCHMARKS = {
    "rival-binomial": _with_rival(_binomial),
    "rival-normal": _with_rival(_normal),
    "rival-kiefer-weiss": _with_rival(_kiefer_weiss),
}
