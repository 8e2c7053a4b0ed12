"""Help → Verify installation."""

from pathlib import Path

from PySide6.QtWidgets import QAbstractItemView, QDialog, QWidget

from engine.validation import verify
from engine.validation.check import Check
from seqgui.documents.checks import FIGURE_HEADINGS, check_row, figure_row, verdict_of, verification
from seqgui.shell.printing import save_pdf
from seqgui.state.jobs import Jobs, ProgressToken
from seqgui.widgets.activity import Activity
from seqgui.widgets.layouts import button, column, row
from seqgui.widgets.tables import TextTable
from seqgui.widgets.text import Text


class VerifyDialog(QDialog):
    def __init__(self, parent: QWidget, folder: Path) -> None:
        super().__init__(parent)
        self.setWindowTitle("Verify installation")
        self._checks: list[Check] = []
        self.jobs = Jobs(self)
        self.verdict = Text("Recomputing the published tables on this machine…", bold=True)
        self.tables, self.figures = TextTable("Tables"), TextTable("Expected against computed")
        self.tables.setSelectionMode(QAbstractItemView.SelectionMode.SingleSelection)
        self.tables.selectionModel().currentRowChanged.connect(lambda index: self._show_figures(index.row()))
        self.save = button("Save report…", lambda: save_pdf(self, verification(self._checks), folder))
        self.save.setEnabled(False)
        activity = Activity(self.jobs, self.reject)
        self.setLayout(
            column(
                self.verdict,
                self.tables,
                self.figures,
                row(activity, None, self.save, button("Close", self.reject)),
                margin=10,
            )
        )
        self.resize(820, 640)
        self.jobs.start("verify", _verify, self._take, "Verifying")

    def _take(self, found: tuple[list[Check], bool]) -> None:
        self._checks, finished = found
        self.tables.show_rows(["Table", "Figures", "Result"], [check_row(each) for each in self._checks])
        self.tables.fit_columns()
        if finished:
            failed = [index for index, each in enumerate(self._checks) if not each.passed]
            self.verdict.say(verdict_of(self._checks), "missed" if failed else "met")
            self.tables.selectRow(failed[0] if failed else 0)
            self.save.setEnabled(True)

    def _show_figures(self, index: int) -> None:
        if 0 <= index < len(self._checks):
            self.figures.show_rows(FIGURE_HEADINGS, [figure_row(each) for each in self._checks[index].figures])
            self.figures.fit_columns()

    def done(self, result: int) -> None:
        self.jobs.shut_down()
        super().done(result)


def _verify(token: ProgressToken) -> tuple[list[Check], bool]:
    checks: list[Check] = []
    for check in verify(token):
        checks = [*checks, check]
        token.publish((checks, False))
    return checks, True
