"""A plan's risks and costs at chosen values of the parameter."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from engine.hypotheses import ROUNDING, Decision, Hypotheses, Risks, Side
from engine.support.arrays import Floats, Ints
from engine.support.progress import checkpoint


@dataclass(frozen=True)
class Errors:
    """The standard errors of figures that were simulated from this many `paths`."""

    accept: dict[Decision, Floats]
    asn: Floats
    paths: int


@dataclass(frozen=True)
class Properties:
    """Every array has one entry, or row, for each of `values`.

    `accept` is the chance of each decision. `dsn`[i, n − 1] is the chance of stopping at trial n; `asn` and `sd_n` are
    that distribution's mean and standard deviation. `errors` is None where the figures are exact.
    """

    values: Floats
    accept: dict[Decision, Floats]
    dsn: Floats
    asn: Floats
    sd_n: Floats
    errors: Errors | None = None
    cases: dict[str, "Properties"] = field(default_factory=dict)
    """By name, those of which these figures are the worst, if there are several."""

    @classmethod
    def of(cls, values: Floats, accept: dict[Decision, Floats], dsn: Floats) -> "Properties":
        trials = np.arange(1.0, dsn.shape[1] + 1)
        asn = dsn @ trials
        variance = np.array([row @ (trials - mean) ** 2 for row, mean in zip(dsn, asn, strict=True)])
        return cls(values, {name: chances.clip(0, 1) for name, chances in accept.items()}, dsn, asn, np.sqrt(variance))

    @classmethod
    def joined(cls, parts: Sequence["Properties"], order: Ints | None = None) -> "Properties":
        """All the parts' values, in the given order or else in rising order."""
        order = np.argsort(np.concatenate([part.values for part in parts])) if order is None else order

        def ordered(arrays: list[Floats]) -> Floats:
            # Row by row, since the DSNs of a long plan take 80 MB.
            rows = [row for array in arrays for row in array]
            whole = np.empty((len(rows), *arrays[0].shape[1:]))
            for index, place in enumerate(order.tolist()):
                checkpoint()
                whole[index] = rows[place]
            return whole

        values, dsn, asn, sd_n = (
            ordered([getattr(part, name) for part in parts]) for name in ("values", "dsn", "asn", "sd_n")
        )
        accept = {name: ordered([part.accept[name] for part in parts]) for name in parts[0].accept}
        errors = None
        if simulated := [part.errors for part in parts if part.errors]:
            by_decision = {name: ordered([each.accept[name] for each in simulated]) for name in accept}
            errors = Errors(by_decision, ordered([each.asn for each in simulated]), simulated[0].paths)
        cases = {name: cls.joined([part.cases[name] for part in parts], order) for name in parts[0].cases}
        return cls(values, accept, dsn, asn, sd_n, errors, cases)

    def at(self, index: int) -> "Properties":
        """One value's properties."""
        one = slice(index, index + 1)
        accept = {name: chances[one] for name, chances in self.accept.items()}
        return Properties(self.values[one], accept, self.dsn[one], self.asn[one], self.sd_n[one])

    @property
    def reach_max_n(self) -> Floats:
        return self.dsn[:, -1]

    def quantile(self, level: float) -> Ints:
        """The least n by which the test has stopped with at least this chance."""
        return np.minimum((self.dsn.cumsum(axis=1) < level - ROUNDING).sum(axis=1) + 1, self.dsn.shape[1])

    def nearest(self, value: float) -> int:
        return int(np.abs(self.values - value).argmin())

    def risks(self, hypotheses: Hypotheses) -> dict[Side, Risks]:
        """The true risks; the hypotheses must be among the values."""
        place = {name: list(self.values).index(value) for name, value in hypotheses.values.items()}
        return {
            side: Risks(
                float(self.accept[side][place["null"]]),
                float(sum(chances[place[side]] for name, chances in self.accept.items() if name != side)),
            )
            for side in hypotheses.alternatives
        }

    def risk_errors(self, hypotheses: Hypotheses) -> dict[Side, Risks] | None:
        """The standard errors of simulated risks."""
        if self.errors is None:
            return None
        place = {name: self.nearest(value) for name, value in hypotheses.values.items()}
        return {
            side: Risks(*self.errors.accept[side][[place["null"], place[side]]].tolist())
            for side in hypotheses.alternatives
        }
