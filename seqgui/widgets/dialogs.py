"""Questions and messages. Their text is never taken for markup."""

from collections.abc import Callable
from pathlib import Path
from typing import TypeVar

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QFileDialog, QMessageBox, QProgressBar, QProgressDialog, QWidget

from engine import InputError
from seqgui.jobs import Jobs, Token

T = TypeVar("T")
Role = QMessageBox.ButtonRole


def message_box(parent: QWidget | None, icon: QMessageBox.Icon, text: str) -> QMessageBox:
    box = QMessageBox(icon, "SeqGUI", text, parent=parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    return box


def tell(parent: QWidget, text: str, icon: QMessageBox.Icon = QMessageBox.Icon.Warning) -> None:
    box = message_box(parent, icon, text)
    box.exec()
    box.deleteLater()


def ask(parent: QWidget, text: str, *answers: str, declined: str = "Cancel") -> str | None:
    """The answer that was clicked, the first being the default, or None for the way out."""
    box = message_box(parent, QMessageBox.Icon.Question, text)
    buttons = [
        box.addButton(answer, Role.DestructiveRole if index else Role.AcceptRole)
        for index, answer in enumerate(answers)
    ]
    box.setEscapeButton(box.addButton(declined, Role.RejectRole))
    box.setDefaultButton(buttons[0])
    box.exec()
    box.deleteLater()
    return next((answer for answer, each in zip(answers, buttons, strict=True) if box.clickedButton() == each), None)


def file_to_open(parent: QWidget, title: str, folder: Path, filters: str) -> Path | None:
    dialog = QFileDialog(parent, title, str(folder), f"{filters};;All files (*)")
    dialog.setFileMode(QFileDialog.FileMode.ExistingFile)
    return _chosen(dialog)


def file_to_save(parent: QWidget, title: str, suggestion: Path, kind: str) -> Path | None:
    dialog = QFileDialog(parent, title, str(suggestion.parent), f"{kind} (*{suggestion.suffix})")
    dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
    dialog.setDefaultSuffix(suggestion.suffix[1:])
    dialog.selectFile(suggestion.name)
    return _chosen(dialog)


def _chosen(dialog: QFileDialog) -> Path | None:
    accepted = dialog.exec()
    dialog.deleteLater()
    return Path(dialog.selectedFiles()[0]) if accepted else None


def file_name(title: str, suffix: str) -> str:
    """A name that every system allows."""
    return ("".join(each if each.isalnum() or each in " -_" else " " for each in title).strip()[:60] or "plan") + suffix


def attempt(parent: QWidget, label: str, work: Callable[[Token], T], comfort: str = "") -> T | None:
    """Does work in a worker, behind a dialog with progress and Cancel if it lasts. Gives None if it did not finish."""
    dialog = QProgressDialog(f"{label}…", "Cancel", 0, 100, parent)
    dialog.setObjectName("waiting")
    dialog.setWindowTitle("SeqGUI")
    dialog.setAutoClose(False)
    # Progress goes to the bar itself, since the dialog's setValue runs the event loop.
    dialog.setBar(bar := QProgressBar())
    dialog.reset()
    jobs, results, refusals = Jobs(dialog), list[T](), list[InputError]()
    jobs.start("work", work, results.append, label, refusals.append)
    jobs.wait_briefly("work")
    if jobs.busy:
        poll = QTimer(dialog, interval=100)
        poll.timeout.connect(lambda: bar.setValue(int(100 * (jobs.activity() or ("", 0))[1])))
        poll.start()
        jobs.activity_changed.connect(dialog.accept)
        dialog.canceled.connect(dialog.reject)
        dialog.exec()
        poll.stop()
    jobs.shut_down()
    dialog.deleteLater()
    if refusals:
        tell(parent, f"{refusals[0]}\n\n{comfort}".strip())
    return results[0] if results else None
