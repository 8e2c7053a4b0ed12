"""The documents in the File menu."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from PySide6.QtGui import QAction
from PySide6.QtPrintSupport import QPrinter, QPrintPreviewDialog
from PySide6.QtWidgets import QToolBar, QWidget

from engine import InputError
from engine.records.plan_file import PlanFile
from engine.records.run import Run
from seqgui.documents import pages
from seqgui.documents.blocks import Report
from seqgui.documents.equivalence import equivalence_report
from seqgui.documents.plan_report import plan_report
from seqgui.documents.record import inspection_record
from seqgui.documents.sheet import inspection_sheet, make_sheet
from seqgui.documents.supplier import supplier_report
from seqgui.documents.typesetter import screen_resolution
from seqgui.presentation.dates import Period
from seqgui.state.document import Document
from seqgui.state.jobs import ProgressToken
from seqgui.widgets import dialogs
from seqgui.widgets.numbers import local
from seqgui.widgets.text import Text

_ADOPT = "Adopt the sheet's rule"
_IF_OPEN = "Adopt the sheet's rule, so that the program decides as the sheet does?", _ADOPT, "Keep my plan"
_IF_LOCKED = "The approval does not cover the sheet's rule. To adopt it, revise the plan first.", "Show the sheet"


def save_pdf(parent: QWidget, report: Report, folder: Path, printer: QPrinter | None = None) -> None:
    suggestion = folder / dialogs.file_name(" - ".join(filter(None, (report.kind, report.lot, report.title))), ".pdf")
    if path := dialogs.file_to_save(parent, "Save as PDF", suggestion, "PDF document"):
        try:
            pages.write_pdf(report, path, printer.pageLayout() if printer else pages.page_layout(pages.usual_paper()))
        except InputError as error:
            dialogs.tell(parent, str(error))


def _paint(report: Report, printer: QPrinter, warning: Text) -> None:
    warning.setText(pages.paint_pages(report, printer))
    warning.setVisible(bool(warning.text()))


def preview(window: QWidget, build: Callable[[ProgressToken], Report], folder: Path) -> None:
    if report := dialogs.attempt(window, "Preparing the document", build):
        _show(window, report, folder)


def _show(window: QWidget, report: Report, folder: Path) -> None:
    printer = QPrinter()
    printer.setResolution(screen_resolution())
    printer.setPageLayout(pages.page_layout(pages.usual_paper()))
    printer.setDocName(f"{report.kind}: {report.title}")
    dialog = QPrintPreviewDialog(printer, window)
    dialog.setWindowTitle(report.kind)
    warning = Text(tone="missed", wrap=True)
    dialog.paintRequested.connect(lambda device: _paint(report, device, warning))
    if layout := dialog.layout():
        layout.addWidget(warning)
    if toolbar := dialog.findChild(QToolBar):
        action = QAction("Save as PDF…", dialog)
        action.triggered.connect(lambda: save_pdf(dialog, report, folder, printer))
        toolbar.insertAction(toolbar.actions()[0], action)
    dialog.resize(min(window.width(), 940), window.height())
    dialog.exec()
    dialog.deleteLater()


def preview_report(window: QWidget, plan_file: PlanFile, folder: Path) -> None:
    preview(window, lambda token: plan_report(plan_file.spec, token, plan_file.scheme), folder)


def preview_sheet(window: QWidget, document: Document, folder: Path) -> None:
    """A rule made for paper is offered as the plan's own, so that the sheet and the program decide alike."""
    spec, scheme = document.resolved_spec, document.scheme
    if (sheet := dialogs.attempt(window, "Preparing the sheet", lambda token: make_sheet(spec, token, scheme))) is None:
        return
    if rule := sheet.stand_in:
        question, *answers = _IF_LOCKED if document.is_locked else _IF_OPEN
        if (answer := dialogs.ask(window, f"{local(sheet.difference)}\n\n{question}", *answers)) is None:
            return
        if answer == _ADOPT:
            document.start_from(replace(document.plan_file, spec=rule), "adopt the sheet's rule")
            preview(window, lambda token: inspection_sheet(rule, token), folder)
            return
    _show(window, sheet.report, folder)


def preview_equivalence(window: QWidget, plan_file: PlanFile, folder: Path) -> None:
    preview(window, lambda token: equivalence_report(plan_file, token), folder)


def preview_record(window: QWidget, plan_file: PlanFile, run: Run, confidence: float | None, folder: Path) -> None:
    if run.packed_log:
        preview(window, lambda token: inspection_record(plan_file, run, confidence, token), folder)
    else:
        dialogs.tell(
            window, "There is no run to record yet. Enter results on the Inspection tab, or choose a run there."
        )


def preview_supplier(window: QWidget, plan_file: PlanFile, period: Period, folder: Path) -> None:
    preview(window, lambda token: supplier_report(plan_file, period, token), folder)


def save_workbook(window: QWidget, plan_file: PlanFile, period: Period, folder: Path) -> None:
    if path := dialogs.file_to_save(
        window, "Save a workbook", folder / dialogs.file_name(plan_file.spec.title, ".xlsx"), "Excel workbook"
    ):

        def write(token: ProgressToken) -> str:
            from seqgui.documents.lot_sheets import write_lots_workbook

            return write_lots_workbook(plan_file, period, path, token)

        if warning := dialogs.attempt(window, "Writing the workbook", write):
            dialogs.tell(window, warning)
