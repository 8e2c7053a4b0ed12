"""Questions and messages. Their text is never taken for markup."""

import os
import re
from collections.abc import Callable
from pathlib import Path
from typing import TypeVar

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QFileDialog, QMessageBox, QProgressBar, QProgressDialog, QWidget

from engine import InputError
from seqgui.state.jobs import Jobs, ProgressToken
from seqgui.widgets.dimmer import UNNOTICED_DELAY

T = TypeVar("T")
Role = QMessageBox.ButtonRole

_LONGEST_NAME = 60  # characters: in UTF-8 they then fit the 255 bytes that file systems allow
_WINDOWS_DEVICE = re.compile(r"(CON|PRN|AUX|NUL|COM\d|LPT\d) *(\.|$)", re.IGNORECASE)


def message_box(parent: QWidget | None, icon: QMessageBox.Icon, text: str) -> QMessageBox:
    box = QMessageBox(icon, "SeqGUI", text, parent=parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    return box


def tell(parent: QWidget, text: str, icon: QMessageBox.Icon = QMessageBox.Icon.Warning) -> None:
    box = message_box(parent, icon, text)
    box.exec()
    box.deleteLater()


def ask(parent: QWidget, text: str, *answers: str, declined: str = "Cancel", cautious: bool = False) -> str | None:
    """The answer that was clicked, or None if the question was declined.

    Enter gives the first answer; if `cautious` it declines, since a scanner may have sent it.
    """
    box = message_box(parent, QMessageBox.Icon.Question, text)
    buttons = [
        box.addButton(answer, Role.DestructiveRole if index else Role.AcceptRole)
        for index, answer in enumerate(answers)
    ]
    box.setEscapeButton(way_out := box.addButton(declined, Role.RejectRole))
    box.setDefaultButton(way_out if cautious else buttons[0])
    box.exec()
    box.deleteLater()
    return next((answer for answer, each in zip(answers, buttons, strict=True) if box.clickedButton() == each), None)


def file_to_open(parent: QWidget, title: str, folder: Path, filters: str) -> Path | None:
    dialog = QFileDialog(parent, title, str(folder), f"{filters};;All files (*)")
    dialog.setFileMode(QFileDialog.FileMode.ExistingFile)
    return _chosen(dialog)


def file_to_save(parent: QWidget, title: str, suggestion: Path, kind: str) -> Path | None:
    """A name with the suggestion's suffix. If there is such a file, the user has agreed to replace it."""
    suffix = suggestion.suffix
    while True:
        # Qt's own default suffix would be added after GTK's check for an existing file, and never to "AQL 0.65".
        dialog = QFileDialog(parent, title, str(suggestion.parent), f"{kind} (*{suffix})")
        dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
        dialog.selectFile(suggestion.name)
        if (typed := _chosen(dialog)) is None:
            return None
        path = ending_in(suffix, typed)
        # The dialog has asked about the name as it was typed.
        if path == typed or not os.path.lexists(path):
            return path
        question = f"“{path.name}” already exists. Replacing it loses all that it holds."
        answer = ask(parent, question, "Choose another name", "Replace")
        if answer != "Choose another name":
            return path if answer else None
        suggestion = path


def ending_in(suffix: str, path: Path) -> Path:
    """Adds the suffix and takes none away, since what follows a dot is often part of the name."""
    return path if path.suffix.lower() == suffix.lower() else path.with_name(path.name.rstrip(".") + suffix)


def _chosen(dialog: QFileDialog) -> Path | None:
    accepted = dialog.exec()
    dialog.deleteLater()
    return Path(dialog.selectedFiles()[0]) if accepted else None


def file_name(title: str, suffix: str) -> str:
    """A name that every system allows."""
    name = "".join(each if each.isalnum() or each in " -_.," else " " for each in title)
    name = name.strip(" .")[:_LONGEST_NAME].rstrip(" .") or "plan"
    return f"_{name}{suffix}" if _WINDOWS_DEVICE.match(name) else name + suffix


def attempt(parent: QWidget, label: str, work: Callable[[ProgressToken], T], reassurance: str = "") -> T | None:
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
        poll = QTimer(dialog, interval=UNNOTICED_DELAY)
        poll.timeout.connect(lambda: bar.setValue(int(100 * (jobs.activity() or ("", 0))[1])))
        poll.start()
        jobs.activity_changed.connect(dialog.accept)
        dialog.canceled.connect(dialog.reject)
        dialog.exec()
        poll.stop()
    jobs.shut_down()
    dialog.deleteLater()
    if refusals:
        tell(parent, f"{refusals[0]}\n\n{reassurance}".strip())
    return results[0] if results else None
