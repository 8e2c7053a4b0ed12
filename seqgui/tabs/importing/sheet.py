"""The file as a sheet, with the role of each row and column marked, and a menu to change it."""

from bisect import bisect_left, bisect_right
from collections.abc import Callable
from itertools import islice
from typing import Any

from PySide6.QtCore import QPoint, Qt, Signal
from PySide6.QtGui import QContextMenuEvent, QFont, QKeyEvent
from PySide6.QtWidgets import QAbstractItemView, QMenu

from engine.importing import Account, Answers, Question
from engine.importing.reading.account import Role
from seqgui.tabs.importing import answering
from seqgui.tabs.importing.attempt import Attempt
from seqgui.widgets.numbers import local
from seqgui.widgets.tables import Index, TextModel, TextTable
from seqgui.widgets.text import literal, shortened
from seqgui.widgets.theme import colour

_OWN_COLUMNS = ("Row", "Read as")
_ROLES: dict[Role | None, str] = {
    "size": "Group size",
    "lot": "Lot, each a run",
    "identifier": "Identifier",
    "time": "Time",
    "comment": "Comment",
    None: "Not used",
}
_MOST_VALUES = 30


class _SheetModel(TextModel):
    tone: Callable[[int, int], str] = staticmethod(lambda line, place: "")

    def data(self, index: Index, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        if role not in (Qt.ItemDataRole.BackgroundRole, Qt.ItemDataRole.ForegroundRole, Qt.ItemDataRole.FontRole):
            return super().data(index, role)
        tone = self.tone(index.row(), index.column())
        if role == Qt.ItemDataRole.BackgroundRole:
            return colour(tone, opacity=0.2) if tone in ("null", "accent") else None
        if role == Qt.ItemDataRole.ForegroundRole:
            return colour(tone) if tone == "muted" else None
        font = QFont()
        font.setBold(tone == "ink")
        font.setItalic(tone == "muted")
        return font


class Sheet(TextTable):
    """`changed` carries the new `Answers`."""

    changed = Signal(object)

    def __init__(self) -> None:
        super().__init__("The file", _SheetModel)
        self.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectItems)
        self.menu = QMenu(self)
        self._attempt: Attempt | None = None
        self._above: list[tuple[int, list[str]]] = []
        header = self.horizontalHeader()
        header.sectionClicked.connect(
            lambda place: self._offer(
                header.mapToGlobal(QPoint(header.sectionViewportPosition(place), header.height())), place
            )
        )
        self.clicked.connect(lambda index: self._offer_here(0) if index.column() < len(_OWN_COLUMNS) else None)

    def show_attempt(self, attempt: Attempt) -> None:
        self._attempt = attempt
        if (account := attempt.account) is None:
            self.show_rows([], [])
            return
        table = account.table
        self._above = above = [*table.titles, *([(table.header_row, list(table.header))] if table.header_row else [])]
        asked = frozenset(attempt.fault.rows if isinstance(attempt.fault, Question) else ())

        def text(line: int, place: int) -> str:
            column, index = place - len(_OWN_COLUMNS), line - len(above)
            if column >= 0:
                return str(table.columns[column][index] if index >= 0 else [*above[line][1], *[""] * place][column])
            number = self._number(line)
            if place == 0:
                return str(number)
            if index < 0:
                return "Header" if number == table.header_row else "Title"
            if number in account.passed_over:
                return shortened(f"Passed over: {account.passed_over[number]}", 40)
            return "?" if number in asked else _read_as(attempt, number)

        def tone(line: int, place: int) -> str:
            number = self._number(line)
            if line < len(above) or number in account.passed_over:
                return "ink" if number == table.header_row else "muted"
            is_read = account.roles.get(place - len(_OWN_COLUMNS)) in ("result", "size")
            return "accent" if number in asked else "null" if is_read else ""

        assert isinstance(self.content, _SheetModel)
        self.content.tone = tone
        roles = [f"{self._role_name(account, column)} ▾" for column in range(len(table.columns))]
        self.content.show(len(above) + len(table.row_numbers), [*_OWN_COLUMNS, *roles], text)
        self.fit_columns()
        if account.results and not self.currentIndex().isValid():
            self.scrollTo(self.content.index(0, account.results[0] + len(_OWN_COLUMNS)))

    def _number(self, line: int) -> int:
        assert self._attempt and self._attempt.account
        above = self._above
        return above[line][0] if line < len(above) else self._attempt.account.table.row_numbers[line - len(above)]

    def _result_names(self) -> tuple[str, ...]:
        assert self._attempt
        names = self._attempt.expected.names
        return tuple(shortened(name, 24) for name in (names[:1] if self._attempt.answers.several else names))

    def _role_name(self, account: Account, column: int) -> str:
        role, names = account.roles.get(column), self._result_names()
        if role == "result":
            return names[min(account.results.index(column), len(names) - 1)]
        return "Chooses rows" if role == "condition" else _ROLES[role if role in _ROLES else None]

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        self._offer_here(self.currentIndex().column())

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Space:
            self._offer_here(self.currentIndex().column())
        else:
            super().keyPressEvent(event)

    def _offer_here(self, place: int) -> None:
        self._offer(self.viewport().mapToGlobal(self.visualRect(self.currentIndex()).bottomLeft()), place)

    def _offer(self, position: QPoint, place: int) -> None:
        """The roles of a column of the file, or else those of the selected rows."""
        if self._attempt is None or self._attempt.account is None:
            return
        self.menu.clear()
        if place >= len(_OWN_COLUMNS):
            self._add_column_roles(self._attempt, self._attempt.account, place - len(_OWN_COLUMNS))
        elif not self.selectionModel().selection().isEmpty():
            self._add_row_roles(self._attempt.answers, self._attempt.account)
        self.menu.popup(position)

    def _add(self, menu: QMenu, text: str, change: Callable[..., Answers], *arguments: object) -> None:
        menu.addAction(literal(text), lambda: self.changed.emit(change(*arguments)))

    def _add_column_roles(self, attempt: Attempt, account: Account, column: int) -> None:
        about, expected = (attempt.answers, account, column), attempt.expected
        for position, name in enumerate(self._result_names()):
            self._add(self.menu, name, answering.with_result, *about, position, min(expected.count))
        for role, name in _ROLES.items():
            if role != "size" or expected.may_be_grouped:
                self._add(self.menu, name, answering.with_role, *about, role)
        values = self.menu.addMenu("Only the rows with")
        for value in islice(dict.fromkeys(filter(None, account.table.columns[column])), _MOST_VALUES):
            self._add(values, shortened(value, 40), answering.with_condition, *about, value)

    def _add_row_roles(self, answers: Answers, account: Account) -> None:
        chosen, table, above = self.selectionModel().selection().first(), account.table, len(self._above)
        if numbers := table.row_numbers[max(chosen.top() - above, 0) : max(chosen.bottom() + 1 - above, 0)]:
            self._add(self.menu, "Read as data", answering.with_rows, answers, table, numbers, True)
            self._add(self.menu, "Pass over", answering.with_rows, answers, table, numbers, False)
            others = sorted(set(table.row_numbers) - set(numbers))
            if others:
                self._add(self.menu, "Pass over all other rows", answering.with_rows, answers, table, others, False)
        if (number := self._number(chosen.top())) == table.header_row:
            self._add(self.menu, "Read the header as data", answering.with_answer, answers, "header", "no")
        else:
            self._add(self.menu, f"Row {number} is the header", answering.with_answer, answers, "header", str(number))


def _read_as(attempt: Attempt, number: int) -> str:
    """The entries that came from a row."""
    for lot in attempt.imported.lots if attempt.imported else ():
        if indices := range(bisect_left(lot.row_numbers, number), bisect_right(lot.row_numbers, number)):
            return local(shortened("; ".join(lot.entries.describe(attempt.request.spec, each) for each in indices), 40))
    return ""
