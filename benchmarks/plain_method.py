"""Unknown margins against the plain sparse method: a forward pass with `np.unique`, then an `exp` per point and value."""

from collections.abc import Iterator

import numpy as np

from benchmarks.measuring import curve, faster, peak_memory, seconds, spec
from engine.models import UnknownMargins
from engine.spec import Spec
from engine.support.arrays import Floats

_BASE = 256


def _plain_oc(wanted: Spec, values: Floats) -> Floats:
    """It is given our likelihood ratio, so that only the two passes are compared."""
    model, upper = wanted.model, wanted.hypotheses.upper
    assert isinstance(model, UnknownMargins) and upper is not None
    ratio, limits = model.log_ratio(wanted.hypotheses.null, upper.value), upper.log_limits()
    steps = np.array([(row * _BASE + column) * _BASE + x for row, column, x in model.lattice.steps])
    keys, paths, counts, weights = np.zeros(1, dtype=int), np.ones(1), [], []
    for n in range(1, wanted.max_n + 1):
        keys, places = np.unique((keys[:, None] + steps).ravel(), return_inverse=True)
        paths = np.bincount(places, np.repeat(paths, 4)).astype(float)
        row, column, x = keys // _BASE**2, keys // _BASE % _BASE, keys % _BASE
        slope = np.log(upper.value / wanted.hypotheses.null)
        evidence = ratio.at(n, *model.lattice.cells(n), 0)[row, column] + slope * x
        accept, reject = (limits.final,) * 2 if n == wanted.max_n else (limits.accept, limits.reject)
        stops = (evidence <= accept) | (evidence >= reject)
        counts.append(np.array(model.lattice.counts(n, row, column, x), dtype=float)[:, stops])
        weights.append((np.log(paths[stops]), evidence[stops] <= accept))
        keys, paths = keys[~stops], paths[~stops]
    stopped, (log_paths, accepted) = np.hstack(counts), (np.concatenate(each) for each in zip(*weights, strict=True))
    return np.array([np.exp(log_paths + each @ stopped) @ accepted for each in np.log(model.probabilities(values))])


def run() -> Iterator[str]:
    wanted = spec(UnknownMargins(0.5, 0.45), 1, 2.4, 200)
    found = curve(wanted, 0.6, 4)
    ours = seconds(lambda: curve(wanted, 0.6, 4), 3)
    yield f"our peak memory: {peak_memory()} (target 500 MB)"
    plain = []
    theirs = seconds(lambda: plain.append(_plain_oc(wanted, found.values)))
    yield faster(ours, theirs, 5)
    yield f"the two OC curves differ by at most {np.abs(plain[0] - found.accept['null']).max():.0e}"
