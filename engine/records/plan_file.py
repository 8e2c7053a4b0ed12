"""All that a plan file holds: the plan as it stands, and its runs."""

from collections import defaultdict
from dataclasses import dataclass, field, fields, replace
from functools import cached_property

from engine.records.events import Signature, now
from engine.records.run import Run
from engine.schemes.present import Costs, PresentPlan
from engine.schemes.scheme import Scheme
from engine.schemes.switching import Status
from engine.spec import Spec
from engine.support.errors import InputError

MOST_LOTS = 25_000
"""Such a file opens in seconds. Every save writes all of it, and other benches wait for that."""
MOST_ENTRIES = 5_000_000
"""With long samples, no lot is begun past so many entries, so that the last one still fits the largest file."""


@dataclass(frozen=True)
class Pinned:
    """A plan that is kept for comparison."""

    name: str
    spec: Spec


@dataclass(frozen=True)
class Approval:
    """`after` is the id of the file's last lot at the time. It covers all plans of its `scheme`, which keeps none."""

    spec: Spec = field(compare=False)
    by: str
    time: str
    after: str = ""
    scheme: Scheme | None = None

    @property
    def signature(self) -> Signature:
        return Signature(self.by, self.time)

    def is_same_as(self, other: "Approval") -> bool:
        return self == other and same_plan(self.spec, other.spec)

    def covers(self, spec: Spec, scheme: Scheme | None) -> bool:
        return (self.scheme and self.scheme.terms) == (scheme and scheme.terms) and same_plan(self.spec, spec)


@dataclass(frozen=True)
class Switch:
    """The engineer's word on the severity, after the lot with the id `after`; or one `carried` from an earlier file."""

    to: Status
    by: str
    time: str
    after: str = ""
    reason: str = ""
    carried: bool = False


