"""The severity of the next lot: what it is, what would change it, and what the engineer may decide."""

from typing import NamedTuple

from engine.schemes import switching
from engine.schemes.switching import Status, SwitchingState
from engine.support.text import counted


class Consent(NamedTuple):
    """A switch that only the responsible engineer can make, who vouches for the `condition`."""

    to: Status
    offer: str
    question: str
    condition: str = ""

    @property
    def answer(self) -> str:
        return self.offer.removesuffix("…")


def headline(state: SwitchingState) -> str:
    if state.severity == "discontinued":
        return "Inspection is discontinued"
    return f"Next lot: {state.severity} inspection"


def outlook(state: SwitchingState) -> str:
    if state.severity == "discontinued":
        return "No lot can be inspected until the supplier has taken corrective action."
    if state.severity == "reduced":
        return "A lot that is rejected, or accepted between Ac and Re, returns it to normal."
    if state.severity == "tightened":
        accepted = _in_a_row(switching.ACCEPTED_TO_RELAX, state.accepted)
        rejected = _more(switching.REJECTED_TO_DISCONTINUE, "rejected lot", state.rejected)
        return f"Back to normal after {accepted}; discontinued after {rejected}."
    if state.may_reduce:
        return f"The last {switching.ACCEPTED_TO_REDUCE} lots were accepted, which allows reduced inspection."
    if state.rejected:
        watched = switching.LOTS_WATCHED - 1 - state.accepted
        return f"Another rejection {f'within {watched} lots' if watched > 1 else 'in the next lot'} tightens it."
    needed = _in_a_row(switching.ACCEPTED_TO_REDUCE, state.accepted)
    return f"Reduced inspection is allowed after {needed}."


def _more(needed: int, noun: str, so_far: int) -> str:
    return counted(needed - so_far, f"more {noun}" if so_far else noun)


def _in_a_row(needed: int, so_far: int) -> str:
    return _more(needed, "accepted lot", so_far) + " in a row" * (needed - so_far > 1)


def consent(state: SwitchingState) -> Consent | None:
    if state.may_reduce:
        question = (
            f"The last {switching.ACCEPTED_TO_REDUCE} lots were accepted on normal inspection. Reduced inspection takes "
            "smaller samples, so it lets a bad lot through more often. The standard's limit numbers are not applied; "
            "check them if your contract asks for them."
        )
        return Consent(
            "reduced", "Reduce inspection…", question, "Production is steady, and I agree to reduced inspection"
        )
    if state.severity == "reduced":
        question = "End reduced inspection, as when production is irregular or delayed. It must then be earned again."
        return Consent("normal", "Return to normal…", question)
    if state.severity == "discontinued":
        question = f"{state.reason} Inspection resumes on tightened."
        return Consent("tightened", "Resume inspection…", question, "The supplier has taken corrective action")
    return None
