"""The documents in the File menu."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtGui import QAction
from PySide6.QtPrintSupport import QPrinter, QPrintPreviewDialog
from PySide6.QtWidgets import QToolBar, QWidget

from engine import InputError
from engine.book import Book
from engine.inspection.run import Run
from seqgui.jobs import Token
from seqgui.report import pages
from seqgui.report.blocks import Paper
from seqgui.report.plan_report import plan_report
from seqgui.report.record import inspection_record, whole_book
from seqgui.report.sheet import inspection_sheet
from seqgui.report.typesetter import screen_resolution
from seqgui.widgets import dialogs


def save_pdf(parent: QWidget, paper: Paper, folder: Path, printer: QPrinter | None = None) -> None:
    suggestion = folder / dialogs.file_name(" - ".join(filter(None, (paper.kind, paper.lot, paper.title))), ".pdf")
    if path := dialogs.file_to_save(parent, "Save as PDF", suggestion, "PDF document"):
        try:
            pages.write_pdf(paper, path, printer.pageLayout() if printer else pages.page_layout(pages.usual_paper()))
        except InputError as error:
            dialogs.tell(parent, str(error))


def preview(window: QWidget, build: Callable[[Token], Paper], folder: Path) -> None:
    if (paper := dialogs.attempt(window, "Preparing the document", build)) is None:
        return
    printer = QPrinter()
    printer.setResolution(screen_resolution())
    printer.setPageLayout(pages.page_layout(pages.usual_paper()))
    printer.setDocName(f"{paper.kind}: {paper.title}")
    dialog = QPrintPreviewDialog(printer, window)
    dialog.setWindowTitle(paper.kind)
    dialog.paintRequested.connect(lambda device: pages.paint_pages(paper, device))
    if toolbar := dialog.findChild(QToolBar):
        action = QAction("Save as PDF…", dialog)
        action.triggered.connect(lambda: save_pdf(dialog, paper, folder, printer))
        toolbar.insertAction(toolbar.actions()[0], action)
    dialog.resize(min(window.width(), 940), window.height())
    dialog.exec()
    dialog.deleteLater()


def preview_report(window: QWidget, book: Book, folder: Path) -> None:
    preview(window, lambda token: plan_report(book.spec, token), folder)


def preview_sheet(window: QWidget, book: Book, folder: Path) -> None:
    preview(window, lambda token: inspection_sheet(book.spec, token), folder)


def preview_record(window: QWidget, book: Book, run: Run, confidence: float, folder: Path) -> None:
    if run.log:
        preview(window, lambda token: inspection_record(book, run, confidence, token), folder)
    else:
        dialogs.tell(
            window, "There is no run to record yet. Enter results on the Inspection tab, or choose a run there."
        )


def save_workbook(window: QWidget, book: Book, confidence: float, folder: Path) -> None:
    if path := dialogs.file_to_save(
        window, "Save a workbook", folder / dialogs.file_name(book.spec.title, ".xlsx"), "Excel workbook"
    ):

        def write(token: Token) -> None:
            from seqgui.report.workbook import write_workbook

            write_workbook(whole_book(book, confidence, token), path)

        dialogs.attempt(window, "Writing the workbook", write)
