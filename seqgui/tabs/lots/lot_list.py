"""The table of lots, with its search, its filter and its commands."""

from functools import partial
from typing import Any

from PySide6.QtCore import QEvent, QObject, Qt, Signal
from PySide6.QtGui import QAction, QFont, QFontMetrics, QKeyEvent, QKeySequence
from PySide6.QtWidgets import QAbstractItemView, QHeaderView, QLineEdit, QMenu, QPushButton, QTableView, QWidget

from engine.records.history import LotRow
from engine.support.text import counted
from seqgui.presentation import lot_table
from seqgui.presentation.lot_table import LotTable
from seqgui.widgets.fields import Choice
from seqgui.widgets.layouts import button, column, row
from seqgui.widgets.numbers import local
from seqgui.widgets.tables import Index, TextModel, TextTable
from seqgui.widgets.text import Text, literal, shortened, tip
from seqgui.widgets.theme import colour

_Role = Qt.ItemDataRole
_DISPLAY, _ALIGNMENT, _INK, _FONT, _TIP = map(
    int, (_Role.DisplayRole, _Role.TextAlignmentRole, _Role.ForegroundRole, _Role.FontRole, _Role.ToolTipRole)
)
_LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
_LONGEST_CELL, _LONGEST_DETAIL = 40, 170  # characters; a tooltip has the rest


class _LotModel(TextModel):
    """A void lot is struck through, and a verdict has its decision's colour."""

    def __init__(self, parent: QTableView) -> None:
        super().__init__(parent)
        self.columns: list[lot_table.Column] = []
        self.lots: list[LotRow] = []
        self._struck, self.bold = QFont(parent.font()), QFont(parent.font())
        self._struck.setStrikeOut(True)
        self.bold.setBold(True)

    def list_lots(self, columns: list[lot_table.Column], lots: list[LotRow]) -> None:
        self.columns, self.lots = columns, lots
        self.show(len(lots), [each.heading for each in columns], self._text)

    def _text(self, line: int, place: int) -> str:
        shown = self.columns[place]
        text = shown.text(self.lots[line])
        return " ".join(text.split()) if shown.is_words else local(text)

    def data(self, index: Index, role: int = _Role.DisplayRole) -> Any:
        lot, shown = self.lots[index.row()], self.columns[index.column()]
        is_verdict = shown.heading == lot_table.VERDICT
        if role == _DISPLAY:
            return shortened(self._text(index.row(), index.column()), _LONGEST_CELL)
        if role == _ALIGNMENT and shown.is_words:
            return _LEFT
        if role == _INK and (is_verdict or lot.status == "void"):
            return colour(lot_table.tone(lot))
        if role == _FONT and lot.status == "void":
            return None if is_verdict or shown.heading == lot_table.REMARK else self._struck
        if role == _FONT and is_verdict and lot.accepted is False:
            return self.bold
        return tip(lot_table.details(lot)) if role == _TIP else super().data(index, role)


