"""Schwarz's asymptotically optimal Bayes test for a normal mean, as Glaz and Kenyon give it."""

from dataclasses import asdict, dataclass

import numpy as np

from engine.hypotheses import Hypotheses
from engine.models.base import Model
from engine.models.measuring import MeasureModel
from engine.rules.base import Boundary, Region, Rule, one_sided_limits
from engine.sample_space.lattice import Count
from engine.sample_space.limits import Limits
from engine.support.errors import InputError
from engine.support.text import plain


@dataclass(frozen=True)
class BayesRegion(Region):
    """Goes on while the sum, centred between the hypotheses, lies within ±(√(2an) − nθ*); θ* is half their distance."""

    a: float

    kind = "bayes"

    @property
    def constants(self) -> dict[str, float]:
        return asdict(self)

    def check(self, model: Model, hypotheses: Hypotheses, max_n: int) -> None:
        Bayes(self.a).check(model, hypotheses, max_n)

    def boundary(self, model: Model, hypotheses: Hypotheses) -> Boundary:
        assert isinstance(model, MeasureModel)
        [(side, alternative)] = hypotheses.alternatives.items()
        half = float(model.drift(alternative.value, hypotheses.null)) / 2

        def limits(n: Count, rows: Count, columns: Count) -> Limits:
            width = np.sign(half) * np.maximum(np.sqrt(2 * self.a * n) - n * abs(half), 0)
            return one_sided_limits(side, won=n * half + width, lost=n * half - width)

        return Boundary(limits, lambda n, rows, columns: {side: np.asarray(n * half)})


@dataclass(frozen=True)
class Bayes(Rule):
    """Without `a`, or with `tune`, the design solves for the one that meets the smaller of the two risks."""

    a: float | None = None
    tune: bool = False

    kind = "bayes"
    title = "The asymptotically optimal Bayes test"
    models = ("normal-mean",)
    most_alternatives = 1

    def check(self, model: Model, hypotheses: Hypotheses, max_n: int) -> None:
        super().check(model, hypotheses, max_n)
        if self.a is not None and not 0 < self.a <= 100:
            raise InputError(f"The constant a must lie between 0 and 100. You entered {plain(self.a)}.", "rule.a")

    def draw(self, model: Model, hypotheses: Hypotheses, max_n: int, group: int) -> Region | None:
        return None if self.a is None else BayesRegion(self.a)
