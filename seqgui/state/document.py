"""The open plan, its undo stack and its signals: the only mutable state."""

import operator
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

from PySide6.QtCore import QObject, QSignalBlocker, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack

from engine import InputError
from engine.records.events import Event
from engine.records.merging import same_design
from engine.records.plan_file import PlanFile
from engine.records.run import Run
from engine.records.severity import switched
from engine.records.sharing import Origin, Update, updated
from engine.rules.base import Region
from engine.sample_space.edits import Edits
from engine.schemes.present import PresentPlan
from engine.schemes.scheme import Scheme
from engine.schemes.switching import Status
from engine.spec import Spec

AMEND = "amend"
"""A change with this gesture is merged into the last undo step."""

_KEYSTROKES = ("add", "remove", "describe")
_SAVED_WITH_LOTS = ("part", "supplier", "approvals", "switches", "pinned", "costs")


class Document(QObject):
    changed = Signal()
    opened = Signal()
    state_changed = Signal()
    """The path, the modified mark or the draft's validity changed."""
    runs_changed = Signal()
    save_due = Signal()
    """The record has changed in a way that is saved without asking."""
    approved = Signal()
    lock_changed = Signal()
    change_refused = Signal()
    """Something tried to change the plan while it is locked."""
    plan_replaced = Signal()
    """Another window or program changed the file's plan, and this one has taken it."""
    amended = Signal()
    region_drawn = Signal()
    edits_set_aside = Signal(int)
    about_to_read = Signal()
    """Views that hold typed text back for a moment must commit it now."""

    def __init__(self, spec: Spec, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.undo_stack = QUndoStack(self)
        self.undo_stack.cleanChanged.connect(self.state_changed)
        self.spec = spec
        self.runs: tuple[Run, ...] = ()
        self._file = PlanFile(spec)
        """Holds what a file has besides its plan and its runs."""
        self.origin: Origin | None = None
        self.write_ahead: Callable[[PlanFile, str, Event], None] = lambda plan_file, id, event: None
        """Puts an entry on disk, or raises."""
        self._runs_are_saved = True
        self.is_locked = False
        """Whether the plan is open for inspection only, as it is from its approval until the user asks to revise it."""
        self.draft_is_wrong = False
        self.unfinished_inputs: list[Callable[[], list[str]]] = []
        """Each names what has been typed into a view, but is not yet part of the plan or of a run."""
        self._known_left_out: list[str] = []
        self.entry_came_last = False
        """Whether a run has changed since the plan last did."""
        self._regions: dict[str, Region] = {}
        self._set_aside: dict[str, Edits] = {}
        self._gesture = 0

    def open(self, plan_file: PlanFile, origin: Origin | None = None, modified: bool = False) -> None:
        self.spec = spec = plan_file.spec
        self._file = plan_file
        self.runs, self.origin, self.entry_came_last = plan_file.runs, origin, False
        self.draft_is_wrong, self._runs_are_saved = False, True
        self._regions, self._set_aside = {}, {}
        if spec.approved_region:
            self._regions[spec.design_key] = spec.approved_region
        # No view may hear of anything until all have let go of the old document.
        with QSignalBlocker(self.undo_stack):
            self.undo_stack.clear()
            if modified:
                self.undo_stack.resetClean()
        self.is_locked = self.plan_file.approval is not None
        self.opened.emit()
        self.lock_changed.emit()
        self.changed.emit()
        self.state_changed.emit()
        self._known_left_out = self.left_out

    @property
    def modified(self) -> bool:
        return not (self.undo_stack.isClean() and self._runs_are_saved)

    @property
    def left_out(self) -> list[str]:
        """What has been typed that a file cannot hold, in words."""
        wrong = ["the value on the left that needs correcting, and any changed there since"] * self.draft_is_wrong
        return wrong + [name for names in self.unfinished_inputs for name in names()]

    @property
    def has_work_to_lose(self) -> bool:
        """What the last save left out has been announced, and does not count."""
        return self.modified or any(name not in self._known_left_out for name in self.left_out)

    @property
    def path(self) -> Path | None:
        return self.origin.path if self.origin else None

    @property
    def plan_file(self) -> PlanFile:
        return replace(self._file, spec=self.resolved_spec, runs=self.runs, scheme=self.scheme)

    @property
    def scheme(self) -> Scheme | None:
        """It is set aside while the plan is not its own, and returns with that plan."""
        return self._file.scheme and self._file.scheme.following(self.spec)

    @property
    def present(self) -> PresentPlan | None:
        return self._file.present

    def amend(self, **parts: Any) -> None:
        """Sets fields of the file that no undo step holds: its pinned plans, its costs, or a scheme with more plans kept."""
        if any(value != getattr(self._file, name) for name, value in parts.items()):
            self._file, self._runs_are_saved = replace(self._file, **parts), False
            self.amended.emit()
            self.state_changed.emit()

    def start_from(self, plan_file: PlanFile, text: str) -> None:
        """Takes a file's plan, today's plan and scheme, as one undoable step."""
        if (plan_file.spec, plan_file.present, plan_file.scheme) == (self.spec, self.present, self.scheme):
            self.changed.emit()
            return
        self._set_aside[self.spec.design_key] = self.spec.edits
        self.remember_region(plan_file.spec)
        self._push(_Adoption(self, plan_file, text))

    def _push(self, step: QUndoCommand) -> None:
        """Every change of the plan comes this way, so none gets past the lock."""
        if self.is_locked:
            self.changed.emit()  # the control that tried goes back to the plan's value
            self.change_refused.emit()
        else:
            self.undo_stack.push(step)

    def _exchange(self, other: PlanFile) -> PlanFile:
        before = replace(self._file, spec=self.spec)
        self._file = replace(self._file, present=other.present, scheme=other.scheme)
        self._apply(other.spec)
        return before

    def run(self, id: str) -> Run | None:
        return next((run for run in reversed(self.runs) if run.id == id), None)

    def record(self, run: Run, event: Event) -> Run:
        """Adds an event to a lot, old or new. Lots are outside the undo stack: their own logs keep every change."""
        before = (run.id and self.run(run.id)) or run
        after = before.after(event)
        plan_file = self.plan_file.with_run(after)
        self.write_ahead(plan_file, after.id, event)
        self.entry_came_last |= event.action != "verdict"
        was_modified = self.modified
        self.runs, self._runs_are_saved = plan_file.runs, False
        self.runs_changed.emit()
        if not was_modified:
            self.state_changed.emit()
        if before.verdict or event.action not in _KEYSTROKES:
            self.save_due.emit()
        return after

    def keep_plans(self, scheme: Scheme | None) -> None:
        """Takes the plans that a scheme has drawn for a new lot. They are saved with that lot."""
        if scheme and self.scheme and replace(scheme, kept={}) == replace(self.scheme, kept={}):
            self._file = replace(self._file, scheme=replace(scheme, kept={**scheme.kept, **self.scheme.kept}))

    def approve(self, by: str) -> None:
        self.about_to_read.emit()
        if self.draft_is_wrong:
            raise InputError("A value of the plan needs correcting before it can be approved.")
        self._amend_record(approvals=self.plan_file.approved(by).approvals)
        self.set_locked(True)
        self.approved.emit()

    def set_locked(self, locked: bool) -> None:
        """Locking forgets the undo steps, which would lead away from the approved plan."""
        if locked:
            with QSignalBlocker(self.undo_stack):
                was_clean = self.undo_stack.isClean()
                self.undo_stack.clear()
                if not was_clean:
                    self.undo_stack.resetClean()
        self.is_locked = locked
        self.lock_changed.emit()

    def describe(self, part: str, supplier: str) -> None:
        if (part.strip(), supplier.strip()) != (self._file.part, self._file.supplier):
            self._amend_record(part=part.strip(), supplier=supplier.strip())

    def switch(self, to: Status, by: str, reason: str = "") -> None:
        self._amend_record(switches=switched(self.plan_file, to, by, reason).switches)

    def _amend_record(self, **parts: Any) -> None:
        self.amend(**parts)
        self.runs_changed.emit()
        self.save_due.emit()

    def take_in(self, origin: Origin, holds_all: bool = False) -> None:
        """Merges in the file as it now is. `holds_all`: it has just been saved, with every conflict settled."""
        before, saved = self.plan_file, origin.base
        assert saved is not None
        if holds_all or self.origin is None:
            update = Update(saved, origin, not same_design(saved, before))
        else:
            update = updated(before, self.origin, origin, may_take_plan=not self.draft_is_wrong)
        merged, set_aside = update.plan_file, None if update.takes_their_plan else self._file.scheme
        self._file, self.runs, self.origin = (
            replace(merged, scheme=merged.scheme or set_aside),
            merged.runs,
            update.origin,
        )
        self._runs_are_saved = _same_record(merged, saved)
        if update.takes_their_plan:
            self._take_plan(merged.spec)
        is_approved = merged.approval is not None
        if (update.takes_their_plan or merged.approvals != before.approvals) and is_approved != self.is_locked:
            self.set_locked(is_approved)
        if not _same_record(merged, before):
            self.runs_changed.emit()
        self.amended.emit()
        self.state_changed.emit()

    def _take_plan(self, spec: Spec) -> None:
        if spec.approved_region:
            self._regions[spec.design_key] = spec.approved_region
        self.undo_stack.clear()
        self._apply(spec)
        self.plan_replaced.emit()

    def mark_saved(self, origin: Origin | None) -> None:
        self.origin, self._runs_are_saved = origin, True
        self._known_left_out = self.left_out
        self.undo_stack.setClean()
        self.state_changed.emit()

    def set_draft_is_wrong(self, wrong: bool) -> None:
        if wrong:  # more has been typed than the last save announced
            self._known_left_out = []
        if wrong != self.draft_is_wrong:
            self.draft_is_wrong = wrong
            self.state_changed.emit()

    def change(self, spec: Spec, text: str, gesture: str = "") -> None:
        """One undoable step. Steps that name the same gesture merge until `end_gesture`."""
        if spec != self.spec:
            self._push(_Change(self, spec, text, (gesture, self._gesture) if gesture else None))

    def end_gesture(self) -> None:
        self._gesture += 1

    def edit(self, edits: Edits, text: str, gesture: str = "") -> None:
        self.change(replace(self.spec, edits=edits), text, gesture)

    def reset_edits(self) -> None:
        self.edit(Edits(), "reset the final limits")

    def redesign(self, spec: Spec, text: str, gesture: str = "") -> None:
        """Edited limits fit only their own design. A new design sets them aside, with a notice, until that one returns."""
        edits = self.spec.edits
        if spec.design_key == self.spec.design_key:
            self.change(replace(spec, edits=edits), text, gesture)
            return
        self._set_aside[self.spec.design_key] = edits
        self.change(replace(spec, edits=spec.edits or self._set_aside.get(spec.design_key, Edits())), text, gesture)
        if edits and not self.is_locked:
            self.edits_set_aside.emit(len(edits))

    def return_to_edits(self) -> None:
        """Undoes as far as the last plan that had edits."""
        while self.undo_stack.canUndo() and not self.spec.edits:
            self.undo_stack.undo()

    def remember_region(self, spec: Spec) -> None:
        assert spec.approved_region is not None
        self._regions[spec.design_key] = spec.approved_region
        self.region_drawn.emit()

    @property
    def resolved_spec(self) -> Spec:
        """The spec with its stopping region, once that has been drawn."""
        region = self._regions.get(self.spec.design_key)
        return self.spec.approving(region) if region else self.spec

    def _apply(self, spec: Spec) -> None:
        self.spec, self.entry_came_last = spec, False
        self.changed.emit()


def _same_record(first: PlanFile, second: PlanFile) -> bool:
    same_lots = len(first.runs) == len(second.runs) and all(map(operator.is_, first.runs, second.runs))
    return same_lots and all(getattr(first, name) == getattr(second, name) for name in _SAVED_WITH_LOTS)


class _Adoption(QUndoCommand):
    """Exchanges rather than restores, so that a scheme comes back with the plans that it has kept meanwhile."""

    def __init__(self, document: Document, other: PlanFile, text: str) -> None:
        super().__init__(text)
        self._document, self._other = document, other

    def redo(self) -> None:
        self._other = self._document._exchange(self._other)

    def undo(self) -> None:
        self.redo()


class _Change(QUndoCommand):
    def __init__(self, document: Document, after: Spec, text: str, gesture: tuple[str, int] | None) -> None:
        super().__init__(text)
        self._document = document
        self._before, self._after, self._gesture = document.spec, after, gesture

    def id(self) -> int:
        return 1

    def mergeWith(self, other: QUndoCommand) -> bool:
        if (
            not isinstance(other, _Change)
            or other._gesture is None
            or (other._gesture != self._gesture and other._gesture[0] != AMEND)
        ):
            return False
        self._after = other._after
        self.setObsolete(self._after == self._before)
        return True

    def redo(self) -> None:
        self._document._apply(self._after)

    def undo(self) -> None:
        self._document._apply(self._before)
