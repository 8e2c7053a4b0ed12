"""What the lots show together: three figures, the rate over time, the kinds of defect and the changes of severity."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QSizePolicy, QTabWidget, QWidget

from seqgui.charts.pane import ChartPane
from seqgui.presentation import history_wording
from seqgui.presentation.history_wording import Figure, HistorySummary
from seqgui.widgets import style
from seqgui.widgets.layouts import column, row
from seqgui.widgets.numbers import local
from seqgui.widgets.tables import TextTable
from seqgui.widgets.text import Text, shortened, tip


class FigureView(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self._labels = Text(tone="muted", wrap=True), Text(scale=1.6, bold=True), Text(wrap=True)
        self._labels[2].setAlignment(Qt.AlignmentFlag.AlignTop)
        self.setLayout(column(*self._labels, None, spacing=0))

    def fill(self, figure: Figure | None) -> None:
        self.setVisible(figure is not None)
        if figure:
            for label, text in zip(self._labels, figure, strict=False):
                label.setText(local(shortened(text, 60)))
            self.setToolTip(tip(local(figure.explanation)))

    @property
    def text(self) -> str:
        return " ".join(label.text() for label in self._labels)


class Summary(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.accepted, self.pooled, self.inspected = figures = FigureView(), FigureView(), FigureView()
        self.caveat = Text(tone="muted", wrap=True)
        self.chart = ChartPane("Lots over time")
        self.defects, self.changes = TextTable("Kinds of defect"), TextTable("Changes of severity")
        self.pages = QTabWidget(documentMode=True)
        self.pages.tabBar().setStyleSheet(style.TAB_BAR)
        self.pages.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Expanding)
        for page, title in ((self.chart, "Over time"), (self.defects, "Kinds of defect"), (self.changes, "Severity")):
            self.pages.addTab(page, title)
        self.setLayout(
            column(row(*((each, 1) for each in figures), spacing=12), self.caveat, (self.pages, 1), spacing=4)
        )

    def show_summary(self, found: HistorySummary) -> None:
        self.accepted.fill(found.accepted)
        self.pooled.fill(found.pooled)
        self.inspected.fill(found.inspected)
        self.caveat.setText(local(f"{found.left_out} {found.caveat}".strip()))
        self.caveat.setVisible(bool(self.caveat.text()))
        self.chart.show_chart(found.chart)
        defects = [[kind, *map(local, numbers)] for kind, *numbers in found.defects]
        self.defects.show_rows(history_wording.DEFECT_HEADINGS, defects)
        self.changes.show_rows(history_wording.CHANGE_HEADINGS, found.changes[::-1])
        self.changes.wrap_last_column()
        for page, is_shown in ((self.chart, found.chart), (self.defects, found.defects), (self.changes, found.changes)):
            self.pages.setTabVisible(self.pages.indexOf(page), bool(is_shown))
        self.pages.tabBar().setVisible(bool(found.defects or found.changes))
