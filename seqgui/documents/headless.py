"""Writing a PDF from the command line."""

import os
import sys
from pathlib import Path

from PySide6.QtCore import QEvent
from PySide6.QtWidgets import QApplication

from seqgui.documents import pages
from seqgui.documents.blocks import Report


def write_pdf(report: Report, path: Path, size: str | None) -> None:
    if sys.platform == "linux":
        # Elsewhere the native platform needs no screen either, and knows the system's fonts.
        os.environ["QT_QPA_PLATFORM"] = "offscreen"
    application = QApplication.instance() or QApplication(sys.argv[:1])
    try:
        if warning := pages.write_pdf(report, path, pages.page_layout(size or pages.usual_paper())):
            print(f"seqgui: warning: {warning}", file=sys.stderr)
    finally:
        application.sendPostedEvents(None, QEvent.Type.DeferredDelete)
