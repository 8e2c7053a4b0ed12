"""Estimates for a sample drawn without replacement.

After d events in n items, a lot of N holds a whole number of events from d to d + N − n. The true number is always among
these, so an interval that is cut down to them covers it no less often.
"""

import math
from dataclasses import replace

from engine.inspection.inspector import Estimate, Inference

_ROUNDING = 1e-3
"""In items. A tail chance jumps halfway between two whole numbers, and the solver finds that place to within this."""


def restricted_to_lot(found: Inference, lot_size: int, n: int, events: int) -> Inference:
    """Moves each figure to the nearest rate that the lot can still have.

    The mean-unbiased one is kept within that range but not rounded, since it is meant for averaging.
    """
    least, greatest = events, events + lot_size - n

    def possible(count: float) -> float:
        return min(max(count, least), greatest) / lot_size

    low, high = (end * lot_size for end in found.estimate.interval)
    low, high = sorted((possible(math.ceil(low - _ROUNDING)), possible(math.floor(high + _ROUNDING))))
    median, naive = found.estimate.value * lot_size, found.estimate.naive
    # A median halfway between two counts goes to the side of what was observed.
    nearest = round(median + math.copysign(_ROUNDING, naive * lot_size - median))
    unbiased = {key: min(max(share, possible(least)), possible(greatest)) for key, share in found.unbiased.items()}

    if n == lot_size:
        remark = "The whole lot was inspected, so its rate is known exactly."
    else:
        remark = (
            f"The estimate and interval keep to what this lot can still hold: {least:,} to {greatest:,} such items."
        )
        if any(not math.isclose(share, found.unbiased[key]) for key, share in unbiased.items()):
            remark += " The mean-unbiased estimate was moved into that range, which biases it."
    estimate = Estimate(min(max(possible(nearest), low), high), (low, high), naive)
    return replace(found, estimate=estimate, unbiased=unbiased, method=f"{found.method} {remark}")