@dataclass(frozen=True)
class PlanFile:
    """With a `scheme`, `spec` is its normal plan for its own lot size. `present` is the plan that the plant has today."""

    spec: Spec
    runs: tuple[Run, ...] = ()
    scheme: Scheme | None = None
    present: PresentPlan | None = None
    pinned: tuple[Pinned, ...] = ()
    costs: Costs = field(default_factory=Costs)
    part: str = ""
    supplier: str = ""
    approvals: tuple[Approval, ...] = ()
    switches: tuple[Switch, ...] = ()

    @cached_property
    def runs_by_id(self) -> dict[str, Run]:
        return {run.id: run for run in self.runs}

    def run(self, id: str) -> Run | None:
        return self.runs_by_id.get(id)

    @cached_property
    def _places(self) -> dict[str, int]:
        return {"": -1} | {run.id: index for index, run in enumerate(self.runs)}

    def place_after(self, id: str) -> int:
        """The index of the lot that an approval or a switch follows."""
        return self._places.get(id, len(self.runs) - 1)

    @property
    def last_lot(self) -> str:
        return self.runs[-1].id if self.runs else ""

    def lots_named(self, name: str) -> list[Run]:
        """Those that are not void. Case and spaces do not tell two names apart."""
        key = lot_key(name)
        return [run for run in self.runs if key and not run.void and lot_key(run.lot) == key]

    def with_run(self, run: Run) -> "PlanFile":
        """In place of its earlier self, or as a new lot."""
        for index in reversed(range(len(self.runs))):
            if self.runs[index].id == run.id:
                return replace(self, runs=(*self.runs[:index], run, *self.runs[index + 1 :]))
        self.check_room()
        return replace(self, runs=(*self.runs, run))

    def check_room(self) -> None:
        if len(self.runs) >= MOST_LOTS or sum(run.entries.sizes.size for run in self.runs) >= MOST_ENTRIES:
            raise InputError(
                f"A file holds at most {MOST_LOTS:,} lots, or {MOST_ENTRIES:,} entries. Keep this one as the record, and "
                "go on in a new one: choose File, Continue in a new file, or run “seqgui lots PLAN --continue-in FILE”."
            )

    @cached_property
    def _numbered(self) -> tuple[list[Spec], dict[int, int]]:
        """The revisions, and the number of each `Spec` object: the lots that were read from one file share a few."""
        approved = defaultdict(list)
        for approval in self.approvals:
            approved[self.place_after(approval.after)].append(approval.spec)
        revisions: list[Spec] = []
        numbers: dict[int, int] = {}
        for index in range(-1, len(self.runs)):
            for spec in ([self.runs[index].spec] if index >= 0 else []) + approved.get(index, []):
                if id(spec) not in numbers:
                    numbers[id(spec)] = _number_among(revisions, spec)
                    revisions += [spec] * (numbers[id(spec)] > len(revisions))
        return revisions, numbers

    @property
    def revisions(self) -> list[Spec]:
        """The different plans that have been approved or run, oldest first."""
        return self._numbered[0]

    def plan_number(self, spec: Spec) -> int:
        """Its place in `revisions`, from 1. A plan that has been neither approved nor run comes next."""
        revisions, numbers = self._numbered
        return numbers.get(id(spec)) or _number_among(revisions, spec)

    def revision_of(self, spec: Spec) -> int:
        """As users count, from 1: a scheme's plans for all severities and lot sizes are one revision."""
        own_plans, numbers = self._own_plans
        return numbers.get(self.plan_number(spec)) or _number_among(own_plans, spec)

    @cached_property
    def _own_plans(self) -> tuple[list[Spec], dict[int, int]]:
        """The plan that stands for each revision, and each `plan_number`'s revision. For a scheme's lot that is the plan
        that was approved, or else the file's own, or else the first of the scheme that it had then."""
        kept = {each.design_key for each in self.scheme.kept.values()} if self.scheme else set()
        first_runs = {self.plan_number(run.spec): run for run in reversed(self.runs)}
        own_plans: list[Spec] = []
        numbers, first_by_rate = {}, dict[float | None, Spec]()
        for number, spec in enumerate(self.revisions, start=1):
            own, run = spec, first_runs.get(number)
            if run and run.severity:
                first = first_by_rate.setdefault(getattr(spec.rule, "usual", None), spec)
                signed = self.approval_of(run)
                own = signed.spec if signed else self.spec if spec.design_key in kept else first
            numbers[number] = _number_among(own_plans, own)
            own_plans += [own] * (numbers[number] > len(own_plans))
        return own_plans, numbers

    @property
    def approval(self) -> Approval | None:
        """The latest of the plan as it stands."""
        return next((each for each in reversed(self.approvals) if each.covers(self.spec, self.scheme)), None)

    def approval_of(self, run: Run) -> Approval | None:
        """The one under which the lot began."""
        return next((each for each in reversed(self.approvals) if each.signature == run.approval), None)

    def approved(self, by: str) -> "PlanFile":
        if self.spec.approved_region is None:
            raise InputError("A plan can be approved only when it is complete and has been evaluated.")
        if not by.strip():
            raise InputError("To approve the plan, give your name.", "by")
        approval = Approval(self.spec, by.strip(), now(), self.last_lot, self.scheme and self.scheme.bare)
        return replace(self, approvals=(*self.approvals, approval))


def lot_key(name: str) -> str:
    return "".join(name.split()).casefold()


def _number_among(revisions: list[Spec], spec: Spec) -> int:
    return 1 + next((index for index, each in enumerate(revisions) if same_plan(spec, each)), len(revisions))


def decide_alike(first: Spec, second: Spec) -> bool:
    """Whether both stop at the same points. A region that is not yet drawn is taken to match."""
    regions = first.approved_region, second.approved_region
    same_region = None in regions or regions[0] == regions[1]
    same_stops = first.curtails_within_stages == second.curtails_within_stages
    return (first.design_key, first.edits) == (second.design_key, second.edits) and same_region and same_stops


def same_plan(first: Spec, second: Spec) -> bool:
    """Whether both are one revision: alike in all but the scale on which the hypotheses are shown."""
    if first is second:
        return True
    compared = (each.name for each in fields(Spec) if each.compare and each.name != "shown_as")
    return all(getattr(first, name) == getattr(second, name) for name in compared) and decide_alike(first, second)
