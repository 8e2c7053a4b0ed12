"""The Lots tab."""

from dataclasses import dataclass

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtGui import QKeySequence, QShortcut, QShowEvent
from PySide6.QtWidgets import QLineEdit, QSplitter, QStackedWidget, QTabBar

from engine.records.history import history
from engine.records.plan_file import PlanFile
from engine.records.severity import Switching
from engine.support.progress import Progress, part
from seqgui.presentation import rematch_wording
from seqgui.presentation.dates import Period
from seqgui.presentation.history_wording import HistorySummary
from seqgui.presentation.lot_table import LotTable
from seqgui.state.analysis import Analysis
from seqgui.tabs.lots.lot_list import LotList
from seqgui.tabs.lots.period import PeriodChoice
from seqgui.tabs.lots.rematch import Rematch
from seqgui.tabs.lots.severity_bar import SeverityBar
from seqgui.tabs.lots.summary import Summary
from seqgui.tabs.tab import Tab
from seqgui.widgets import dialogs
from seqgui.widgets.fields import TextField
from seqgui.widgets.layouts import boxed, button, column, row
from seqgui.widgets.text import Text, shortened

_NO_LOTS = (
    "No lot has been inspected yet.\nEach one that you enter on the Inspection tab is listed here, with its verdict."
)


@dataclass(frozen=True)
class _Review:
    table: LotTable
    summary: HistorySummary
    switching: Switching | None
    offer: rematch_wording.RematchOffer | None


def _review(plan_file: PlanFile, period: Period, progress: Progress) -> _Review:
    found = history(plan_file, part(progress, 0, 0.4)).between(*period)
    table = LotTable.of(found)
    progress(0.8)
    return _Review(table, HistorySummary.of(found, period), found.switching, rematch_wording.offer(found))


class LotsTab(Tab):
    """The period bears on everything but the severity. The search and the filter bear on the table alone, since the
    rate of only the rejected lots would mean nothing."""

    title = "Lots"
    help_page = "lots"
    document_asked = Signal(str)

    def __init__(self, analysis: Analysis) -> None:
        document = analysis.document
        super().__init__(analysis)
        self._shown_period: Period | None = None
        """None while what is shown is behind the document."""
        self.part, self.supplier, self.period = TextField(), TextField(), PeriodChoice()
        for field, name in ((self.part, "Part"), (self.supplier, "Supplier")):
            field.setAccessibleName(name)
            field.setPlaceholderText("Name or number")
            field.editingFinished.connect(self._describe)
        self.period.changed.connect(self.refresh)
        self.report = button(
            "Supplier report…", lambda: self.document_asked.emit("supplier"), "One page on this period's lots."
        )
        self.workbook = button(
            "Workbook…", lambda: self.document_asked.emit("workbook"), "This period's lots and entries, for Excel."
        )
        self.severity, self.list = SeverityBar(document), LotList()
        self.summary, self.rematch = Summary(), Rematch(document)
        self.message = Text(tone="muted", wrap=True)
        self.message.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self._lots = QSplitter(childrenCollapsible=False, handleWidth=10)
        self._lots.addWidget(self.list)
        self._lots.addWidget(boxed(column((self.summary, 1), self.rematch, spacing=4)))
        self._lots.setSizes([6400, 3600])
        self._body = QStackedWidget()
        self._body.addWidget(self.message)
        self._body.addWidget(self._lots)
        names = Text("Part"), (self.part, 1), Text("Supplier"), (self.supplier, 1)
        self.setLayout(
            column(row(*names, self.period, self.report, self.workbook), self.severity, (self._body, 1), margin=6)
        )

        QShortcut(QKeySequence.StandardKey.Find, self, self._find)
        document.runs_changed.connect(self._outdate)
        document.changed.connect(self._outdate)
        document.about_to_read.connect(self._describe)
        document.opened.connect(self._forget)
        self._forget()

    def showEvent(self, event: QShowEvent) -> None:
        """Qt would give the keys, and a scanner's, to the part's name. Arrow keys in the tab bar go on working."""
        super().showEvent(event)
        if not (event.spontaneous() or isinstance(self.window().focusWidget(), QTabBar)):
            QTimer.singleShot(0, self, self.take_focus)

    def take_focus(self) -> None:
        """The table has the keys as soon as it is there."""
        if self.isVisible():
            (self.list.table if self._body.currentWidget() is self._lots else self.message).setFocus()

    def takes_undo(self) -> bool:
        """Ctrl+Z in one of its fields must not change the plan."""
        focused = self.window().focusWidget()
        if isinstance(focused, QLineEdit) and self.isAncestorOf(focused):
            focused.undo()
            return True
        return False

    def _find(self) -> None:
        self.list.search.setFocus()
        self.list.search.selectAll()

    def _update_dimmer(self) -> None:
        """The lots do not wait for the design."""
        self.dimmer.follow(False, self._is_computing and self._body.currentWidget() is self._lots)

    def _outdate(self) -> None:
        self._shown_period = None
        self.analysis.jobs.cancel(self.title)
        self._refresh_if_shown()

    def _forget(self) -> None:
        for field in (self.part, self.supplier):
            field.setModified(False)
        self.period.reset()
        self.list.reset()
        self.severity.hide()
        self._say("Reading the lots…" if self.document.runs else _NO_LOTS)

    def _say(self, text: str) -> None:
        self.message.setText(text)
        self._body.setCurrentWidget(self.message)

    def _describe(self) -> None:
        """Only from a field that was typed in: the other may be behind the file, which another window can change."""
        for name, field in (("part", self.part), ("supplier", self.supplier)):
            if field.isModified():
                field.setModified(False)
                text, was = field.text().strip(), getattr(self.document.plan_file, name)
                if text != was and self._may_replace(name, was, text):
                    plan_file = self.document.plan_file
                    self.document.describe(**{"part": plan_file.part, "supplier": plan_file.supplier, name: text})
                else:
                    field.load(was)

    def _may_replace(self, name: str, was: str, text: str) -> bool:
        if not (was and self.document.runs):
            return True
        question = (
            f"Change the {name} from “{shortened(was, 60)}” to “{shortened(text, 60)}”, for the lots so far too? "
            f"Another {name}'s lots belong in a file of their own."
        )
        return bool(dialogs.ask(self, question, f"Change the {name}", cautious=True))

    def refresh(self) -> None:
        plan_file, period = self.document.plan_file, self.period.period
        for field, text in ((self.part, plan_file.part), (self.supplier, plan_file.supplier)):
            if not field.isModified():
                field.load(text)
        for control in (self.period, self.report, self.workbook):
            control.setEnabled(bool(plan_file.runs))
        if period != self._shown_period:
            self._shown_period = None
            self.compute(lambda token: _review(plan_file, period, token), self._show_review)

    def _show_review(self, review: _Review) -> None:
        self._shown_period = self.period.period
        self.severity.show_switching(review.switching)
        if not review.table.rows:
            self._say(f"No lot began in this period: {self.period.period}." if self.document.runs else _NO_LOTS)
            return
        had_focus = self.window().focusWidget() is self.message
        self._body.setCurrentWidget(self._lots)
        if had_focus:
            self.list.table.setFocus()
        self.list.show_lots(review.table)
        self.summary.show_summary(review.summary)
        self.rematch.show_offer(review.offer)
