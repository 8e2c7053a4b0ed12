import re

import numpy as np
import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QSpinBox
from pytest import approx

import engine
from engine.sample_space.edits import Edits
from tests import plans
from tests.effort import long
from tests.user import LEFT


@pytest.fixture
def tab(user):
    user.open(plans.example().spec)
    return user.show(user.window.truncation)


def risks(user, side="upper"):
    shown = user.window.analysis.figures.risks[side]
    fresh = engine.design(user.spec).risks()[side]
    assert (shown.alpha, shown.beta) == approx((fresh.alpha, fresh.beta), abs=1e-12)
    return shown


def test_the_preview_is_what_the_move_then_does(user, tab):
    user.click_cell(tab.editor.table, 11, 11)
    user.click_cell(tab.editor.table, 13, 14, Qt.KeyboardModifier.ShiftModifier)
    promised = re.findall(r"′ (0\.\d+)", tab.editor.steppers.previews[1].text())
    user.click(tab.editor.steppers.buttons[1])
    assert len(user.spec.edits) == 12
    assert [f"{risk:.4f}" for risk in (risks(user).alpha, risks(user).beta)] == promised


def test_keys_typing_undo_redo_and_reset(user, tab):
    table = tab.editor.table
    user.click_cell(table, 12, 12)
    assert table.grid.style(12, 12)[::2] == ("8", False)
    for _ in range(2):
        QTest.keyClick(table, Qt.Key.Key_Minus)
    user.wait()
    assert table.grid.style(12, 12)[::2] == ("6", True)
    user.press("Ctrl+Z")
    assert user.spec.edits == Edits({"upper": [[12, 12, 7]]})
    user.press("Ctrl+Y")
    user.press("Del")
    assert not user.spec.edits
    QTest.keyClick(table, Qt.Key.Key_9)
    QTest.keyClick(table.findChild(QSpinBox), Qt.Key.Key_Return)
    user.until(lambda: user.spec.edits == Edits({"upper": [[12, 12, 9]]}))
    user.wait()
    user.click(tab.reset)
    assert risks(user).alpha == approx(0.05883634)


def test_unreachable_cells_are_grey_and_cannot_be_moved(user, tab):
    user.click_cell(tab.editor.table, 0, 25)
    user.press("-")
    assert np.isnan(tab.editor.table.grid.style(0, 25).shade)
    assert not user.spec.edits


def test_making_a_listed_move(user, tab):
    before, listed = risks(user), tab.editor.moves.content
    cell, change = listed.text(2, 0), float(listed.text(2, 2).replace("−", "-"))
    user.click_cell(tab.editor.moves, 2, 0, double=True)
    assert cell == "{:.0f}, {:.0f}".format(*user.spec.edits.tables["upper"][0])
    assert risks(user).alpha - before.alpha == approx(change, abs=1e-5)


