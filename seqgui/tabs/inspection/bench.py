"""The commands on runs: which run is in hand, and every way of changing it."""

from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QWidget

from engine import InputError
from engine.inspection.entries import Entries
from engine.records.atomic import write_atomically
from engine.records.csv_text import csv_bytes
from engine.records.events import Amendment, Detail, Event, now
from engine.records.provenance import Provenance
from engine.records.run import Run
from seqgui.state.document import Document
from seqgui.tabs.inspection.pad import Pad
from seqgui.widgets import dialogs
from seqgui.widgets.layouts import column
from seqgui.widgets.text import Text


class Bench(QObject):
    """A new run is a draft, which follows the design, until its first entry ties it to the plan of that moment."""

    changed = Signal()

    def __init__(self, document: Document, view: QWidget) -> None:
        super().__init__(view)
        self._document = document
        self._view = view
        self._id = ""
        self._draft = Run.begin(document.spec)
        self._folder = Path.home()
        document.opened.connect(self._take_latest)
        document.runs_changed.connect(self.changed)

    @property
    def index(self) -> int | None:
        return next((index for index, run in enumerate(self._document.runs) if run.id == self._id), None)

    @property
    def run(self) -> Run:
        if self._id and (found := self._document.run(self._id)):
            return found
        spec, draft = self._document.resolved_spec, self._draft
        if draft.spec != spec or draft.spec.approved_region != spec.approved_region:
            self._draft = Run.begin(spec, draft.lot, draft.inspector, draft.notes)
        return self._draft

    def _take_latest(self) -> None:
        self._draft = Run.begin(self._document.spec, inspector=self._draft.inspector)
        self.choose(len(self._document.runs) - 1 if self._document.runs else None)

    def choose(self, index: int | None) -> None:
        self._id = "" if index is None else self._document.runs[index].id
        self.changed.emit()

    def describe(self, lot: str, inspector: str, notes: str) -> None:
        run = self.run
        if (lot, inspector, notes) == (run.lot, run.inspector, run.notes):
            return
        if self.index is None:
            self._draft = replace(run, lot=lot, inspector=inspector, notes=notes)
            return
        typed: dict[Detail, str] = {"lot": lot, "inspector": inspector, "notes": notes}
        for detail, text in typed.items():
            if text != (was := getattr(run, detail)):
                self.record(Event(now(), "amend", amendment=Amendment(detail, was, text), by=inspector))

    def record(self, event: Event) -> bool:
        self._document.about_to_read.emit()
        run = self.run
        try:
            if not run.id and (self._document.draft_is_wrong or run.spec.approved_region is None):
                raise InputError("A run can start only when the plan on the left is complete and has been evaluated.")
            self._id = self._document.record(run, event).id
        except InputError as error:
            dialogs.tell(self._view, f"This was not recorded. {error}\n\nAll earlier entries are intact.")
            return False
        if not run.id:
            self._draft = Run.begin(run.spec, inspector=run.inspector)
            self.changed.emit()
        return True

    def add(self, entries: Entries, serial: str) -> bool:
        return self.record(
            Event(now(), "add", entries, provenance=Provenance(identifiers=(serial,)) if serial else None)
        )

    def undo_entry(self, count: int = 1) -> None:
        for _ in range(0 if self.run.given_up else min(count, len(self.run.entries))):
            self.record(self.run.undoing(*("The inspector", "undone") * self.run.undo_needs_reason))

    def correct(self, index: int) -> None:
        run = self.run
        if not 0 <= index < len(run.entries) or run.given_up:
            return
        dialog, pad = QDialog(self._view), Pad()
        dialog.setWindowTitle(f"Correct entry {index + 1}")
        pad.prepare(run.spec, run.entries[:index], only_size=int(run.entries.sizes[index]))
        pad.entered.connect(lambda right: dialog.done(self.record(Event(now(), "correct", right, index))))
        cancel = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        cancel.rejected.connect(dialog.reject)
        cancel.buttons()[0].setProperty("autoDefault", False)
        was = Text(f"Entry {index + 1} is “{run.entries.describe(run.spec, index)}”. What should it be?", wrap=True)
        dialog.setLayout(column(was, pad, cancel, margin=10))
        dialog.setMinimumWidth(440)
        pad.take_focus()
        dialog.exec()
        dialog.deleteLater()

    def give_up_or_resume(self) -> None:
        self.record(Event(now(), "resume" if self.run.given_up else "give-up"))

    def delete(self) -> None:
        if self.index is not None and dialogs.ask(self._view, "Void this lot? It stays in the file.", "Void"):
            self.record(Event(now(), "void", by=self.run.inspector))

    def import_file(self) -> None:
        from engine.importing import DATA_SUFFIXES

        patterns = " ".join(f"*{suffix}" for suffix in DATA_SUFFIXES)
        if path := dialogs.file_to_open(self._view, "Import results", self._folder, f"Data ({patterns})"):
            self._folder = path.parent
            self._import(path, path.name)

    def paste(self) -> None:
        self._import(QGuiApplication.clipboard().text(), "clipboard")

    def _import(self, source: Path | str, name: str) -> None:
        # The readers are not needed for the first window.
        from seqgui.tabs.importing.attempt import Request
        from seqgui.tabs.importing.dialog import ImportDialog

        self._document.about_to_read.emit()
        dialog = ImportDialog(self._view, Request(source, self.run, self._document.resolved_spec, self._document.runs))
        imported = dialog.imported if dialog.exec() else None
        dialog.deleteLater()
        if imported is None:
            return
        as_new_runs = imported.reading.account.column_of("lot") is not None
        for lot in imported.lots:
            if as_new_runs:
                self.choose(None)
            if lot.name and (as_new_runs or not self.run.lot):
                self.describe(lot.name, self.run.inspector, self.run.notes)
            if not self.record(Event(now(), "add", lot.entries, source=name, provenance=lot.provenance)):
                return

    def export(self, used: int) -> None:
        from engine.records.export import export_rows

        suggestion = self._folder / dialogs.file_name(self.run.lot or "run", ".csv")
        if path := dialogs.file_to_save(self._view, "Export the run", suggestion, "CSV table"):
            run = self.run
            dialogs.attempt(
                self._view, "Exporting", lambda _: write_atomically(path, csv_bytes(export_rows(run, used)))
            )
