import csv
from xml.etree import ElementTree

import pytest
from PySide6.QtCore import QPoint
from PySide6.QtGui import QImage
from PySide6.QtTest import QTest
from pytest import approx

from tests import plans
from tests.effort import long
from tests.user import LEFT


@pytest.fixture
def curves(user):
    user.open(plans.example(labels={"null": "=fine"}).spec)
    return user.window.curves


def hover(user, view, x, y):
    for nudge in (2, 0):
        user.qtbot.wait(20)
        QTest.mouseMove(view.viewport(), view.position_of(x, y).toPoint() + QPoint(0, nudge))


def test_values_are_read_out_under_the_pointer(user, curves):
    hover(user, curves.oc.view, 0.4, 0.5)
    assert curves.oc.view.readout.splitlines()[:3] == [
        "Share with both (p₁₁): 40 %",
        "=fine: 0.08499",
        "Fixed size: 0.071506",
    ]


def test_the_cursor_picks_the_state_of_nature(user, curves):
    assert curves.dsn.chart.title.endswith("at 25 %")
    view = curves.asn.view.viewport()
    hover(user, curves.asn.view, 0.25, 5)
    QTest.mousePress(view, LEFT, pos=curves.asn.view.position_of(0.25, 5).toPoint())
    for x in (0.3, 0.35, 0.4):
        hover(user, curves.asn.view, x, 5)
    QTest.mouseRelease(view, LEFT, pos=curves.asn.view.position_of(0.4, 5).toPoint())
    assert curves.dsn.chart.title.endswith("at 40 %")
    assert curves.summary.text().startswith("Mean 13.39")
    user.press("Right", curves.oc.view)
    assert curves.dsn.chart.title.endswith("at 40.25 %")


def test_walds_curves_are_an_overlay_where_they_apply(user, curves):
    user.waits_for_advice = False
    user.click(curves.with_wald)
    [dashed] = [each for each in curves.oc.chart.series if each.shape == "dashed"]
    assert dashed.y[dashed.x == 0.25] == approx(0.95)
    user.open(plans.spec(plans.unknown(), 1, 6, max_n=20))
    assert not curves.with_wald.isEnabled()
    assert not [each for each in curves.asn.chart.series if each.shape == "dashed"]


def test_exports(user, curves, tmp_path):
    for action in curves.oc.actions():
        with user.answering(tmp_path / "oc"):
            action.trigger()
    picture = QImage(str(tmp_path / "oc.png"))
    assert picture.width() == 1600
    assert any(picture.pixelColor(800, y).name() == "#0072b2" for y in range(1000))
    drawing = ElementTree.parse(tmp_path / "oc.svg").getroot()
    assert "Operating characteristic (OC)" in "".join(drawing.itertext())
    assert not list(drawing.iter("{http://www.w3.org/2000/svg}image"))
    rows = list(csv.reader((tmp_path / "oc.csv").read_text("utf-8-sig").splitlines()))
    assert rows[0] == ["Share with both (p₁₁)", "'=fine", "Fixed size", "Targets"]
    assert [float(cell) for cell in next(row for row in rows if row[0] == "0.4")] == approx(
        [0.4, 0.0849905, 0.0715058, 0.1]
    )


def test_the_limits_of_any_trial(user):
    user.open(plans.example().spec)
    tab = user.show(user.window.limits)
    user.enter(tab.trial, "7")
    # At trial 7 the null wins with at most 3 concordant items, and the upper alternative with all 7.
    assert tab.table.content.text(4, 4) == "≤ 2  |  ≥ 4"
    user.open(plans.spec(plans.BINOMIAL, 0.01, 0.1, max_n=65))
    assert [[tab.table.content.text(n - 1, column) for column in range(3)] for n in (23, 24)] == [
        ["23", "–", "≥ 3"],
        ["24", "≤ 0", "≥ 3"],
    ]
    assert tab.chart.chart.series[0].name == "Accept the lot"


@long
def test_the_assumed_rates_move_the_figures_and_keep_the_edits(user):
    user.waits_for_advice = False
    user.open(plans.plan(plans.unknown(0.3, 0.2), 1, 6, max_n=50).balanced("alpha").spec)
    tab, edits = user.show(user.window.rates), user.spec.edits
    for fields in tab.ends:
        user.enter(fields[1], "50 %")
    for slider in user.show(user.window.curves).rates.sliders:
        user.press("End", slider)
    assert (user.spec.model.row, user.spec.model.column, user.spec.edits) == (0.5, 0.5, edits)
    assert "22.7" in user.window.verdict.asn.text
    user.show(tab)
    assert tab.charts[2].chart.surface.z[-1, -1] == approx(22.700379)


def test_a_cut_off_that_rejects_on_no_evidence_is_warned_of(user):
    user.waits_for_advice = False
    user.open(plans.spec(plans.pairs(0.001), 1, 3, max_n=20, alpha=0.2, beta=0.05))
    assert user.window.advice.warning.isVisible()
    assert "no evidence" in user.window.advice.warning.text()


def test_the_labels_of_the_hypotheses_keep_clear_of_the_curves(user):
    user.open(plans.spec(plans.BINOMIAL, 0.01, 0.06, max_n=165))
    for chart in (user.window.curves.asn.chart, user.window.curves.oc.chart):
        curve = chart.series[0]
        for (place, _), height in zip(chart.marks, chart.mark_heights(chart.y.span), strict=True):
            assert abs(curve.y[curve.x == place].item() / chart.y.span[1] - height) > 0.12


def test_charts_that_wait_their_turn_end_up_as_the_latest(user):
    for upper in (0.3, 0.4, 0.5):
        user.open(plans.spec(plans.BINOMIAL, 0.1, upper, max_n=20))
    tab = user.window.curves
    assert all(pane.view.chart is pane.chart for pane in (tab.oc, tab.asn, tab.dsn))
    assert [place for place, _ in tab.asn.view.chart.marks] == [0.1, 0.5]


def test_a_cursor_at_zero_is_not_carried_to_an_axis_of_ratios(user):
    user.waits_for_advice = False
    user.open(plans.spec(plans.normal(), 0, 1, max_n=9))
    user.open(plans.spec(plans.pairs(0.3), 1, 4, max_n=9))
    assert "at ratio 1" in user.window.curves.dsn.chart.title
