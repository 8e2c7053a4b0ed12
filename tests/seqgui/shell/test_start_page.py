import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from seqgui.presentation.questions import QUESTIONS
from tests import plans

MODELS = ["unknown-margins", "two-proportions", "binomial", "binomial", "fraction-outside", "normal-mean"]


def test_each_question_opens_its_example(user):
    window = user.window
    for question, kind in zip(QUESTIONS, MODELS, strict=True):
        window.tabs.setCurrentWidget(window.lots)
        window.show_start()
        assert not window.toolbar.isVisible()
        assert not window.menus.save.isEnabled()
        user.click(window.start.cards[question.title], wait=False)
        assert (window.start.isVisible(), user.spec.model.kind, window.document.path) == (False, kind, None)
        assert (window.document.scheme is not None) == ("Z1.4" in question.title)
        assert (user.spec.title, window.lots.isVisible()) == ("", False)


def test_the_next_step_leads_from_a_question_to_its_record(user):
    window, toolbar = user.window, user.window.toolbar
    user.press("Ctrl+N")
    QTest.keyClick(window.start.cards["Is this lot good enough?"], Qt.Key.Key_Return)
    user.wait()
    user.type(window.wizard.risks.max_n, "many")
    assert (toolbar.hint.text(), toolbar.next.isVisible()) == ("Next: correct the plan on the left.", False)
    user.press("Ctrl+Z")
    user.click(toolbar.next)
    assert "enter each result" in toolbar.hint.text()
    for _ in range(2):
        user.click(window.inspection.pad.buttons[1])
    user.until(toolbar.next.isVisible)
    titles = []
    with user.answering(lambda preview: (titles.append(preview.windowTitle()), preview.reject())):
        user.click(toolbar.next)
    assert titles == ["Inspection record"]


@pytest.mark.parametrize("way_back", ["recent", "back"])
def test_recent_plans_and_the_open_one_are_a_click_away(user, tmp_path, way_back):
    window, path = user.window, plans.write(tmp_path, plans.example_tree(), "R&D.seqplan")
    window.files.open(path)
    user.press("Ctrl+N")
    assert [each.text() for each in window.start.recent if each.isVisible()] == ["R&&D"]
    user.click(window.start.recent[0] if way_back == "recent" else window.start.back)
    assert (window.wizard.isVisible(), window.document.path) == (True, path.resolve())
