import gc
import threading

import pytest
from PySide6.QtCore import QEvent, QLocale, Qt
from PySide6.QtWidgets import QApplication

from engine import designing, read_spec
from seqgui.assets import examples
from seqgui.shell.window import MainWindow
from seqgui.state import analysis
from seqgui.wizard.pages import PAGES
from tests.user import User

# A system's own file dialog cannot be answered from within the program.
QApplication.setAttribute(Qt.ApplicationAttribute.AA_DontUseNativeDialogs)


@pytest.fixture(autouse=True)
def own_home(tmp_path, monkeypatch):
    monkeypatch.setenv("SEQGUI_HOME", str(tmp_path / "home"))


@pytest.fixture(scope="session")
def starter_regions():
    saved = {spec.design_key: spec.approved_region for spec in map(read_spec, examples())}
    return {page.starter.design_key: saved.get(page.starter.design_key) for page in PAGES.values()}


@pytest.fixture
def starters_tuned_once(starter_regions, monkeypatch):
    """Many tests pass through the plan that a model starts with. The first tunes it, and the rest take its region."""
    resolve = designing._resolve

    def remembering(spec, progress):
        region = starter_regions.get(spec.design_key) or resolve(spec, progress)
        if spec.design_key in starter_regions:
            starter_regions[spec.design_key] = region
        return region

    monkeypatch.setattr(designing, "_resolve", remembering)


@pytest.fixture(scope="session")
def fixed_tests():
    return {}


@pytest.fixture
def fixed_tests_found_once(fixed_tests, monkeypatch):
    """Most windows show one of a few pairs of hypotheses, whose fixed-size test costs more than their small plan."""
    find = analysis.fixed_figures

    def remembering(spec, progress):
        key = repr((spec.working_model, spec.hypotheses, spec.rule.tunes, spec.rate_range))
        if key not in fixed_tests:
            fixed_tests[key] = find(spec, progress)
        return fixed_tests[key]

    monkeypatch.setattr(analysis, "fixed_figures", remembering)


@pytest.fixture
def new_user(qtbot, starters_tuned_once, fixed_tests_found_once, monkeypatch):
    """Opens windows, and fails the test that leaves a thread or a window behind."""
    QApplication.setStyle("Fusion")
    QLocale.setDefault(QLocale("en_US"))
    gc.disable()  # as in the application: a worker must not collect Qt objects
    users, advise = [], analysis._advise

    def advise_if_awaited(source, token):
        is_awaited = all(each.waits_for_advice for each in users)
        return advise(source, token) if is_awaited else analysis.Advice(source.balancer(token))

    monkeypatch.setattr(analysis, "_advise", advise_if_awaited)

    def open_window(at_once=True):
        window = MainWindow()
        window.resize(1366, 740)
        users.append(User(window, qtbot))
        if at_once:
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
    return new_user(at_once=False)
