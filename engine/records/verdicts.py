"""A lot's verdict is worked out once, and is then part of its log."""

from collections.abc import Iterable
from contextlib import suppress

from engine.designing import design
from engine.families import inspector_for
from engine.inspection.inspector import Inspector, SamplePath
from engine.records.events import Event, Verdict
from engine.records.run import Run
from engine.schemes.scheme import is_in_gap
from engine.spec import Spec
from engine.support.errors import InputError
from engine.support.progress import checkpoint
from engine.support.text import counted

_MOST_INSPECTORS = 32  # more than a scheme has plans in use; each holds its plan's limits


class Inspectors:
    """Follows many runs with one inspector for each plan."""

    def __init__(self) -> None:
        self._by_spec: dict[int, tuple[Spec, Inspector]] = {}

    def follow(self, run: Run) -> SamplePath:
        checkpoint()
        if id(run.spec) not in self._by_spec:
            if len(self._by_spec) == _MOST_INSPECTORS:
                del self._by_spec[next(iter(self._by_spec))]
            self._by_spec[id(run.spec)] = run.spec, inspector_for(design(run.spec))
        return self._by_spec[id(run.spec)][1].follow(run.entries)

    def verdict_event(self, run: Run) -> Event | None:
        """For an open lot whose entries decide it. A lot that cannot be followed stays open."""
        with suppress(InputError):
            return verdict_event(run, self.follow(run)) if run.is_open and run.entries else None
        return None


def verdict_event(run: Run, sample: SamplePath) -> Event | None:
    """It bears the time of the change that decided the lot, so that any two windows write the same event."""
    if sample.decision is None:
        return None
    accepted = sample.decision == "null"
    in_gap = bool(accepted and run.printed and is_in_gap(run.printed, sample.n, sample.used.values.sum()))
    return Event(run.last_changed, "verdict", verdict=Verdict(sample.decision, sample.n, in_gap))


def with_verdicts(runs: Iterable[Run]) -> tuple[Run, ...]:
    """Gives their verdicts to those that lack one: runs from format 1, and any saved in the moment before it came."""
    inspectors = Inspectors()
    return tuple(run.after(event) if run.is_open and (event := inspectors.verdict_event(run)) else run for run in runs)


def disagreement(run: Run, sample: SamplePath) -> str:
    """Says so if `sample`, which is this release's reading of the entries, is not the verdict that was given."""
    given, spec = run.verdict, run.spec
    if given is None or (given.decision, given.n) == (sample.decision, sample.n):
        return ""
    found = f"“{spec.label(sample.decision)}”" if sample.decision else "no decision"
    return (
        f"The verdict was given as “{spec.label(given.decision)}” after {counted(given.n, spec.model.unit)}, and stands. "
        f"From the same entries this release finds {found} after {counted(sample.n, spec.model.unit)}. "
        "Have the lot reviewed."
    )
