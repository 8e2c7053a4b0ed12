"""Plain questions that lead to a model, and that model's own fields."""

from dataclasses import replace

from PySide6.QtCore import QRectF, Qt, Signal
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from engine.models import FractionOutside
from engine.models.specification import Specification
from engine.spec import Spec
from seqgui.widgets.fields import Choice
from seqgui.widgets.form import Form
from seqgui.widgets.layouts import boxed, button
from seqgui.widgets.numbers import local
from seqgui.widgets.text import Text
from seqgui.widgets.theme import colour
from seqgui.wizard.pages import PAGES, ROUTES
from seqgui.wizard.panel import Draft, FieldRows, Panel


class ModelPanel(Panel):
    model_chosen = Signal(str)

    def __init__(self) -> None:
        super().__init__("1. What do you record?", "models")
        self._route = ROUTES[0]
        self.records = Choice({route.records: route.records for route in ROUTES}, narrow=True)
        self.records.setAccessibleName("What do you record?")
        self.answer = Choice(narrow=True)
        self._hint, self._picture = Text(tone="muted", wrap=True), _Picture()
        self.form.add_wide(self.records)
        self._second = Form(field_share=68)
        self._second.add(self.answer)
        self.form.add_wide(boxed(self._second))
        self.form.add_wide(self._hint)
        self.form.add_wide(self._picture)
        self.fields = FieldRows(self, "model", most=3)
        self.limits_note = Text(tone="missed", wrap=True)
        self.use_limits = button("Judge lots against the limits", lambda: self.model_chosen.emit(FractionOutside.kind))
        self.form.add_wide(self.limits_note)
        self.form.add_wide(self.use_limits)
        self.records.chosen.connect(self._choose)
        self.answer.chosen.connect(self._choose)

    def _choose(self) -> None:
        routes = [route for route in ROUTES if route.records == self.records.key]
        self._route = next((route for route in routes if route.answer == self.answer.key), routes[0])
        self.model_chosen.emit(self._route.kind)

    def load(self, spec: Spec) -> None:
        if self._route.kind != spec.model.kind:
            self._route = next(route for route in ROUTES if route.kind == spec.model.kind)
        route, page = self._route, PAGES[spec.model.kind]
        self.setProperty("help", "limits" if spec.model.specification else "models")
        self.records.setCurrentIndex(self.records.findData(route.records))
        self.answer.offer({each.answer: each.answer for each in ROUTES if each.records == route.records}, route.answer)
        self._second.describe(self.answer, route.question)
        self._second.show_row(self.answer, bool(route.question))
        self._hint.setText(route.hint)
        self._hint.setVisible(bool(route.hint))
        self._picture.show_cells([[spec.worded(cell) for cell in line] for line in page.picture])
        self.fields.load(page.fields, spec.model, spec)

    def note_limits(self, spec: Spec, set_aside: Specification | None) -> None:
        """Says so where the user has given specification limits that the plan does not judge lots by."""
        text = ""
        if spec.model.specification and not spec.model.judges_lots:
            text = "This plan tests the mean. It does not accept or reject lots by their limits."
        elif set_aside and not spec.model.specification:
            text = f"The specification, {set_aside.text}, is set aside: this plan does not use it."
        self.limits_note.setText(local(text))
        self.limits_note.setVisible(bool(text))
        self.use_limits.setVisible(bool(text))

    def read(self, draft: Draft) -> None:
        draft.parts["model"] = replace(draft.current.model, **self.fields.values())


class _Picture(QWidget):
    """A small table whose first row, and first column if its corner is empty, are headings."""

    def __init__(self) -> None:
        super().__init__()
        self._cells: list[list[str]] = []

    def show_cells(self, cells: list[list[str]]) -> None:
        self._cells = cells
        self.setVisible(bool(cells))
        self.setFixedHeight(len(cells) * (self.fontMetrics().height() + 6) + 2)
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            for i, line in enumerate(self._cells):
                width, height = (self.width() - 1) / len(line), (self.height() - 2) / len(self._cells)
                for j, text in enumerate(line):
                    box = QRectF(j * width, i * height, width, height)
                    is_heading = i == 0 or (j == 0 and not self._cells[0][0])
                    painter.setPen(colour("muted"))
                    if not is_heading:
                        painter.fillRect(box, self.palette().base())
                        painter.drawRect(box)
                        painter.setPen(colour("ink"))
                    shown = self.fontMetrics().elidedText(text, Qt.TextElideMode.ElideRight, int(width) - 4)
                    painter.drawText(box, Qt.AlignmentFlag.AlignCenter, shown)
