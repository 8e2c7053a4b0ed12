"""The main window: it puts the views together, and holds no logic of theirs."""

from PySide6.QtCore import QByteArray, QEvent, QSize, Qt, QTimer, Signal
from PySide6.QtGui import QCloseEvent, QIcon, QPaintEvent
from PySide6.QtWidgets import QMainWindow, QSplitter, QStackedWidget, QTabWidget

from seqgui.assets import RESOURCES
from seqgui.shell.advice import AdviceBar
from seqgui.shell.announcements import Announcements
from seqgui.shell.approval import ApprovalBar
from seqgui.shell.file_commands import FileCommands
from seqgui.shell.menus import Menus
from seqgui.shell.recovery import Recovery
from seqgui.shell.start_page import StartPage
from seqgui.shell.storage import settings
from seqgui.shell.toolbar import Toolbar
from seqgui.shell.verdict import Verdict
from seqgui.state.analysis import Analysis
from seqgui.state.document import Document
from seqgui.state.jobs import PAUSE_WORKERS, Jobs
from seqgui.tabs.compare import CompareTab
from seqgui.tabs.curves import CurvesTab
from seqgui.tabs.inspection.tab import InspectionTab
from seqgui.tabs.limits import LimitsTab
from seqgui.tabs.lots.tab import LotsTab
from seqgui.tabs.rates import RatesTab
from seqgui.tabs.rebalance.tab import TruncationTab
from seqgui.tabs.rectifying import RectifyingTab
from seqgui.tabs.saving import SavingTab
from seqgui.tabs.tab import Tab
from seqgui.tabs.theory import TheoryTab
from seqgui.widgets import style
from seqgui.widgets.layouts import boxed, column, row
from seqgui.wizard.pages import FIRST_PLAN
from seqgui.wizard.wizard import Wizard

_LEAST_PAGE_LINES, _LEAST_PAGE_LETTERS = 29, 108
"""Room for two charts, one above the other, and for the five cards in one row."""
_FRAME = QSize(16, 48)
"""Room for the title bar and the borders, whose size is not known until the window is shown."""


