"""The view of the truncation grid: how its cells look, and its keys."""

import math

from PySide6.QtCore import QAbstractItemModel, QPoint, Qt, Signal
from PySide6.QtGui import QKeyEvent, QPainter, QPen, QPolygon, QWheelEvent
from PySide6.QtWidgets import (
    QAbstractItemView,
    QSpinBox,
    QStyle,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QTableView,
    QWidget,
)

from seqgui.grid.models import CountRowModel, GridModel, MarginGridModel
from seqgui.widgets.tables import Index, detach_headers
from seqgui.widgets.theme import colour, is_dark

_SELECTED = QStyle.StateFlag.State_Selected
_CENTRED = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap
_STEPS: dict[int, int] = {Qt.Key.Key_Plus: 1, Qt.Key.Key_Equal: 1, Qt.Key.Key_Minus: -1}


class GridTable(QTableView):
    step_asked = Signal(int)
    restore_asked = Signal()
    selection_moved = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.grid: GridModel | None = None
        self.setAccessibleName("Limits at the last trial")
        self.setItemDelegate(_Cells(self))
        self.setTabKeyNavigation(False)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        self.doubleClicked.connect(self._flip)
        for header in (self.horizontalHeader(), self.verticalHeader()):
            header.setMinimumSectionSize(10)

    def set_grid(self, grid: GridModel) -> None:
        outdated, self.grid = self.grid, grid
        self.setModel(grid)
        detach_headers(self)
        if outdated:
            outdated.deleteLater()
        self.selectionModel().selectionChanged.connect(self.selection_moved)
        metrics, counts = self.fontMetrics(), isinstance(grid, CountRowModel)
        digits = metrics.horizontalAdvance("0" * len(str(grid.shape[1])))
        strip = grid.shape[0] == 1
        self.horizontalHeader().setDefaultSectionSize(
            metrics.horizontalAdvance("n" * 12) if counts else digits + (26 if strip else 12)
        )
        self.verticalHeader().setDefaultSectionSize(metrics.height() + (22 if strip else 4))
        if counts:
            self.setRowHeight(0, 3 * metrics.height() + 4)

    def centre_on(self, index: Index) -> None:
        self.setCurrentIndex(index)
        self.scrollTo(index, QAbstractItemView.ScrollHint.PositionAtCenter)

    @property
    def full_height(self) -> int:
        bars = self.horizontalHeader().sizeHint().height() + self.horizontalScrollBar().sizeHint().height()
        return self.verticalHeader().length() + bars + 2 * self.frameWidth()

    def _flip(self, index: Index) -> None:
        if isinstance(self.grid, CountRowModel) and index.isValid():
            self.grid.flip(index)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in _STEPS:
            self.step_asked.emit(_STEPS[event.key()])
        elif event.key() in (Qt.Key.Key_Delete, Qt.Key.Key_Backspace):
            self.restore_asked.emit()
        elif event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter, Qt.Key.Key_Space) and isinstance(
            self.grid, CountRowModel
        ):
            self._flip(self.currentIndex())
        else:
            super().keyPressEvent(event)

    def keyboardSearch(self, search: str) -> None:
        """Qt's search for typed text would read a million cells."""

    def wheelEvent(self, event: QWheelEvent) -> None:
        if event.modifiers() & Qt.KeyboardModifier.ControlModifier and event.angleDelta().y():
            self.step_asked.emit(1 if event.angleDelta().y() > 0 else -1)
        else:
            super().wheelEvent(event)


class _Cells(QStyledItemDelegate):
    """An edited cell is bold and has a corner mark, so that it does not depend on colour."""

    def __init__(self, table: GridTable) -> None:
        super().__init__(table)
        self._table = table

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        if self._table.grid is None:
            return
        look, dark, rect = self._table.grid.look(index.row(), index.column()), is_dark(), option.rect
        unreached = math.isnan(look.shade)
        painter.fillRect(rect, option.palette.base())
        painter.fillRect(rect, colour("muted", dark, 0.16) if unreached else colour(look.tone, dark, 0.55 * look.shade))
        if look.edited:
            font = option.font
            font.setBold(True)
            painter.save()
            painter.setFont(font)
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(colour("upper", dark))
            corner = rect.topRight()
            painter.drawPolygon(QPolygon([corner + QPoint(1, 0), corner - QPoint(7, 0), corner + QPoint(1, 8)]))
        painter.setPen(colour("muted", dark, 0.6) if unreached else colour("ink", dark))
        painter.drawText(rect, _CENTRED, look.text)
        if look.edited:
            painter.restore()
        if option.state & _SELECTED:
            painter.setPen(QPen(colour("ink", dark), 2, j=Qt.PenJoinStyle.MiterJoin))
            painter.drawRect(rect.adjusted(1, 1, -1, -1))

    def createEditor(self, parent: QWidget, option: QStyleOptionViewItem, index: Index) -> QWidget:
        model = self._table.grid
        assert isinstance(model, MarginGridModel)
        grid, cell = model.sheet.plan.grid, model.cell(index.row(), index.column())
        editor = QSpinBox(parent)
        editor.setRange(
            int(grid.least[cell]) - (model.side == "lower"), int(grid.greatest[cell]) + (model.side == "upper")
        )
        editor.setCorrectionMode(QSpinBox.CorrectionMode.CorrectToNearestValue)
        return editor

    def setEditorData(self, editor: QWidget, index: Index) -> None:
        assert isinstance(editor, QSpinBox)
        editor.setValue(int(index.data()))
        editor.selectAll()

    def setModelData(self, editor: QWidget, model: QAbstractItemModel, index: Index) -> None:
        assert isinstance(editor, QSpinBox)
        editor.interpretText()
        model.setData(index, editor.value())

    def updateEditorGeometry(self, editor: QWidget, option: QStyleOptionViewItem, index: Index) -> None:
        editor.setGeometry(option.rect.adjusted(0, -2, 22, 2))
