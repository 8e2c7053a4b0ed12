"""A lot's entries, and the changes made to them."""

from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QAbstractItemView, QTabWidget

from seqgui.presentation import run_wording
from seqgui.state.run_tracker import RunStatus
from seqgui.widgets import style
from seqgui.widgets.numbers import local
from seqgui.widgets.tables import TextTable


class RunLog(QTabWidget):
    def __init__(self) -> None:
        super().__init__(documentMode=True)
        self.entries, self.corrections = TextTable("Entries"), TextTable("Corrections")
        self.entries.setSelectionMode(QAbstractItemView.SelectionMode.SingleSelection)
        self.addTab(self.entries, "Entries")
        self.addTab(self.corrections, "Corrections")
        self.tabBar().setStyleSheet(style.TAB_BAR)
        self._rows_shown = self._row_in_view = 0

    @property
    def selected(self) -> int | None:
        chosen = self.entries.selectionModel().selectedIndexes()
        return chosen[0].row() if chosen else None

    def resizeEvent(self, event: QResizeEvent) -> None:
        """A banner that grows by a line must not push the newest entry out of view."""
        super().resizeEvent(event)
        if self.selected is None:
            self._scroll()

    def _scroll(self) -> None:
        table = self.entries
        table.doItemsLayout()  # or the scroll bar still has the range of the shorter list
        table.scrollTo(table.content.index(self._row_in_view, 0), QAbstractItemView.ScrollHint.PositionAtBottom)

    def empty(self) -> None:
        self._rows_shown = 0
        for table in (self.entries, self.corrections):
            table.show_rows([], [])
        self.setTabText(1, "Corrections")

    def show_status(self, status: RunStatus) -> None:
        run, used, table = status.run, len(status.sample.used), self.entries
        table.content.show(
            len(run.entries),
            run_wording.entry_headings(run),
            lambda line, place: local(run_wording.entry_row(run, line, used)[place]),
        )
        if len(run.entries) != self._rows_shown:
            self._rows_shown, self._row_in_view = len(run.entries), min(used + 1, len(run.entries) - 1)
            self._scroll()
        table.fit_columns()
        self.corrections.show_rows(run_wording.CORRECTION_HEADINGS[:2], status.corrections)
        self.corrections.wrap_last_column()
        self.setTabText(1, f"Corrections ({len(run.corrections)})")
