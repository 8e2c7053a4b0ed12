"""The view of the truncation grid: how its cells style, and its keys."""

import math

from PySide6.QtCore import QAbstractItemModel, QEvent, QPoint, Qt, Signal
from PySide6.QtGui import QColor, QKeyEvent, QPainter, QPen, QPolygon, QWheelEvent
from PySide6.QtWidgets import (
    QAbstractItemView,
    QSpinBox,
    QStyle,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QTableView,
    QWidget,
)

from engine.hypotheses import DECISIONS
from seqgui.tabs.rebalance.models import GridModel, MarginGridModel
from seqgui.widgets.tables import Index, detach_headers
from seqgui.widgets.theme import colour

_SELECTED = QStyle.StateFlag.State_Selected.value
_SHADES = 32
_CENTRED = Qt.AlignmentFlag.AlignCenter.value | Qt.TextFlag.TextWordWrap.value
_STEPS: dict[int, int] = {Qt.Key.Key_Plus: 1, Qt.Key.Key_Equal: 1, Qt.Key.Key_Minus: -1}
_FLIPS = Qt.Key.Key_Return, Qt.Key.Key_Enter, Qt.Key.Key_Space


class _Palette:
    """Mixed once, since hundreds of cells are painted at every scroll. They are opaque, to hide the selection's own colour."""

    def __init__(self, widget: QWidget) -> None:
        ground = widget.palette().base().color()

        def mixed(tone: str, share: float) -> QColor:
            parts = QColor.redF, QColor.greenF, QColor.blueF
            return QColor.fromRgbF(*(share * part(colour(tone)) + (1 - share) * part(ground) for part in parts))

        self.shades = {tone: [mixed(tone, 0.55 * step / _SHADES) for step in range(_SHADES + 1)] for tone in DECISIONS}
        self.grey, self.mark = mixed("muted", 0.16), colour("upper")
        self.ink, self.faint = QPen(colour("ink")), QPen(mixed("muted", 0.7))
        self.frame = QPen(colour("ink"), 2, j=Qt.PenJoinStyle.MiterJoin)
        self.bold = widget.font()
        self.bold.setBold(True)


class GridTable(QTableView):
    step_asked = Signal(int)
    restore_asked = Signal()
    selection_moved = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.grid: GridModel | None = None
        self.colours = _Palette(self)
        self.setAccessibleName("Final limits")
        self.setItemDelegate(_CellDelegate(self))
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
        metrics, counts = self.fontMetrics(), grid.lists_counts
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
        if self.grid and self.grid.lists_counts and index.isValid():
            self.grid.flip(index)

    def changeEvent(self, event: QEvent) -> None:
        if event.type() in (QEvent.Type.PaletteChange, QEvent.Type.FontChange):
            self.colours = _Palette(self)
        super().changeEvent(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in _STEPS:
            self.step_asked.emit(_STEPS[event.key()])
        elif event.key() in (Qt.Key.Key_Delete, Qt.Key.Key_Backspace):
            self.restore_asked.emit()
        elif event.key() in _FLIPS and self.grid and self.grid.lists_counts:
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


class _CellDelegate(QStyledItemDelegate):
    """An edited cell is bold and has a corner mark, so that it does not depend on colour."""

    def __init__(self, table: GridTable) -> None:
        super().__init__(table)
        self._table = table

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        if self._table.grid is None:
            return
        style, rect, colours = self._table.grid.style(index.row(), index.column()), option.rect, self._table.colours
        unreached = math.isnan(style.shade)
        painter.fillRect(rect, colours.grey if unreached else colours.shades[style.tone][int(style.shade * _SHADES)])
        if style.edited:
            painter.save()
            painter.setFont(colours.bold)
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(colours.mark)
            corner = rect.topRight()
            painter.drawPolygon(QPolygon([corner + QPoint(1, 0), corner - QPoint(7, 0), corner + QPoint(1, 8)]))
        painter.setPen(colours.faint if unreached else colours.ink)
        painter.drawText(rect, _CENTRED, style.text)
        if style.edited:
            painter.restore()
        if option.state.value & _SELECTED:
            painter.setPen(colours.frame)
            painter.drawRect(rect.adjusted(1, 1, -1, -1))

    def createEditor(self, parent: QWidget, option: QStyleOptionViewItem, index: Index) -> QWidget:
        model = self._table.grid
        assert isinstance(model, MarginGridModel)
        grid, cell = model.shaded.plan.grid, model.cell(index.row(), index.column())
        editor = QSpinBox(parent)
        least, greatest = int(grid.least[cell]), int(grid.greatest[cell])
        editor.setRange(least - (model.side == "lower"), greatest + (model.side == "upper"))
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
