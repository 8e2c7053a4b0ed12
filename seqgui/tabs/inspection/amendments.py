"""Changes to what is on record. Each asks who makes it and why, and the log keeps what was there."""

from PySide6.QtWidgets import QLineEdit, QWidget

from engine import InputError
from engine.inspection.entries import Entries
from engine.records.events import Event, now, signed
from engine.records.run import Run
from seqgui.presentation.bench_wording import lot_title, state
from seqgui.state.document import Document
from seqgui.tabs.inspection.bench import Bench
from seqgui.tabs.inspection.defect_kind import has_kinds
from seqgui.tabs.inspection.pad import Pad
from seqgui.widgets.form_dialog import FormDialog
from seqgui.widgets.text import Text


class Amendments:
    def __init__(self, document: Document, bench: Bench, view: QWidget) -> None:
        self._document, self._bench, self._view = document, bench, view

    def _dialog(self, title: str, text: str, first: dict[str, str] | None = None, pad: Pad | None = None) -> FormDialog:
        self._document.about_to_read.emit()
        return FormDialog(
            self._view, title, text, {**(first or {}), "Your name": self._bench.inspector, "Reason": ""}, pad
        )

    def _record(self, run: Run, event: Event) -> None:
        """Another bench may have gone on with the lot while the dialog was open."""
        latest = self._document.run(run.id) or run
        if event.action == "remove" and latest.entries != run.entries:
            raise InputError("The lot has changed meanwhile. Cancel, and look at it again.")
        self._document.record(latest, event)

    def undo(self) -> None:
        """Takes back the last entry or import."""
        run = self._bench.run
        if not run.entries or run.given_up or run.void:
            return
        if run.undo_needs_reason:
            last = len(run.entries) - 1
            what = (
                "the last import"
                if run.was_imported(last)
                else f"entry {last + 1:,}, “{run.entries.describe(run.spec, last)}”,"
            )
            text = f"{lot_title(run)} has had its verdict, so taking back {what} is a correction."
            self._dialog("Take it back", text).run(lambda by, reason: self._record(run, run.undoing(by, reason)))
        else:
            self._bench.record(run.undoing())

    def take_back_scan(self, keys: int) -> None:
        """The log says why, since so many keys may have given a verdict."""
        if entered := len(self._bench.run.entries):
            event = Event(now(), "remove", index=max(entered - keys, 0))
            self._bench.record(signed(event, self._bench.inspector, "a scanned code was taken for results"))

    def correct(self, index: int) -> None:
        run = self._bench.run
        if not 0 <= index < len(run.entries) or run.given_up or run.void:
            return
        pad, part, was = Pad(), run.part(index), run.entries[index : index + 1]
        pad.prepare(run.spec, run.entries[:index], replaced_size=int(was.sizes[0]))
        pad.serial.setText(part.identifier)
        kind = QLineEdit(part.defect)
        if has_kinds(run.spec):
            pad.part_row.addWidget(Text("Kind of defect", tone="muted"))
            pad.part_row.addWidget(kind, 1)
        text = f"Entry {index + 1} is “{run.entries.describe(run.spec, index)}”. Say why it changes, then enter the right result."
        dialog, chosen = self._dialog("Correct the entry", text, pad=pad), list[Entries]()
        dialog.confirm.setText("Keep the result, and change its details")
        dialog.fields["Reason"].returnPressed.disconnect()
        dialog.fields["Reason"].returnPressed.connect(pad.take_focus)

        def choose(right: Entries) -> None:
            chosen.append(right)
            dialog.submit()

        def record(by: str, reason: str) -> None:
            right, serial, events = chosen.pop() if chosen else was, pad.serial.text().strip(), []
            defect = kind.text().strip() if right.values.any() else ""
            if right != was:
                events.append(run.correcting(index, right, by, reason, defect))
            if serial != part.identifier or (not events and defect != part.defect):
                events.append(run.describing_part(index, serial, defect, by, reason))
            if not events:
                raise InputError("Nothing has been changed. Enter the right result, or cancel.")
            for event in events:
                self._record(run, event)

        pad.entered.connect(choose)
        dialog.run(record)

    def void(self, run: Run) -> None:
        text = f"{lot_title(run)}: {state(run)}.\n\nA void lot stays on record, and counts for nothing. This cannot be undone."
        self._dialog("Void the lot", text).run(lambda by, reason: self._record(run, run.voiding(by, reason)))

    def rename(self, run: Run) -> None:
        def record(name: str, by: str, reason: str) -> None:
            if name in ("", run.lot):
                raise InputError("Give the lot's right name.")
            event = run.amending("lot", name, by, reason)
            if not self._bench.confirm_name(name, but=run.id):
                raise InputError("Give another name.")
            self._record(run, event)

        self._dialog("Rename the lot", f"{lot_title(run)} keeps its old name in its log.", {"Right name": ""}).run(
            record
        )
