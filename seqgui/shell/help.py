"""The offline help. A widget names its page in the property "help"."""

from PySide6.QtCore import Qt, QUrl
from PySide6.QtWidgets import QDialog, QListWidget, QListWidgetItem, QTextBrowser, QWidget

from seqgui.assets import RESOURCES
from seqgui.widgets.layouts import row

PAGES = (
    "start",
    "standard",
    "models",
    "limits",
    "hypotheses",
    "risks",
    "methods",
    "curves",
    "rebalance",
    "unknown-rates",
    "approval",
    "inspection",
    "lots",
    "studies",
    "documents",
    "examples",
    "terms",
)


def page_for(widget: QWidget | None) -> str | None:
    while widget is not None and not widget.property("help"):
        widget = widget.parentWidget()
    return widget.property("help") if widget else None


class HelpWindow(QDialog):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("SeqGUI help")
        self.browser, self._contents = QTextBrowser(), QListWidget()
        self.browser.setOpenLinks(False)
        self.browser.document().setDocumentMargin(14)
        self.browser.anchorClicked.connect(self._follow)
        self._texts = [(RESOURCES / "help" / f"{page}.md").read_text(encoding="utf-8") for page in PAGES]
        for text in self._texts:
            QListWidgetItem(text.splitlines()[0].removeprefix("# "), self._contents)
        self._contents.setFixedWidth(self._contents.sizeHintForColumn(0) + 24)
        self._contents.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self._contents.currentRowChanged.connect(lambda index: self.browser.setMarkdown(self._texts[index]))
        self.setLayout(row(self._contents, self.browser, margin=6))
        self.resize(860, 580)

    def show_page(self, page: str) -> None:
        self._contents.setCurrentRow(PAGES.index(page))
        self.show()
        self.raise_()
        self.activateWindow()

    def _follow(self, link: QUrl) -> None:
        self.show_page(link.path().removesuffix(".md"))