class LotList(QWidget):
    """Its signals carry a lot's id. The selection follows its lot, however the rows move."""

    open_asked = Signal(str)
    rename_asked = Signal(str)
    void_asked = Signal(str)

    def __init__(self) -> None:
        super().__init__()
        self._lots: LotTable | None = None
        self._order = lot_table.NUMBER, True
        self._fitted_to: list[str] = []
        self.search = QLineEdit(placeholderText="Find a lot, serial number, inspector or note", clearButtonEnabled=True)
        self.search.setAccessibleName("Find")
        self.search.textChanged.connect(self._list)
        self.search.installEventFilter(self)
        self.kind = Choice({lot_table.EVERY: lot_table.EVERY})
        self.kind.setAccessibleName("Show")
        self.kind.chosen.connect(self._list)
        self.sort, self._sort_menu = QPushButton("Sort"), QMenu(self)
        self.sort.setMenu(self._sort_menu)
        self._sort_menu.aboutToShow.connect(self._offer_orders)

        self.table = TextTable("Lots", _LotModel)
        assert isinstance(self.table.content, _LotModel)
        self._model = self.table.content
        self.table.setSelectionMode(QAbstractItemView.SelectionMode.ContiguousSelection)
        self.table.setHorizontalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
        self.table.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        self.table.selectionModel().selectionChanged.connect(self._show_selected)
        self.table.horizontalHeader().setSortIndicatorShown(True)
        self.table.horizontalHeader().sectionClicked.connect(
            lambda place: self._sort_by(self._model.columns[place].heading)
        )

        self.open, self.rename, self.void = (
            self._command(*each)
            for each in (
                ("Open", self.open_asked, ["Return", "Enter"], "Shows this lot at the bench (Enter)."),
                ("Rename…", self.rename_asked, ["F2"], "Corrects the lot's name. The record keeps the old one (F2)."),
                ("Void…", self.void_asked, ["Del"], "The lot stays in the record, but no longer counts (Del)."),
            )
        )
        self.table.doubleClicked.connect(self.open.click)
        self.count, self.details = Text(tone="muted"), Text(wrap=True)
        self.details.setFixedHeight(2 * self.fontMetrics().lineSpacing() + 2)
        self.details.setAlignment(Qt.AlignmentFlag.AlignTop)
        finding = row((self.search, 1), self.kind, self.sort)
        commands = row(self.open, self.rename, self.void, None, self.count)
        self.setLayout(column(finding, (self.table, 1), self.details, commands, spacing=4))

    def _command(self, text: str, signal: Any, keys: list[str], explanation: str) -> QPushButton:
        made = button(text, lambda: self.selected and signal.emit(self.selected.run.id), explanation)
        action = QAction(text, self.table, shortcutContext=Qt.ShortcutContext.WidgetShortcut)
        action.setShortcuts([QKeySequence(each) for each in keys])
        action.triggered.connect(made.click)
        self.table.addAction(action)
        return made

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """Enter or Down leads from the search to what it found."""
        leaves = Qt.Key.Key_Return, Qt.Key.Key_Enter, Qt.Key.Key_Down
        if isinstance(event, QKeyEvent) and event.type() == QEvent.Type.KeyPress and event.key() in leaves:
            self.table.setFocus()
            return True
        return False

    @property
    def selected(self) -> LotRow | None:
        """None where several rows are selected, as for copying."""
        ranges = self.table.selectionModel().selection()
        return self._model.lots[ranges.first().top()] if ranges.count() and ranges.first().height() == 1 else None

    def reset(self) -> None:
        self._lots, self._order = None, (lot_table.NUMBER, True)
        self._fitted_to = []
        self._model.list_lots([], [])
        self.search.clear()
        self.kind.setCurrentIndex(0)

    def show_lots(self, lots: LotTable) -> None:
        self._lots = lots
        # A choice that no lot has any longer stays, or the table would silently show other lots.
        self.kind.offer({name: name for name in (*lots.kinds, self.kind.key)})
        if self._order[0] not in (each.heading for each in lots.columns):
            self._order = lot_table.NUMBER, True
        self._list()
        if lots.widest != self._fitted_to:
            self._fit_columns(lots)

    def _fit_columns(self, lots: LotTable) -> None:
        """To all lots, not only those in view, so that no verdict is cut short. The remark takes what is left."""
        self._fitted_to, header, metrics = lots.widest, self.table.horizontalHeader(), self.table.fontMetrics()
        header.setSectionResizeMode(QHeaderView.ResizeMode.Interactive)
        for place, (shown, text) in enumerate(zip(lots.columns, lots.widest, strict=True)):
            measure = QFontMetrics(self._model.bold) if shown.heading == lot_table.VERDICT else metrics
            cell = measure.horizontalAdvance(shortened(text, _LONGEST_CELL) + "n") * (shown.heading != lot_table.REMARK)
            header.resizeSection(place, max(cell, metrics.horizontalAdvance(shortened(shown.heading, 24) + "nn")) + 6)
        header.setStretchLastSection(True)

    def _offer_orders(self) -> None:
        self._sort_menu.clear()
        for heading in self._model.headings:
            is_current = heading == self._order[0]
            action = self._sort_menu.addAction(literal(heading) + ", the other way" * is_current)
            action.triggered.connect(partial(self._sort_by, heading))

    def _sort_by(self, heading: str, _: bool = False) -> None:
        self._order = heading, self._order == (heading, False)
        self.table.clearSelection()
        self._list()

    def _list(self) -> None:
        if (lots := self._lots) is None:
            return
        chosen, scrolled = self.selected, self.table.verticalScrollBar().value()
        before = self.table.currentIndex().row()
        shown = lots.listed(self.search.text(), self.kind.key, *self._order)
        self._model.list_lots(lots.columns, shown)
        order = Qt.SortOrder.DescendingOrder if self._order[1] else Qt.SortOrder.AscendingOrder
        self.table.horizontalHeader().setSortIndicator(list(self._model.headings).index(self._order[0]), order)
        line = next((line for line, lot in enumerate(shown) if lot.run.id == chosen.run.id), 0) if chosen else 0
        self.table.selectRow(line)
        if chosen and line == before:
            self.table.verticalScrollBar().setValue(scrolled)
        total = counted(len(lots.rows), "lot")
        self.count.setText(local(total if len(shown) == len(lots.rows) else f"{len(shown):,} of {total}"))
        self._show_selected()

    def _show_selected(self) -> None:
        lot = self.selected
        self.open.setEnabled(lot is not None)
        for command in (self.rename, self.void):
            command.setEnabled(lot is not None and lot.status != "void")
        nothing = (
            "" if self._model.lots else "No lot matches. Clear the search, or choose other lots or another period."
        )
        self.details.setText(shortened(lot_table.details(lot), _LONGEST_DETAIL) if lot else nothing)
