"""Plans that the user brings: a pair of lines, or a table of acceptance and rejection numbers. Each is its own region."""

from dataclasses import asdict, dataclass

import numpy as np

from engine.hypotheses import Hypotheses
from engine.models.base import Model
from engine.models.log_ratio import LATTICE_TIE
from engine.rules.base import Boundary, Region, Rule, one_sided_limits
from engine.sample_space.lattice import Count
from engine.sample_space.limits import Limits
from engine.support.arrays import Ints
from engine.support.errors import InputError
from engine.support.text import plain


@dataclass(frozen=True)
class GivenRule(Rule, Region):
    """A rule whose fields already fix every decision, so that it is its own region."""

    models = ("binomial", "poisson")
    most_alternatives = 1
    can_be_lengthened = False
    is_given = True

    def check(self, model: Model, hypotheses: Hypotheses, max_n: int) -> None:
        super().check(model, hypotheses, max_n)
        if hypotheses.upper is None:
            raise InputError(
                "Acceptance numbers guard against a higher rate, so the alternative must be “upper”.", "rule.kind"
            )

    def draw(self, model: Model, hypotheses: Hypotheses, max_n: int, group: int) -> Region:
        return self


@dataclass(frozen=True)
class Lines(GivenRule):
    """The form of ISO 28591: hA, hR, g and Act, with `max_n` as nt."""

    h_accept: float
    h_reject: float
    slope: float
    final_accept: int

    kind = "lines"
    title = "Acceptance and rejection lines"

    @property
    def constants(self) -> dict[str, float]:
        return asdict(self)

    def check(self, model: Model, hypotheses: Hypotheses, max_n: int) -> None:
        super().check(model, hypotheses, max_n)
        for name, symbol in (("h_accept", "hA"), ("h_reject", "hR"), ("slope", "The slope g")):
            greatest = min(model.parameter_range[1], 1e6) if name == "slope" else 1e6
            if not 0 < (value := getattr(self, name)) < greatest:
                raise InputError(
                    f"{symbol} must lie between 0 and {plain(greatest)}. You entered {plain(value)}.", f"rule.{name}"
                )
        if not 0 <= self.final_accept <= 1e7:
            raise InputError(f"Act must be a count from 0 on. You entered {self.final_accept}.", "rule.final_accept")

    def boundary(self, model: Model, hypotheses: Hypotheses) -> Boundary:
        def limits(n: Count, rows: Count, columns: Count) -> Limits:
            reject = np.minimum(self.slope * n + self.h_reject - LATTICE_TIE, self.final_accept + 1)
            return one_sided_limits(
                "upper", reject, np.minimum(self.slope * n - self.h_accept + LATTICE_TIE, self.final_accept)
            )

        return Boundary(limits, lambda n, rows, columns: {"upper": self.final_accept + 1 + 0 * rows})


@dataclass(frozen=True)
class Look:
    """After `n` items in all: accept with at most `accept` events, and reject with at least `reject`."""

    n: int
    accept: int | None = None
    reject: int | None = None


@dataclass(frozen=True)
class Table(GivenRule):
    looks: tuple[Look, ...]

    kind = "table"
    has_stages = True
    title = "A table of acceptance and rejection numbers"

    def check(self, model: Model, hypotheses: Hypotheses, max_n: int) -> None:
        super().check(model, hypotheses, max_n)
        if not self.looks:
            raise InputError("The table needs at least one stage.", "rule.looks")
        for stage, (earlier, look) in enumerate(zip((Look(0), *self.looks), self.looks, strict=False), start=1):
            fault = ""
            if look.n <= earlier.n:
                fault = f"the sample sizes are running totals, so {look.n} must be above {earlier.n}."
            elif not -1 <= (look.accept or 0) <= 1e7 or not 1 <= (1 if look.reject is None else look.reject) <= 1e7:
                fault = "an acceptance number is a count from 0 on, and a rejection number one from 1 on."
            elif look.accept is not None and look.reject is not None and look.accept >= look.reject:
                fault = f"the rejection number {look.reject} must be above the acceptance number {look.accept}."
            elif stage == len(self.looks) and (look.accept is None or look.reject != look.accept + 1):
                fault = (
                    "the last stage must decide, so it needs an acceptance number and a rejection number one above it."
                )
            if fault:
                raise InputError(f"Stage {stage}: {fault}", "rule.looks")
        if self.looks[-1].n != max_n:
            raise InputError(
                f"The last stage ends at {self.looks[-1].n:,}, so max_n must be that too, not {max_n:,}.", "max_n"
            )

    def trials_looked_at(self, max_n: int, group: int) -> Ints:
        if group != 1:
            raise InputError("A table sets its own stages, so it cannot have groups as well.", "group")
        return np.array([look.n for look in self.looks])

    def boundary(self, model: Model, hypotheses: Hypotheses) -> Boundary:
        accept, reject = np.full((2, self.looks[-1].n + 1), [[-np.inf], [np.inf]])
        for look in self.looks:
            accept[look.n] = -np.inf if look.accept is None else look.accept
            reject[look.n] = np.inf if look.reject is None else look.reject
        return Boundary(
            lambda n, rows, columns: one_sided_limits("upper", reject[n], accept[n]),
            lambda n, rows, columns: {"upper": reject[n] + 0 * rows},
        )
