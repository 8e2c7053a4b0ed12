"""Results that come from a file or the clipboard, and go to a file."""

from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QWidget

from engine import InputError
from engine.records.atomic import write_atomically
from engine.records.csv_text import csv_bytes
from engine.records.events import Event, now
from engine.support.text import counted
from seqgui.presentation.bench_wording import repeated
from seqgui.state.document import Document
from seqgui.tabs.inspection.bench import Bench
from seqgui.widgets import dialogs, numbers
from seqgui.widgets.form_dialog import FormDialog

if TYPE_CHECKING:
    from engine.importing.importer import ImportedLot

_MOST_NAMED = 5  # repeated lots in one question


class Transfer:
    def __init__(self, document: Document, bench: Bench, view: QWidget) -> None:
        self._document, self._bench, self._view = document, bench, view
        self._folder = Path.home()
        self._last_size = ""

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

        document, bench = self._document, self._bench
        document.about_to_read.emit()
        dialog = ImportDialog(self._view, Request(source, bench.run, document.resolved_spec, document.runs))
        imported = dialog.imported if dialog.exec() else None
        dialog.deleteLater()
        if imported is None:
            return
        if imported.reading.account.column_of("lot") is not None:
            self._add_new_lots(imported.lots, name)
            return
        [lot] = imported.lots
        if lot.name and not bench.run.lot:
            bench.describe("lot", lot.name)
        if not bench.awaits_lot or self._start(lot):
            self._add(lot, name)

    def _add(self, lot: "ImportedLot", source: str) -> bool:
        return self._bench.record(Event(now(), "add", lot.entries, source=source, provenance=lot.provenance))

    def _add_new_lots(self, lots: tuple["ImportedLot", ...], source: str) -> None:
        bench, plan_file = self._bench, self._document.plan_file
        earlier = {lot.name: found[-1] for lot in lots if lot.name and (found := plan_file.lots_named(lot.name))}
        if earlier:
            named = [repeated(run) for run in list(earlier.values())[:_MOST_NAMED]]
            more = [f"So are {len(earlier) - len(named):,} more."] * (len(earlier) > len(named))
            answer = dialogs.ask(self._view, "\n".join(named + more), "Leave these out", "Import as resubmissions")
            if answer is None:
                return
            if answer == "Leave these out":
                lots = tuple(lot for lot in lots if lot.name not in earlier)
        for done, lot in enumerate(lots):
            bench.next_lot(lot.name)
            bench.set_resubmitted(lot.name in earlier)
            if not ((not bench.awaits_lot or self._start(lot)) and self._add(lot, source)):
                left = counted(len(lots) - done, "lot")
                dialogs.tell(
                    self._view, f"The import stopped at lot “{lot.name}”, and left out {left} of {len(lots):,}."
                )
                return

    def _start(self, lot: "ImportedLot") -> bool:
        """Asks for what the table did not say: the lot's number, and under a scheme its size."""
        bench, read_by, sizes = self._bench, self._document.spec, list[int]()

        def take(name: str, size: str = "") -> None:
            if not name:
                raise InputError("Give the lot's number.")
            if self._document.scheme:
                sizes.append(int(numbers.parse(size, "whole")))
            self._last_size = size
            bench.describe("lot", name)

        fields = {"Lot": bench.run.lot} | ({"Lot size": self._last_size} if self._document.scheme else {})
        if self._document.scheme or not bench.run.lot:
            dialog = FormDialog(self._view, "Start the lot", f"For {counted(lot.entries.observed, 'result')}.", fields)
            if not dialog.run(take):
                return False
        if not (bench.settle_repeat() and bench.start_lot(*sizes)):
            return False
        # A table of bare counts takes its sample sizes from the plan that it was read by.
        if (lot.entries.sizes > 1).any() and bench.run.spec.looks.tolist() != read_by.looks.tolist():
            answers = lot.provenance.answers
            if answers and answers.counts and not answers.sizes:
                dialogs.tell(
                    self._view, "This lot's plan has other sample sizes. It is now started: import its counts again."
                )
                return False
        return True

    def export(self, used: int) -> None:
        from engine.records.export import export_rows

        run = self._bench.run
        suggestion = self._folder / dialogs.file_name(run.lot or "run", ".csv")
        if path := dialogs.file_to_save(self._view, "Export the run", suggestion, "CSV table"):
            dialogs.attempt(
                self._view, "Exporting", lambda _: write_atomically(path, csv_bytes(export_rows(run, used)))
            )
