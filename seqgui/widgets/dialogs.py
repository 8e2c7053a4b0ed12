"""Questions and messages. Their text is never taken for markup."""

from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFileDialog, QMessageBox, QWidget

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