class MainWindow(QMainWindow):
    began = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.setWindowIcon(QIcon(str(RESOURCES / "icon.svg")))
        self.document = Document(FIRST_PLAN, self)
        self.jobs = Jobs(self)
        self.analysis = analysis = Analysis(self.document, self.jobs, self)
        self.recovery = Recovery(self.document, self)
        self.files = FileCommands(self, self.document, self.recovery)

        self.wizard = Wizard(analysis)
        self.verdict, self.advice = Verdict(analysis), AdviceBar(analysis)
        self.approval = ApprovalBar(analysis, self.files.save)
        self.notice = Announcements(self.document, self.files, self.approval)
        self.curves, self.truncation = CurvesTab(analysis), TruncationTab(analysis)
        self.limits, self.rates = LimitsTab(analysis), RatesTab(analysis)
        self.inspection, self.lots = InspectionTab(analysis), LotsTab(analysis)
        self.compare, self.rectifying, self.theory = CompareTab(analysis), RectifyingTab(analysis), TheoryTab(analysis)
        self.saving = SavingTab(analysis)
        self._pages: list[Tab] = [self.curves, self.truncation, self.limits, self.inspection, self.lots]
        self._pages += [self.compare, self.rates, self.rectifying, self.theory, self.saving]
        self.tabs = QTabWidget()
        self.tabs.tabBar().setFocusPolicy(Qt.FocusPolicy.TabFocus)
        for page in self._pages:
            self.tabs.addTab(page, page.title)
        self._splitter = QSplitter(childrenCollapsible=False)
        self._splitter.addWidget(self.wizard)
        self.tabs.tabBar().setStyleSheet(style.TAB_BAR)
        self.tabs.tabBar().setDrawBase(False)
        pages, metrics = row(self.tabs), self.fontMetrics()
        pages.addStrut(_LEAST_PAGE_LINES * metrics.height())
        centre = column(
            self.verdict, row((self.advice, 1), self.approval), self.notice, (pages, 1), margin=6, spacing=4
        )
        centre.addStrut(_LEAST_PAGE_LETTERS * metrics.horizontalAdvance("n"))
        self._splitter.addWidget(boxed(centre))
        self._splitter.setStretchFactor(1, 1)
        self.start = StartPage(self.files)
        self.start.left.connect(self._show_plan)
        self._has_plan = False
        self._screens = QStackedWidget()
        self._screens.addWidget(self._splitter)
        self._screens.addWidget(self.start)
        self.setCentralWidget(self._screens)

        self.menus = Menus(self, self.document, self.files, self.tabs, self.inspection.in_hand)
        self.toolbar = Toolbar(analysis, self.menus, self.tabs, self.inspection)
        self.addToolBar(self.toolbar)
        self._connect_views()
        self._restore_layout()
        self._follow_document()
        self._painted = False

    def _connect_views(self) -> None:
        self.inspection.record_asked.connect(self.menus.documents["record"].trigger)
        self.saving.report_asked.connect(self.menus.documents["equivalence"].trigger)
        self.saving.measuring_asked.connect(self.wizard.measure_instead)
        self.wizard.noted.connect(self.notice.announce)
        self.wizard.present.arrived.connect(self._show_saving)
        self.inspection.show_asked.connect(lambda: self.tabs.setCurrentWidget(self.inspection))
        self.menus.approve.triggered.connect(self.approval.ask_to_approve)
        self.menus.revise.triggered.connect(self.approval.ask_to_revise)
        self.document.lock_changed.connect(self._follow_lock)
        self.analysis.freshness_changed.connect(self._show_advice)
        self.lots.document_asked.connect(lambda kind: self.menus.documents[kind].trigger())
        self.lots.list.open_asked.connect(self.inspection.open_lot)
        self.lots.list.rename_asked.connect(self.inspection.rename_lot)
        self.lots.list.void_asked.connect(self.inspection.void_lot)
        self.menus.new.triggered.connect(self.show_start)
        self.document.changed.connect(self._follow_document)
        self.document.state_changed.connect(self._show_title)
        self.document.opened.connect(self._greet)
        self.jobs.refused.connect(self.notice.announce)

    def event(self, event: QEvent) -> bool:
        if event.type() == QEvent.Type.ApplicationPaletteChange:
            QTimer.singleShot(0, self, lambda: style.follow_palette(self))
        if event.type() != QEvent.Type.UpdateRequest:
            return super().event(event)
        with PAUSE_WORKERS:
            return super().event(event)

    def paintEvent(self, event: QPaintEvent) -> None:
        """Work begins once the window is up, since a worker's first imports would hold it back."""
        super().paintEvent(event)
        if not self._painted:
            self._painted = True
            QTimer.singleShot(0, self, self._begin)

    def _begin(self) -> None:
        self.analysis.update()
        self.began.emit()

    def _follow_document(self) -> None:
        if self.tabs.currentWidget() is self.saving and not self.saving.serves(self.document.spec):
            self.tabs.setCurrentWidget(self.curves)
        for index, page in enumerate(self._pages):
            is_withheld = page is self.truncation and self.document.is_locked
            self.tabs.setTabVisible(index, page.serves(self.document.spec) and not is_withheld)
        self.menus.follow_tabs()
        self._show_title()

    def start_from_today(self) -> None:
        """Opens the way from the plant's present plan to one that inspects less."""
        self._show_plan()
        self.wizard.start_from_today()

    def _show_saving(self) -> None:
        if self.tabs.currentWidget() is self.curves:
            self.tabs.setCurrentWidget(self.saving)

    def _show_advice(self) -> None:
        """An approved plan needs none, but for the button that resumes a stopped calculation."""
        self.advice.setVisible(self.analysis.stopped or not self.document.is_locked)

    def _follow_lock(self) -> None:
        is_locked = self.document.is_locked
        for part in (self.wizard, self.verdict):
            part.setVisible(not is_locked)
        self._show_advice()
        self._follow_document()
        if is_locked:
            self.tabs.setCurrentWidget(self.inspection)
            self.inspection.take_focus()

    def show_start(self) -> None:
        self.document.about_to_read.emit()
        self.start.back.setVisible(self._has_plan)
        self._screens.setCurrentWidget(self.start)
        self.menus.set_plan_in_view(False)
        self.toolbar.hide()
        self._show_title()

    def _show_plan(self) -> None:
        self._has_plan = True
        self._screens.setCurrentWidget(self._splitter)
        self.menus.set_plan_in_view(True)
        self.toolbar.show()
        self._show_title()

    def _greet(self) -> None:
        if self._screens.currentWidget() is self.start:
            self.tabs.setCurrentWidget(self.curves)
            self.wizard.verticalScrollBar().setValue(0)
        self._show_plan()
        if self.document.runs:
            self.tabs.setCurrentWidget(self.inspection)
        elif self.saving.serves(self.document.spec):
            self.tabs.setTabVisible(self.tabs.indexOf(self.saving), True)
            self.tabs.setCurrentWidget(self.saving)
            QTimer.singleShot(0, self, self.wizard.present.take_focus)

    def _show_title(self) -> None:
        is_bare = self._screens.currentWidget() is self.start and not self._has_plan
        self.setWindowTitle("SeqGUI[*]" if is_bare else f"{self.files.name.replace('[*]', '')}[*] – SeqGUI")
        self.setWindowModified(self.document.modified)

    def _restore_layout(self) -> None:
        self.resize((self.screen().availableSize() - _FRAME).boundedTo(QSize(1366, 800)))
        self._splitter.setSizes([self.wizard.minimumWidth(), 1000])
        for name, restore in (("geometry", self.restoreGeometry), ("splitter", self._splitter.restoreState)):
            if isinstance(state := settings().value(name), QByteArray):
                restore(state)

    def closeEvent(self, event: QCloseEvent) -> None:
        if not self.files.may_discard():
            event.ignore()
            return
        settings().setValue("geometry", self.saveGeometry())
        if not self.wizard.isHidden():
            settings().setValue("splitter", self._splitter.saveState())
        self.jobs.shut_down()
        self.files.autosave.close()
        if self.menus.help_window:
            self.menus.help_window.close()
        self.recovery.close()
        event.accept()
