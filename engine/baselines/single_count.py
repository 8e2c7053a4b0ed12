"""The single sampling plan: count the events in n items and compare with an acceptance number."""

from typing import Protocol

from engine.baselines.fixed_size import FixedSizeTest, first_true
from engine.hypotheses import Hypotheses, Side, meets
from engine.support.deferred import betainc, gammainc, gammaincc
from engine.support.progress import checkpoint

_NO_COUNT_IS_LARGER = 10**15


class CountLaw(Protocol):
    @property
    def largest_n(self) -> int: ...

    def above(self, k: int, n: int, value: float) -> float:
        """P(count > k)."""

    def at_most(self, k: int, n: int, value: float) -> float: ...

    def mirrored(self, low: float, high: float) -> bool:
        """Whether counting the other outcome, at rates 1 − high and 1 − low, is the same problem with fewer events."""


class BinomialCount:
    largest_n = 10**7

    def above(self, k: int, n: int, value: float) -> float:
        return float(k < 0) if not 0 <= k < n else float(betainc(k + 1, n - k, value))

    def at_most(self, k: int, n: int, value: float) -> float:
        return self.above(n - k - 1, n, 1 - value)

    def mirrored(self, low: float, high: float) -> bool:
        return low + high > 1


class PoissonCount:
    largest_n = 10**7

    def above(self, k: int, n: int, value: float) -> float:
        return float(gammainc(k + 1, n * value)) if k >= 0 else 1

    def at_most(self, k: int, n: int, value: float) -> float:
        return float(gammaincc(k + 1, n * value)) if k >= 0 else 0

    def mirrored(self, low: float, high: float) -> bool:
        return False


def _acceptance_number(count: CountLaw, n: int, value: float, risk: float, start: int = 0) -> int:
    found = first_true(lambda k: meets(count.above(k, n, value), risk), start, _NO_COUNT_IS_LARGER)
    assert found is not None
    return found


def _next_size(count: CountLaw, n: int, low: float, high: float, low_risk: float, high_risk: float) -> int | None:
    """The least size from n on at which some acceptance number tells `low` from `high` within the risks.

    The acceptance number that `low` needs never falls as n grows, so no size short of the one at which that number
    protects against `high` can do.
    """
    if count.mirrored(low, high):
        low, high, low_risk, high_risk = 1 - high, 1 - low, high_risk, low_risk
    k = 0
    while True:
        checkpoint()
        k = _acceptance_number(count, n, low, low_risk, k)
        enough = first_true(lambda size, k=k: meets(count.at_most(k, size, high), high_risk), n, count.largest_n)  # type: ignore[misc]
        if enough is None or enough == n:
            return enough
        n = enough


def smallest_count_test(count: CountLaw, hypotheses: Hypotheses) -> FixedSizeTest | None:
    null, upper, lower = hypotheses.null, hypotheses.upper, hypotheses.lower
    contrasts = [(null, upper.value, upper.alpha, upper.beta)] if upper else []
    contrasts += [(lower.value, null, lower.beta, lower.alpha)] if lower else []
    n, earlier = 1, 0
    while n != earlier:
        earlier = n
        for contrast in contrasts:
            found = _next_size(count, n, *contrast)
            if found is None:
                return None
            n = found

    limits: dict[Side, int] = {}
    if upper:
        limits["upper"] = _acceptance_number(count, n, null, upper.alpha)
    if lower:
        too_many = first_true(lambda k: not meets(count.at_most(k, n, null), lower.alpha), 0, _NO_COUNT_IS_LARGER)
        assert too_many is not None
        limits["lower"] = too_many - 1

    def powers(value: float) -> dict[Side, float]:
        return {side: (count.above if side == "upper" else count.at_most)(k, n, value) for side, k in limits.items()}

    return FixedSizeTest("single sampling plan", n, powers)
