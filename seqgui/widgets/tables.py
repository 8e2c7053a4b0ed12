"""A read-only table of text that is worked out only for the cells in view."""

from collections.abc import Callable, Sequence
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QItemSelectionModel, QModelIndex, QPersistentModelIndex, Qt
from PySide6.QtGui import QGuiApplication, QKeyEvent, QKeySequence
from PySide6.QtWidgets import QAbstractItemView, QHeaderView, QTableView

from engine.records.csv_text import escape_formula

Index = QModelIndex | QPersistentModelIndex
ROOT = QModelIndex()
_MOST_COPIED = 200_000  # cells; wording more would freeze the window


class TextModel(QAbstractTableModel):
    def __init__(self, parent: QTableView) -> None:
        super().__init__(parent)
        self._rows = 0
        self.headings: Sequence[str] = ()
        self.text: Callable[[int, int], str] = lambda row, column: ""

    def show(self, rows: int, headings: Sequence[str], text: Callable[[int, int], str]) -> None:
        """Keeps the scroll position and the selection if the shape is the same."""
        same_shape = (rows, len(headings)) == (self._rows, len(self.headings))
        if not same_shape:
            self.beginResetModel()
        self._rows, self.headings, self.text = rows, headings, text
        if not same_shape:
            self.endResetModel()
        elif rows and headings:
            self.headerDataChanged.emit(Qt.Orientation.Horizontal, 0, len(headings) - 1)
            self.dataChanged.emit(self.index(0, 0), self.index(rows - 1, len(headings) - 1))

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else self._rows

    def columnCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.headings)

    def data(self, index: Index, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        if role == _DISPLAY:
            return self.text(index.row(), index.column())
        return _CENTRED if role == _ALIGNMENT else None

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        if role != _DISPLAY:
            return None
        if orientation == Qt.Orientation.Vertical:
            return str(section)
        return self.headings[section] if section < len(self.headings) else None


# Looking an enum up costs more than all the rest of `data`.
_DISPLAY, _ALIGNMENT = int(Qt.ItemDataRole.DisplayRole), int(Qt.ItemDataRole.TextAlignmentRole)
_CENTRED = Qt.AlignmentFlag.AlignCenter


def detach_headers(view: QTableView) -> None:
    """A header asks about every selected cell in its section each time it is painted, which stalls a large table."""
    for header in (view.horizontalHeader(), view.verticalHeader()):
        header.setSelectionModel(QItemSelectionModel(view.model(), header))


class TextTable(QTableView):
    def __init__(self, name: str, model: type[TextModel] = TextModel) -> None:
        super().__init__()
        self.content = model(self)
        self.setModel(self.content)
        detach_headers(self)
        self.setAccessibleName(name)
        self.setTabKeyNavigation(False)
        self.setWordWrap(False)
        self.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
        self.setSelectionMode(QAbstractItemView.SelectionMode.ContiguousSelection)
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 7)
        self.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.horizontalHeader().setTextElideMode(Qt.TextElideMode.ElideRight)

    def show_rows(self, headings: Sequence[str], rows: Sequence[Sequence[str]]) -> None:
        self.content.show(len(rows), headings, lambda row, column: rows[row][column])

    def fit_columns(self) -> None:
        """Sizes the columns by their text, for tables whose cells differ much in length."""
        header = self.horizontalHeader()
        header.setResizeContentsPrecision(30)
        header.setSectionResizeMode(QHeaderView.ResizeMode.Interactive)
        header.setStretchLastSection(False)
        self.resizeColumnsToContents()
        room = self.width() - self.verticalScrollBar().sizeHint().width() - 4 - header.length()
        padding = min(max(room // max(header.count(), 1), 0), 12)
        for section in range(header.count()):
            header.resizeSection(section, header.sectionSize(section) + padding)
        header.setStretchLastSection(True)

    def stretch_first_column(self) -> None:
        """For a caption beside short figures."""
        self.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        self.horizontalHeader().setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)

    def wrap_last_column(self) -> None:
        """For sentences, which would otherwise run out of view."""
        self.setWordWrap(True)
        self.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        self.horizontalHeader().setSectionResizeMode(self.content.columnCount() - 1, QHeaderView.ResizeMode.Stretch)
        self.verticalHeader().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        selection = self.selectionModel().selection()
        if not event.matches(QKeySequence.StandardKey.Copy) or selection.isEmpty():
            super().keyPressEvent(event)
            return
        chosen = selection.first()
        columns = range(chosen.left(), chosen.right() + 1)
        rows = range(chosen.top(), chosen.bottom() + 1)[: _MOST_COPIED // len(columns)]
        lines = [[self.content.headings[column].replace("\n", " ") for column in columns]]
        lines += [[self.content.text(row, column) for column in columns] for row in rows]
        QGuiApplication.clipboard().setText("\n".join("\t".join(map(escape_formula, line)) for line in lines))
