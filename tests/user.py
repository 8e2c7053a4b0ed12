"""Drives the window as a person does: by clicks and keys."""

import time
from contextlib import contextmanager
from dataclasses import replace

from PySide6.QtCore import QEvent, Qt, QTimer
from PySide6.QtGui import QGuiApplication, QKeyEvent, QKeySequence
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QAbstractButton, QApplication, QFileDialog, QLineEdit, QListView, QMessageBox

from engine.records.plan_file import PlanFile
from engine.rules import Sprt
from seqgui.charts.pane import ChartPane
from seqgui.tabs.inspection.pad import Pad
from seqgui.wizard.pages import PAGES

LEFT = Qt.MouseButton.LeftButton
UNTUNED_TABLE_PLAN = replace(PAGES["known-margins"].starter, rule=Sprt())


class User:
    def __init__(self, window, qtbot):
        self._window = window
        self._has_begun = False
        self._key_time = 0
        self.qtbot = qtbot
        self.waits_for_advice = True
        """Its search for a longer plan can take many seconds, which a test of something else can save."""

    @property
    def window(self):
        """Comes up at its first use, so that a test which opens its own plan does not wait for another one first."""
        if not self._has_begun:
            self.open(UNTUNED_TABLE_PLAN)
        return self._window

    @property
    def spec(self):
        return self.window.document.spec

    @property
    def verdict(self):
        return " | ".join(card.text for card in self.window.verdict.risk_cards.values())

    def until(self, holds, seconds=120):
        deadline = time.monotonic() + seconds
        QApplication.processEvents()
        while not holds():
            assert time.monotonic() < deadline, "the window never got there"
            time.sleep(0.001)
            QApplication.processEvents()

    def wait(self):
        self.until(lambda: not self.window.inspection.pad.scanning.keys.is_waiting)
        panes = self.window.findChildren(ChartPane)
        unawaited = set() if self.waits_for_advice else {"advice"}
        saving = self.window.files.autosave.jobs
        self.until(
            lambda: self.window.jobs.lanes <= unawaited and not saving.busy and all(pane.is_drawn for pane in panes)
        )

    def open(self, spec, wait=True):
        self._window.document.open(PlanFile(spec))
        if not self._has_begun:
            self._has_begun = True
            self._window.show()
            self.focus(self._window)
        if wait:
            self.wait()

    def new_plan(self):
        self.press("Ctrl+N")
        self.click(self.window.start.other)

    def focus(self, widget):
        widget.window().activateWindow()
        self.until(widget.window().isActiveWindow)
        widget.setFocus()

    def type(self, field, text, then=Qt.Key.Key_Tab):
        assert field.isVisible()
        self.focus(field)
        QTest.keySequence(field, QKeySequence.StandardKey.SelectAll)
        QTest.keyClick(field, Qt.Key.Key_Delete)
        if text.isascii():
            QTest.keyClicks(field, text)
        else:
            QGuiApplication.clipboard().setText(text)
            QTest.keySequence(field, QKeySequence.StandardKey.Paste)
        if then:
            QTest.keyClick(field, then)

    def enter(self, field, text):
        self.type(field, text)
        self.wait()

    def click(self, button, wait=True):
        assert button.isVisible()
        assert button.isEnabled()
        place = button.rect().center()
        if button.isCheckable():
            place.setX(8)
        QTest.mouseClick(button, LEFT, pos=place)
        if wait:
            self.wait()

    def choose(self, choice, text, exactly=False, wait=True):
        assert choice.isVisible()
        index = choice.findText(text, Qt.MatchFlag.MatchExactly if exactly else Qt.MatchFlag.MatchContains)
        assert index >= 0, text
        choice.showPopup()
        choice.view().setCurrentIndex(choice.model().index(index, 0))
        QTest.keyClick(choice.view(), Qt.Key.Key_Return)
        if wait:
            self.wait()

    def press(self, keys, widget=None):
        self.focus(widget or self.window.focusWidget() or self.window)
        QTest.keySequence(widget or self.window.focusWidget() or self.window, QKeySequence(keys))
        self.wait()

    def key_in(self, keys, gap=500, wait=True):
        """Types wherever the focus is, `gap` milliseconds apart by the keyboard's clock, without taking that long."""
        self.focus(self.window.focusWidget())
        self._key_time += 1000
        for each in keys:
            key = {"\r": Qt.Key.Key_Return, "\t": Qt.Key.Key_Tab}.get(each, ord(each.upper()))
            event = QKeyEvent(QEvent.Type.KeyPress, key, Qt.KeyboardModifier.NoModifier, each)
            self._key_time += gap
            event.setTimestamp(self._key_time)
            QApplication.sendEvent(self.window.focusWidget(), event)
        if wait:
            self.wait()

    def scan(self, code, ending="\r", wait=True):
        self.key_in(code + ending, gap=8, wait=wait)

    def strike(self, keys):
        """Keys results in at the bench, at a finger's pace. Keys that come at once would be taken for a scan."""
        self.focus(self.window.inspection.pad)
        self.key_in(keys)

    def correcting(self, enter):
        """An answer that signs a correction, and then gives the dialog's pad to `enter`."""

        def answer(dialog):
            for field, text in zip(dialog.fields.values(), ("Inspector", "A slip"), strict=True):
                self.type(field, text, then=None)
            enter(dialog.findChild(Pad))

        return answer

    def show(self, page):
        bar = self.window.tabs.tabBar()
        QTest.mouseClick(bar, LEFT, pos=bar.tabRect(self.window.tabs.indexOf(page)).center())
        self.wait()
        assert page.isVisible()
        return page

    def click_cell(self, table, row, column, modifier=Qt.KeyboardModifier.NoModifier, double=False):
        index = table.model().index(row, column)
        table.scrollTo(index)
        QTest.mouseClick(table.viewport(), LEFT, modifier, table.visualRect(index).center())
        if double:
            QTest.mouseDClick(table.viewport(), LEFT, modifier, table.visualRect(index).center())
        self.wait()

    @contextmanager
    def answering(self, *answers):
        """Answers the dialogs that open, in turn: a button's text, a path, or a function of the dialog.

        Gives the texts of the message boxes.
        """
        waiting, seen, handled, faults = list(answers), [], [], []

        def answer():
            dialog = QApplication.activeModalWidget()
            if (
                not poll.isActive()
                or dialog is None
                or any(dialog is each for each in handled)
                or dialog.objectName() == "waiting"
            ):
                return
            handled.append(dialog)
            try:
                if isinstance(dialog, QMessageBox):
                    seen.append(dialog.text())
                assert waiting, f"an unexpected dialog: {seen}"
                reply = waiting.pop(0)
                if callable(reply):
                    reply(dialog)
                elif isinstance(dialog, QFileDialog):
                    # A suggested file that exists is selected in the list, and would win over the typed name.
                    dialog.findChild(QListView, "listView").clearSelection()
                    dialog.findChild(QLineEdit, "fileNameEdit").setText(str(reply))
                    dialog.accept()
                else:
                    [found] = [
                        each for each in dialog.findChildren(QAbstractButton) if each.text().replace("&", "") == reply
                    ]
                    QTest.mouseClick(found, LEFT)
            except Exception as fault:
                faults.append(fault)
                for each in QApplication.topLevelWidgets():
                    if each.isModal() and each.isVisible():
                        each.done(0)

        # Single shots, since a timer does not fire again while its own slot is running a dialog.
        poll = QTimer(interval=5)
        poll.timeout.connect(lambda: QTimer.singleShot(0, poll, answer))
        poll.start()
        try:
            yield seen
            self.until(lambda: faults or not waiting, 30)
        finally:
            poll.stop()
            poll.deleteLater()
        if faults:
            raise faults[0]
