"""The switching rules, applied to the lots of a file in their order."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace

from engine.records.events import now
from engine.records.plan_file import PlanFile, Switch, decide_alike
from engine.records.run import Run
from engine.records.verdicts import with_verdicts
from engine.schemes.switching import Status, SwitchingState
from engine.support.errors import InputError

_STRICTNESS = {"reduced": 0, "normal": 1, "tightened": 2, "discontinued": 3}


@dataclass(frozen=True)
class SeverityChange:
    """`after_row` is the index of the lot after which it came, or -1 before the first."""

    after_row: int
    time: str
    severity: Status
    reason: str


@dataclass(frozen=True)
class Switching:
    """`remarks` has, by a lot's index, why it did not count as usual."""

    state: SwitchingState
    changes: list[SeverityChange]
    remarks: dict[int, str]

    @property
    def severity(self) -> Status:
        """That of the next lot."""
        return self.state.severity

    @property
    def reason(self) -> str:
        return self.changes[-1].reason if self.changes else self.state.reason

    @property
    def may_reduce(self) -> bool:
        return self.state.may_reduce


def switching(plan_file: PlanFile, runs: Sequence[Run] | None = None) -> Switching:
    """Only first submissions count, and no lot that is void or has no verdict. `runs` are the file's, with verdicts.

    Two benches at once, or a later correction, can leave a lot inspected less strictly than the rules now ask. Its
    rejection still counts, since a stricter plan would hardly have accepted it, but its acceptance does not.
    """
    runs = with_verdicts(plan_file.runs) if runs is None else runs
    switches: dict[int, list[Switch]] = defaultdict(list)
    for switch in plan_file.switches:
        switches[plan_file.place_after(switch.after)].append(switch)
    state, changes, remarks = SwitchingState(), [], {}
    for index in range(-1, len(runs)):
        if index >= 0:
            before, run = state, runs[index]
            state, remark = _after_lot(state, run, plan_file)
            if remark:
                remarks[index] = remark
            if state.severity != before.severity:
                changes.append(SeverityChange(index, _decided_at(run), state.severity, state.reason))
        for switch in switches.get(index, ()):
            try:
                state = _after_switch(state, switch)
                changes.append(SeverityChange(index, switch.time, state.severity, state.reason))
            except InputError as refusal:
                if switch.to != state.severity:
                    reason = f"{switch.by}'s switch to {switch.to} no longer holds. {refusal}"
                    changes.append(SeverityChange(index, switch.time, state.severity, reason))
    return Switching(state, changes, remarks)


def _decided_at(run: Run) -> str:
    return next(event.time for event in reversed(run.packed_log) if event.verdict)


def _after_lot(state: SwitchingState, run: Run, plan_file: PlanFile) -> tuple[SwitchingState, str]:
    if run.void or run.resubmitted or run.verdict is None:
        return state, ""
    if run.severity is None and not decide_alike(run.spec, plan_file.spec):
        return state, "Not inspected under the scheme, so it does not count for switching."
    inspected, accepted = run.severity or "normal", run.verdict.decision == "null"
    remark = f"Inspected on {inspected}, where the rules now give {state.severity}." * (inspected != state.severity)
    if accepted and _STRICTNESS[inspected] < _STRICTNESS[state.severity]:
        return state, f"{remark} It does not count for switching."
    return state.after_lot(accepted, run.verdict.in_gap), remark


def _after_switch(state: SwitchingState, switch: Switch) -> SwitchingState:
    if switch.carried:
        return SwitchingState(switch.to, reason=switch.reason)
    if switch.to == "discontinued":
        raise InputError("Only rejected lots discontinue inspection.")
    step = {"reduced": state.after_consent, "normal": state.back_to_normal, "tightened": state.resumed}[switch.to]
    after = step(switch.by)
    return replace(after, reason=f"{after.reason} Reason: {switch.reason}") if switch.reason else after


def switched(plan_file: PlanFile, to: Status, by: str, reason: str = "") -> PlanFile:
    """Records the engineer's consent to reduced inspection, return from it to normal, or resumption on tightened."""
    if plan_file.scheme is None:
        raise InputError("This plan is no scheme of the standard, so it has no severities to switch between.")
    if not by.strip():
        raise InputError("To switch the severity, give the responsible engineer's name.", "by")
    switch = Switch(to, by.strip(), now(), plan_file.last_lot, reason.strip())
    _after_switch(switching(plan_file).state, switch)
    return replace(plan_file, switches=(*plan_file.switches, switch))
