import gc
import threading
from dataclasses import replace

import pytest
from PySide6.QtCore import QEvent, QLocale
from PySide6.QtWidgets import QApplication

from engine.book import Book
from engine.rules import Sprt
from seqgui.shell.window import MainWindow
from seqgui.wizard.pages import FIRST_PLAN
from tests.user import User


@pytest.fixture(autouse=True)
def own_home(tmp_path, monkeypatch):
    monkeypatch.setenv("SEQGUI_HOME", str(tmp_path / "home"))


@pytest.fixture
def new_user(qtbot):
    """Opens windows, and fails the test that leaves a thread or a window behind."""
    QApplication.setStyle("Fusion")
    QLocale.setDefault(QLocale("en_US"))
    gc.disable()  # as in the application: a worker must not collect Qt objects
    users = []

    def open_window():
        window = MainWindow()
        window.document.open(Book(replace(FIRST_PLAN, rule=Sprt())))  # quicker than tuning it for every test
        window.resize(1366, 740)
        window.show()
        users.append(User(window, qtbot))
        users[-1].focus(window)
        users[-1].wait()
        return users[-1]

    yield open_window
    for user in users:
        user.window.document.about_to_read.emit()
        user.window.document.mark_saved(None)
        assert user.window.close()
        user.window.deleteLater()
    users.clear()
    QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    gc.enable()
    gc.collect()
    assert not [thread for thread in threading.enumerate() if thread.name.startswith("seqgui")]
    assert not [widget for widget in QApplication.topLevelWidgets() if widget.isVisible()]


@pytest.fixture
def user(new_user):
    return new_user()