def test_one_drag_of_the_slider_is_one_step(user, tab):
    slider, alphas = tab.slider, []
    start = QPoint(8 + (slider.width() - 16) * slider.value() // slider.maximum(), slider.height() // 2)
    QTest.mousePress(slider, LEFT, pos=start)
    for offset in (30, 60, 90):
        QTest.mouseMove(slider, start - QPoint(offset, 0))
        user.wait()
        alphas.append(risks(user).alpha)
    QTest.mouseRelease(slider, LEFT, pos=start - QPoint(90, 0))
    assert 0.0588 > alphas[0] > alphas[1] > alphas[2]
    user.press("Ctrl+Z")
    assert not user.spec.edits


def test_when_no_balance_will_do_a_larger_sample_is_offered(user, tab):
    advice = user.window.advice
    assert "No rebalancing" in advice.message.text()
    assert advice.offer.text() == "Use 26 items, balanced"
    user.click(advice.offer)
    assert user.spec.max_n == 26
    assert "missed" not in user.verdict
    assert "Both risks are met" in advice.message.text()


def test_a_change_of_design_sets_edits_aside_aloud(user, tab):
    user.click(tab.balance["beta"])
    edited, notice, max_n = user.spec, user.window.notice, user.window.wizard.risks.max_n
    user.enter(max_n, "30")
    assert not user.spec.edits
    assert "set aside" in notice.message.text()
    user.enter(max_n, "31")
    user.click(notice.offer)
    assert user.spec == edited
    user.enter(max_n, "30")
    user.enter(max_n, "25")
    assert user.spec == edited
    assert not notice.isVisible()


def test_three_decisions(user, tab):
    user.open(plans.plan(plans.known(), 0.25, 0.4, 0.1, max_n=25).spec)
    user.choose(tab.side, "Lower")
    user.press("-", tab.editor.table)
    assert list(user.spec.edits.tables) == ["lower"]
    assert risks(user, "lower").alpha < risks(user, "upper").alpha
    with user.answering("Replace"):
        user.click(tab.balance["alpha"])
    assert [risks(user, side).alpha for side in ("upper", "lower")] == approx([0.0499] * 2, abs=1e-4)


def test_balancing_asks_about_edits_by_hand_and_the_slider_keeps_them(user, tab):
    def has_my_edit():
        return [12, 12, 6] in user.spec.edits.tables["upper"].tolist()

    user.click(tab.balance["beta"])
    user.click_cell(tab.editor.table, 12, 12)
    while not has_my_edit():
        user.press("-", tab.editor.table)
    mine = user.spec
    with user.answering("Cancel") as asked:
        user.click(tab.balance["alpha"])
    assert (user.spec, "has 1 edited final limit," in asked[0]) == (mine, True)
    with user.answering("Keep"):
        user.click(tab.balance["alpha"])
    assert (has_my_edit(), risks(user).alpha <= 0.05 < risks(user).alpha + 2e-4) == (True, True)
    user.press("Home", tab.slider)
    assert (has_my_edit(), risks(user).alpha < 0.045) == (True, True)
    with user.answering("Replace"):
        user.click(tab.balance["alpha"])
    assert (has_my_edit(), risks(user).beta) == (False, approx(0.10208, abs=1e-4))
    user.click(tab.balance["beta"])
    for _ in range(2):
        user.press("Ctrl+Z")
    assert user.window.analysis.hand_edits.current == Edits({"upper": [[12, 12, 6]]})


def test_a_rate_has_a_row_of_counts(user, tab):
    user.open(plans.spec(plans.BINOMIAL, 0.01, 0.06, max_n=165))
    table = tab.editor.table
    assert [table.grid.style(0, x).text for x in (4, 5)] == ["Accept the lot", "Reject the lot"]
    user.click_cell(table, 0, 4, double=True)
    assert user.spec.edits == Edits({"upper": [[4]]})
    assert table.grid.style(0, 4).edited
    assert risks(user).alpha == approx(0.0496, abs=1e-4)


def test_balancing_aims_at_the_worst_case_unless_told_otherwise(user, tab):
    user.open(plans.spec(plans.pairs(0.2), 1, 3.5, max_n=60))
    user.click(tab.balance["alpha"])
    assert risks(user).alpha < user.window.analysis.risk_map.worst()["upper"].alpha == approx(0.049, abs=1e-3)
    user.click(tab.at_worst)
    user.click(tab.balance["alpha"])
    assert risks(user).alpha == approx(0.0499, abs=1e-4)
    assert "missed" in user.window.verdict.risk_cards["alpha"].text


@long
def test_a_grid_of_a_million_cells(user, tab):
    user.open(plans.spec(plans.known(0.03, 0.04), 0.0012, 0.008, max_n=1000))
    user.wait()
    table = tab.editor.table
    assert (table.model().rowCount(), table.model().columnCount()) == (1001, 1001)
    assert table.viewport().rect().contains(table.visualRect(table.currentIndex()))
    before = risks(user)
    user.press("Ctrl+A", table)
    user.press("+", table)
    assert user.window.analysis.figures.risks["upper"].alpha < before.alpha
    assert len(user.spec.edits) > 1000


@long
def test_the_range_of_a_tuned_plan_is_part_of_its_design(user, tab):
    user.open(plans.spec(plans.pairs(0.4), 1, 20, max_n=30, rule=plans.TUNED, rate_range={"baseline": [0.3, 0.5]}))
    user.click(tab.balance["alpha"])
    assert user.spec.edits
    user.enter(user.show(user.window.rates).ends[0][0], "25 %")
    assert not user.spec.edits
    assert "set aside" in user.window.notice.message.text()
