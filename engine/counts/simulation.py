"""A rough look at a large plan with margins, in a time that does not grow with its size.

Seeded runs are drawn across the curves, and are weighted to each value by their likelihood over that of the mixture.
"""

import numpy as np

from engine.counts.orders import decisions_at
from engine.counts.plan import CountPlan
from engine.hypotheses import CONTINUE, DECISIONS
from engine.properties import Properties
from engine.sample_space.points import Distributions
from engine.support.arrays import Floats, Ints
from engine.support.progress import checkpoint

WORTH_SIMULATING = 5e6  # Points in an exact pass. With fewer, the exact curves are about as quick.
_RUNS = 10_000  # Puts a risk of 5 % within about 0.3 points.
_DRAWN_ACROSS, _AT_EACH_HYPOTHESIS = (
    8,
    4,
)  # Shares of the runs: one for each of some values, and more at the hypotheses.
_LOOKS = 120  # At most. Looking less often than the plan lowers a risk, and raises the ASN, by a few percent.


def simulated_properties(plan: CountPlan, values: Floats) -> Properties:
    spec, lattice, random = plan.spec, plan.model.lattice, np.random.default_rng(0)
    across = values[np.linspace(0, values.size - 1, _DRAWN_ACROSS).astype(int)]
    drawn = plan.model.distributions(
        np.r_[across, np.repeat(list(spec.hypotheses.values.values()), _AT_EACH_HYPOTHESIS)]
    )
    steps = np.array(lattice.steps)
    chances = np.exp(drawn.log_likelihoods(np.array(lattice.counts(1, *steps.T))))
    chances = np.repeat(chances / chances.sum(axis=1, keepdims=True), _RUNS // len(drawn), axis=0)
    wanted, points, earlier = plan.model.distributions(values), np.zeros((len(chances), 3), dtype=int), 0
    decided, dsn = np.zeros((len(DECISIONS), values.size)), np.zeros((values.size, spec.max_n))
    for n in _some_looks(spec.looks).tolist():
        checkpoint()
        points += random.multinomial(n - earlier, chances) @ steps
        codes = decisions_at(plan, n, points.T)
        stopped = codes != CONTINUE
        weights = _weights(wanted, drawn, np.array(lattice.counts(n, *points[stopped].T)))
        decided += (codes[stopped] == np.arange(len(DECISIONS))[:, None]) @ weights.T
        # The runs that stop here would have stopped at any of the looks since the last.
        passed = spec.looks[(earlier < spec.looks) & (spec.looks <= n)]
        dsn[:, passed - 1] = weights.sum(axis=1, keepdims=True) / passed.size
        points, chances, earlier = points[~stopped], chances[~stopped], n
        if not len(points):
            break
    total = np.maximum(decided.sum(axis=0), np.finfo(float).tiny)
    dsn /= total[:, None]
    return Properties.of(values, {name: decided[DECISIONS.index(name)] / total for name in spec.decisions}, dsn)


def _some_looks(looks: Ints) -> Ints:
    """Closer together early on, where most runs end. The last two are kept, so that the last has its own chance."""
    places = (np.linspace(0, 1, _LOOKS) ** 2 * max(looks.size - 2, 0)).astype(int)
    return np.union1d(looks[places], looks[-1])


def _weights(wanted: Distributions, drawn: Distributions, counts: Ints) -> Floats:
    mixture = np.logaddexp.reduce(drawn.log_likelihoods(counts), axis=0)
    return np.exp(wanted.log_likelihoods(counts) - mixture)
