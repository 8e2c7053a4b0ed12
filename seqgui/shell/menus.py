"""The menu bar."""

from collections.abc import Callable
from functools import partial

from PySide6.QtGui import QAction, QKeySequence, QShortcut
from PySide6.QtWidgets import QMainWindow, QMenu, QMessageBox, QTabWidget

from engine import read_spec
from engine.records.run import Run
from engine.support.version import __version__
from seqgui.assets import examples
from seqgui.presentation.dates import Period
from seqgui.shell.file_commands import FileCommands
from seqgui.shell.help import HelpWindow, page_for
from seqgui.state.document import Document
from seqgui.tabs.lots.tab import LotsTab
from seqgui.tabs.tab import Tab
from seqgui.widgets import dialogs
from seqgui.widgets.text import literal

Keys = QKeySequence.StandardKey


def add(menu: QMenu, text: str, command: Callable[[], object], *keys: Keys | str) -> QAction:
    action = menu.addAction(text)
    action.triggered.connect(lambda: command())
    sequences = [
        found
        for key in keys
        for found in ([QKeySequence(key)] if isinstance(key, str) else QKeySequence.keyBindings(key))
    ]
    action.setShortcuts([each for index, each in enumerate(sequences) if each not in sequences[:index]])
    return action


class Menus:
    def __init__(
        self,
        window: QMainWindow,
        document: Document,
        files: FileCommands,
        tabs: QTabWidget,
        run_in_hand: Callable[[], tuple[Run, float | None]],
    ) -> None:
        self._window = window
        self._run_in_hand = run_in_hand
        self.help_window: HelpWindow | None = None
        self._document = document
        self._files = files
        self.file, self.edit, self.view, self.help = map(window.menuBar().addMenu, ("&File", "&Edit", "&View", "&Help"))

        self.new = add(self.file, "&New…", lambda: None, Keys.New)
        self.open = add(self.file, "&Open…", files.choose_and_open, Keys.Open)
        self.recent, self.examples = self.file.addMenu("Open &recent"), self.file.addMenu("Open an e&xample")
        self.file.aboutToShow.connect(self._list_files)
        self.file.addSeparator()
        self.save = add(self.file, "&Save", files.save, Keys.Save)
        self._save_as = add(self.file, "Save &as…", files.save_as, "Ctrl+Shift+S")
        add(self.file, "Con&tinue in a new file…", files.continue_in_new_file)
        self.file.addSeparator()
        self.documents = {
            kind: add(self.file, text, partial(self._produce, kind), *keys)
            for kind, text, *keys in (
                ("plan", "&Plan report…", "Ctrl+P"),
                ("sheet", "&Inspection sheet…"),
                ("record", "Inspection re&cord…"),
                ("equivalence", "&Equivalence report…"),
                ("supplier", "S&upplier report…"),
                ("workbook", "Excel &workbook…"),
            )
        }
        self.file.addSeparator()
        add(self.file, "&Quit", window.close, "Ctrl+Q")

        self._undo = add(self.edit, "&Undo", self._undo_step)
        QShortcut(Keys.Undo, window, self._undo_key)
        self._redo = add(self.edit, "&Redo", document.undo_stack.redo, Keys.Redo, "Ctrl+Y", "Ctrl+Shift+Z")
        self.edit.addSeparator()
        self._reset = add(self.edit, "Reset the final &limits", document.reset_edits)
        self.edit.addSeparator()
        self.approve, self.revise = (
            self.edit.addAction("&Approve the plan…"),
            self.edit.addAction("&Change the design…"),
        )
        self.edit.aboutToShow.connect(self._name_steps)
        self.edit.aboutToHide.connect(self._enable_steps)

        self._tabs = tabs
        self._tab_actions = [
            add(self.view, tabs.tabText(index), partial(self._show_tab, index), f"Ctrl+{(index + 1) % 10}")
            for index in range(tabs.count())
        ]
        add(self.help, "Help on &this panel", self._help_in_hand, "F1")
        add(self.help, "&Getting started", partial(self._help, "start"))
        self.verify = add(self.help, "&Verify installation…", self._verify)
        about = f"SeqGUI {__version__}\n\nSequential sampling plans with exact risks.\nIt uses Qt under the LGPL."
        add(self.help, "&About SeqGUI", lambda: dialogs.tell(window, about, QMessageBox.Icon.Information))

    def _produce(self, kind: str) -> None:
        from seqgui.shell import printing  # not needed for the first window

        self._document.about_to_read.emit()
        window, plan_file, folder = self._window, self._document.plan_file, self._files.folder
        run, confidence = self._run_in_hand()
        if kind == "record":
            printing.preview_record(window, plan_file, run, confidence, folder)
        elif self._document.draft_is_wrong:
            dialogs.tell(window, "A value on the left needs correcting first.")
        elif kind == "equivalence":
            printing.preview_equivalence(window, plan_file, folder)
        elif kind in ("supplier", "workbook"):
            page = self._tabs.currentWidget()
            period = page.period.period if isinstance(page, LotsTab) else Period()
            (printing.save_workbook if kind == "workbook" else printing.preview_supplier)(
                window, plan_file, period, folder
            )
        elif kind == "sheet":
            printing.preview_sheet(window, self._document, folder)
        else:
            printing.preview_report(window, plan_file, folder)

    def _help_in_hand(self) -> None:
        self._help(page_for(self._window.focusWidget()) or page_for(self._tabs.currentWidget()) or "start")

    def _help(self, page: str) -> None:
        self.help_window = self.help_window or HelpWindow(self._window)
        self.help_window.show_page(page)

    def _verify(self) -> None:
        from seqgui.shell.verification import VerifyDialog

        dialog = VerifyDialog(self._window, self._files.folder)
        dialog.exec()
        dialog.deleteLater()

    def set_plan_in_view(self, is_in_view: bool) -> None:
        for action in (
            self.save,
            self._save_as,
            *self.documents.values(),
            self.edit.menuAction(),
            self.view.menuAction(),
        ):
            action.setEnabled(is_in_view)

    def follow_tabs(self) -> None:
        self.documents["equivalence"].setVisible(self._document.present is not None)
        for index, action in enumerate(self._tab_actions):
            action.setVisible(self._tabs.isTabVisible(index))

    def _show_tab(self, index: int) -> None:
        self._tabs.setCurrentIndex(index)
        if isinstance(page := self._tabs.currentWidget(), Tab):
            page.take_focus()

    def _undo_key(self) -> None:
        """Unlike the menu's entry, which always undoes a change of the plan, the key goes first to the current tab."""
        if not (isinstance(page := self._tabs.currentWidget(), Tab) and page.takes_undo()):
            self._undo_step()

    def _undo_step(self) -> None:
        """A wrong value in the wizard is not on the undo stack: the first undo only reloads the last good plan."""
        self._document.about_to_read.emit()
        if self._document.draft_is_wrong:
            self._document.changed.emit()
        else:
            self._document.undo_stack.undo()

    def _name_steps(self) -> None:
        stack = self._document.undo_stack
        self._undo.setText(
            f"&Undo {stack.undoText()}\t{QKeySequence(Keys.Undo).toString(QKeySequence.SequenceFormat.NativeText)}"
        )
        self._redo.setText(f"&Redo {stack.redoText()}".strip())
        self._undo.setEnabled(stack.canUndo() or self._document.draft_is_wrong)
        self._redo.setEnabled(stack.canRedo())
        self._reset.setEnabled(bool(self._document.spec.edits) and not self._document.is_locked)
        self.approve.setEnabled(not (self._document.is_locked or self._document.plan_file.approval))
        self.revise.setEnabled(self._document.is_locked)

    def _enable_steps(self) -> None:
        """A disabled action would ignore its shortcut."""
        self._redo.setEnabled(True)

    def _list_files(self) -> None:
        self.recent.clear()
        for path in self._files.recent:
            add(self.recent, literal(f"{path.name}  ({path.parent})"), partial(self._files.open, path))
        self.recent.setEnabled(not self.recent.isEmpty())
        if self.examples.isEmpty():
            for path in examples():
                add(self.examples, literal(read_spec(path).title), partial(self._files.open, path, as_example=True))
