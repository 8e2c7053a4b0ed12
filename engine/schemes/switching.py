"""The switching rules of MIL-STD-105E, as a step from one state to the next.

Only first submissions count, so a resubmitted lot takes no step. Each stretch at one severity counts its own lots.
The limit numbers for reduced inspection, which Z1.4 makes optional, are left to the engineer who consents to it.
"""

from dataclasses import dataclass, field, replace
from typing import Literal

from engine.baselines.standard import Severity
from engine.support.errors import InputError

Status = Literal[Severity, "discontinued"]

LOTS_WATCHED = 5
"""Two rejections among so many consecutive lots tighten the inspection."""
ACCEPTED_TO_RELAX = 5
REJECTED_TO_DISCONTINUE = 5
ACCEPTED_TO_REDUCE = 10


@dataclass(frozen=True)
class SwitchingState:
    """What the next lot gets. `reason` says why the severity last changed.

    `accepted` counts the latest lots accepted in a row, and `rejected` the rejections that still bear on a rule.
    Both stop where no rule looks further, so there are few states.
    """

    severity: Status = "normal"
    accepted: int = 0
    rejected: int = 0
    reason: str = field(default="Inspection starts on normal.", compare=False)

    @property
    def may_reduce(self) -> bool:
        """Whether the record allows reduced inspection. It also takes steady production, and `after_consent`."""
        return self.severity == "normal" and self.accepted >= ACCEPTED_TO_REDUCE

    def after_lot(self, accepted: bool, in_gap: bool = False) -> "SwitchingState":
        """`in_gap`: a reduced plan accepted the lot between Ac and Re. No lot ends a discontinuation."""
        match self.severity:
            case "normal":
                return self._on_normal(accepted)
            case "tightened":
                return self._on_tightened(accepted)
            case "reduced" if not accepted:
                return SwitchingState(reason="A lot was rejected on reduced inspection.")
            case "reduced" if in_gap:
                return SwitchingState(reason="A lot on reduced inspection was accepted between Ac and Re.")
        return self

    def _on_normal(self, accepted: bool) -> "SwitchingState":
        if accepted:
            in_a_row = min(self.accepted + 1, ACCEPTED_TO_REDUCE)
            return replace(self, accepted=in_a_row, rejected=self.rejected if in_a_row < LOTS_WATCHED - 1 else 0)
        if self.rejected:
            return SwitchingState("tightened", reason=f"2 of {self.accepted + 2} consecutive lots were rejected.")
        return replace(self, accepted=0, rejected=1)

    def _on_tightened(self, accepted: bool) -> "SwitchingState":
        if accepted and self.accepted + 1 == ACCEPTED_TO_RELAX:
            return SwitchingState(reason=f"{ACCEPTED_TO_RELAX} consecutive lots were accepted on tightened inspection.")
        if accepted:
            return replace(self, accepted=self.accepted + 1)
        if self.rejected + 1 == REJECTED_TO_DISCONTINUE:
            reason = f"{REJECTED_TO_DISCONTINUE} lots were rejected in one stretch of tightened inspection."
            return SwitchingState("discontinued", reason=reason)
        return replace(self, accepted=0, rejected=self.rejected + 1)

    def after_consent(self, engineer: str = "") -> "SwitchingState":
        """The responsible engineer agrees to reduced inspection, and vouches that production is steady."""
        if not self.may_reduce:
            raise InputError(
                f"Reduced inspection needs the last {ACCEPTED_TO_REDUCE} lots to have been accepted on normal inspection."
            )
        reason = f"The last {ACCEPTED_TO_REDUCE} lots were accepted, and {engineer or 'the engineer'} agreed."
        return SwitchingState("reduced", reason=reason)

    def resumed(self, engineer: str = "") -> "SwitchingState":
        """After the supplier's corrective action."""
        if self.severity != "discontinued":
            raise InputError("Inspection has not been discontinued, so there is nothing to resume.")
        return SwitchingState("tightened", reason=f"Inspection was resumed by {engineer or 'the engineer'}.")

    def back_to_normal(self, engineer: str = "") -> "SwitchingState":
        """Ends reduced inspection, as when production is no longer steady. Only accepted lots end tightened."""
        if self.severity != "reduced":
            raise InputError(f"Only reduced inspection can be ended by a decision; it is now {self.severity}.")
        return SwitchingState(reason=f"Reduced inspection was ended by {engineer or 'the engineer'}.")
