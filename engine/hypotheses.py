"""What must be told apart, and at which risks."""

import math
from dataclasses import dataclass
from typing import Literal

from engine.support.errors import InputError
from engine.support.text import percent, plain

Side = Literal["upper", "lower"]
Decision = Literal["null", "upper", "lower"]

DECISIONS: tuple[Decision, ...] = ("null", "upper", "lower")
"""In arrays, a decision is its index here."""
NULL, UPPER, LOWER, CONTINUE = 0, 1, 2, -1

SIDES: tuple[Side, ...] = ("upper", "lower")
DIRECTION: dict[Side, int] = {"upper": 1, "lower": -1}

SMALLEST_RISK = 1e-9
ROUNDING = 1e-12
"""Probabilities are right to this much, so a risk this close to its target has met it."""


@dataclass(frozen=True)
class LogLimits:
    """Limits on the log likelihood ratio L: lost at or below `accept`, won at or above `reject` or, at the last trial,
    above `final`."""

    accept: float
    reject: float
    final: float


def wald_limits(alpha: float, beta: float) -> LogLimits:
    """Wald's (1945, §3.3) limits on the log likelihood ratio; they ignore overshoot and truncation."""
    accept = math.log(beta / (1 - alpha))
    reject = math.log((1 - beta) / alpha)
    return LogLimits(accept, reject, final=(accept + reject) / 2)


@dataclass(frozen=True)
class Risks:
    """`alpha` is P(this alternative | null), and `beta` is 1 − P(this alternative | its value)."""

    alpha: float
    beta: float


@dataclass(frozen=True)
class Alternative:
    """A value to detect and its tolerable risks. `accept`, `reject` and `final` replace the rule's own log limits."""

    value: float
    alpha: float
    beta: float
    accept: float | None = None
    reject: float | None = None
    final: float | None = None

    def log_limits(self, defaults: LogLimits | None = None) -> LogLimits:
        defaults = defaults or wald_limits(self.alpha, self.beta)
        accept = defaults.accept if self.accept is None else self.accept
        reject = defaults.reject if self.reject is None else self.reject
        return LogLimits(accept, reject, (accept + reject) / 2 if self.final is None else self.final)

    def is_met_by(self, risks: Risks) -> bool:
        return meets(risks.alpha, self.alpha) and meets(risks.beta, self.beta)

    def check(self, field: str) -> None:
        for name, symbol, risk in (("alpha", "α", self.alpha), ("beta", "β", self.beta)):
            if not SMALLEST_RISK <= risk <= 0.5:
                raise InputError(
                    f"The risk {symbol} must lie between {percent(SMALLEST_RISK)} and 50 %. "
                    f"You entered {percent(risk)}.",
                    f"{field}.{name}",
                )
        if self.alpha + self.beta >= 1:
            raise InputError("With α and β both at 50 %, a tossed coin would do. Lower one.", f"{field}.beta")
        for name, limit, low, high in (
            ("accept", self.accept, -100, 0),
            ("reject", self.reject, 0, 100),
            ("final", self.final, -100, 100),
        ):
            if limit is not None and not low < limit < high:
                raise InputError(
                    f"The log limit “{name}” must lie between {low} and {high}. You entered {plain(limit)}.",
                    f"{field}.log_limits.{name}",
                )


class OnTheWrongSide(InputError):
    """An alternative that is not beyond the null. The window calls the two by their captions."""

    def __init__(self, side: Side, way: str, null: str, entered: str) -> None:
        self.side, self._way, self._values = side, way, f"{null}, but is {entered}."
        super().__init__(self.calling_them(f"The {side} alternative", "the null value"), f"hypotheses.{side}.value")

    def calling_them(self, alternative: str, null: str) -> str:
        return f"{alternative} must be {self._way} {null}, {self._values}"


def meets(risk: float, target: float) -> bool:
    return risk <= target + ROUNDING


@dataclass(frozen=True)
class Hypotheses:
    """The null value and one or two alternatives; two make a three-decision test."""

    null: float
    upper: Alternative | None = None
    lower: Alternative | None = None

    def __post_init__(self) -> None:
        if not self.alternatives:
            raise InputError("A plan needs an upper alternative, a lower one, or both.", "hypotheses")
        for side, alternative in self.alternatives.items():
            alternative.check(f"hypotheses.{side}")

    @property
    def alternatives(self) -> dict[Side, Alternative]:
        return {side: found for side in SIDES if (found := getattr(self, side)) is not None}

    @property
    def values(self) -> dict[Decision, float]:
        """The value at which each decision is the right one, the null first."""
        values: dict[Decision, float] = {"null": self.null}
        for side, alternative in self.alternatives.items():
            values[side] = alternative.value
        return values

    def without_log_limits(self) -> "Hypotheses":
        return Hypotheses(
            self.null,
            **{side: Alternative(each.value, each.alpha, each.beta) for side, each in self.alternatives.items()},
        )

    def are_met_by(self, risks: dict[Side, Risks]) -> bool:
        return all(alternative.is_met_by(risks[side]) for side, alternative in self.alternatives.items())
