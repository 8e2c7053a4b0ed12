"""The lot in hand: its number, its size under a scheme, and who inspects it."""

from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QMenu, QPushButton, QWidget

from engine import InputError
from engine.records.events import Detail
from seqgui.presentation.bench_wording import lot_title, state
from seqgui.state.document import Document
from seqgui.tabs.inspection.bench import Bench
from seqgui.widgets import dialogs, style
from seqgui.widgets.fields import NumberField, TextField
from seqgui.widgets.layouts import button, row
from seqgui.widgets.numbers import local
from seqgui.widgets.text import Text, literal, scaled, shortened

_MOST_UNFINISHED = 15  # in the menu; the Lots tab lists them all
_VOID = "This lot is void."
_NAMED = "The lot is on record. Rename… corrects its number."
_SIZED = "The size chose this lot's plan. If it is wrong, void the lot and start it again. Export… keeps its results."


class LotHeader(QWidget):
    finished = Signal()
    """The focus can go on to whatever is asked for next."""
    about_to_leave = Signal()

    def __init__(self, document: Document, bench: Bench) -> None:
        super().__init__()
        self._document, self._bench = document, bench
        self.lot, self.size_field, self.inspector, self.notes = (
            TextField(),
            NumberField("whole"),
            TextField(),
            TextField(),
        )
        self._details: dict[Detail, TextField] = {"lot": self.lot, "inspector": self.inspector, "notes": self.notes}
        for detail, field in self._details.items():
            field.setAccessibleName(detail.capitalize())
            field.setPlaceholderText("" if field is self.lot else detail.capitalize())
            field.editingFinished.connect(self.commit)
            field.returnPressed.connect(self._confirm_lot)
        self.size_field.setAccessibleName("Lot size")
        self.size_field.returnPressed.connect(self._confirm_lot)
        for field in (self.lot, self.size_field):
            field.setFont(scaled(field.font(), 1.5, bold=True))
            field.textEdited.connect(bench.unstart)
        self._size_caption = Text("Size", scale=1.2)
        self.start = button("Start the lot", self._confirm_lot)
        self.start.setStyleSheet(style.MAIN_BUTTON)
        self.next_lot = button("Next lot (F2)", self.leave, "An unfinished lot stays open, and can be resumed.")
        self.unfinished = QPushButton("Resume a lot")
        self._menu = QMenu(self.unfinished)
        self._menu.aboutToShow.connect(self._list_unfinished)
        self.unfinished.setMenu(self._menu)
        self._shown_id: str | None = None
        fields = (self.lot, 4), self._size_caption, (self.size_field, 2), (self.inspector, 3), (self.notes, 3)
        self.setLayout(row(Text("Lot", scale=1.2), *fields, self.unfinished, self.start, self.next_lot))
        document.about_to_read.connect(self.commit)
        document.opened.connect(self._forget_typing)

    def refresh(self) -> None:
        run, awaits = self._bench.run, self._bench.awaits_lot
        for detail, field in self._details.items():
            if not field.isModified():
                field.load(getattr(run, detail))
            field.lock(_VOID if run.void else _NAMED if field is self.lot and run.id and run.lot else "")
        if run.id or self._shown_id:
            self.size_field.setText(local(f"{run.lot_size:,}") if run.lot_size else "")
        self._shown_id = run.id
        self.size_field.lock(_VOID if run.void else _SIZED if run.id else "")
        for widget in (self.size_field, self._size_caption):
            widget.setVisible(bool(run.lot_size if run.id else self._document.scheme))
        self.start.setVisible(awaits)
        self.next_lot.setVisible(not awaits)
        self.next_lot.setEnabled(bool(run.id))
        if self.next_lot.styleSheet() != (sheet := "" if run.is_open else style.MAIN_BUTTON):
            self.next_lot.setStyleSheet(sheet)
        self.unfinished.setVisible(not run.id and any(each.is_open for each in self._document.runs))

    def take_focus(self) -> None:
        field = self.size_field if self.lot.text() and self.size_field.isVisible() else self.lot
        field.setFocus()
        field.selectAll()

    def commit(self) -> None:
        for detail, field in self._details.items():
            if field.isModified():
                field.setModified(False)
                self._bench.describe(detail, field.text().strip())

    def leave(self, next_name: str = "") -> None:
        self.about_to_leave.emit()
        self._document.about_to_read.emit()
        if self._bench.run.id:
            self._bench.next_lot(next_name)
            self.lot.setFocus()
            self.lot.selectAll()

    def _forget_typing(self) -> None:
        self.size_field.setText("")
        for field in self._details.values():
            field.setModified(False)

    def _confirm_lot(self) -> None:
        self.commit()
        bench = self._bench
        if not bench.run.id and (bench.run.lot or not bench.needs_lot):
            if not bench.settle_repeat() and not bench.run.id:
                self.lot.setFocus()
                self.lot.selectAll()
                return
            if not bench.run.id:
                self._start_with_size()
        self.finished.emit()

    def _start_with_size(self) -> None:
        typed = self.size_field.text().strip()
        if self._document.scheme is None:
            self._bench.start_lot()
        elif typed and not self.lot.hasFocus():
            question = f"“{typed}” looks like a scanned code. Is it the lot's size?"
            is_doubtful = typed == self._bench.run.lot or typed.startswith("0")
            try:
                size = int(self.size_field.value())
            except InputError as error:
                dialogs.tell(self, f"“{shortened(typed, 40)}” is not a lot's size. {error}")
                return
            if not is_doubtful or dialogs.ask(self, question, "It is the size", cautious=True):
                self._bench.start_lot(size)

    def _list_unfinished(self) -> None:
        self._menu.clear()
        for run in [each for each in self._document.runs if each.is_open][::-1][:_MOST_UNFINISHED]:
            action = self._menu.addAction(literal(local(f"{shortened(lot_title(run), 40)}: {state(run)}")))
            action.triggered.connect(partial(self._resume, run.id))

    def _resume(self, run_id: str, _: bool = False) -> None:
        self.commit()
        self._bench.open_lot(run_id)
        self.finished.emit()
