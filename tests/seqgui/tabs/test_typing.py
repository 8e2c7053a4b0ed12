"""Groups, several readings and rates, as they are typed."""

import threading

import pytest
from PySide6.QtCore import QLocale, Qt
from PySide6.QtGui import QGuiApplication
from PySide6.QtTest import QTest

import engine
from engine.counts.inspector import CountInspector
from engine.inspection.entries import Entries
from engine.records.plan_file import PlanFile
from engine.records.storage import decode, encode
from engine.support.progress import silent
from seqgui.documents.blocks import Paragraph
from seqgui.documents.record import inspection_record
from seqgui.tabs.inspection.pad import Pad
from seqgui.tabs.inspection.readings import parse_readings
from seqgui.widgets.fraction_offer import FractionOffer
from tests import plans

LOT = plans.spec(plans.BINOMIAL, 0.01, 0.10, max_n=156)
MEAN = plans.spec(plans.normal(0.01), 74, 74.005, max_n=60)
ENTER = Qt.Key.Key_Return


def bench(user, spec):
    user.open(spec)
    return user.show(user.window.inspection)


def type_group(user, pad, size, count):
    user.type(pad.size_field, str(size))
    user.type(pad.fields[0], str(count), then=ENTER)
    user.wait()


def offers(widget):
    return [each for each in widget.findChildren(FractionOffer) if each.isVisible()]


def test_a_group_whose_order_cannot_matter_decides(user, monkeypatch):
    tab, threads, follow = bench(user, LOT), set(), CountInspector.follow
    monkeypatch.setattr(
        CountInspector, "follow", lambda *given: threads.add(threading.current_thread()) or follow(*given)
    )
    type_group(user, tab.pad, 50, 2)
    assert "order matters" in tab.pad.problem.text()
    assert (len(tab.bench.run.entries), tab.pad.size_field.text(), tab.pad.fields[0].text()) == (0, "50", "2")
    type_group(user, tab.pad, 50, 1)
    assert threading.main_thread() not in threads
    assert tab.banner.headline.text() == "Stop: Accept the lot"
    assert "between items 24 and 49" in tab.banner.text
    assert "90 % interval (approximate)" in tab.findings.text
    assert tab.chart.chart.series[-1].name == "Possible orders"
    assert tab.pad.size_field.hasFocus()
    run = tab.bench.run
    record = inspection_record(PlanFile(run.spec, (run,)), run, 0.95, silent)
    assert any("at item 24, ≤ 0; at item 49, ≤ 1" in each.text for each in record.blocks if isinstance(each, Paragraph))


def test_a_correction_that_makes_the_order_matter_is_kept_and_leaves_no_verdict(user):
    tab = bench(user, LOT)
    type_group(user, tab.pad, 50, 1)
    with user.answering(user.correcting(lambda pad: user.type(pad.fields[0], "2", then=ENTER))):
        user.click(tab.correct)
    user.wait()
    assert tab.banner.headline.text() == "No decision: the order matters"
    assert "withdrew “Accept the lot”" in tab.corrections.content.text(0, 1)


def test_a_group_larger_than_the_plan_is_queried(user):
    tab = bench(user, LOT)
    type_group(user, tab.pad, 400, 0)
    QTest.keyClick(tab.pad.fields[0], ENTER)
    assert "400 items are more than the plan's largest sample, 156" in tab.pad.problem.text()
    assert not tab.bench.run.entries
    user.click(tab.pad.confirm)
    assert tab.banner.lead.text().startswith("Decided after 400 items")
    assert not tab.pad.confirm.isVisible()


def test_several_readings_are_entered_at_once_unless_one_looks_like_a_slip(user):
    tab = bench(user, MEAN)
    user.type(tab.pad.fields[0], "74.01 7402 74.00", then=ENTER)
    assert "7402 is 732,800 σ away" in tab.pad.problem.text()
    assert not tab.bench.run.entries
    user.type(tab.pad.fields[0], "74.01 74.02; 74.00", then=None)
    assert not tab.pad.confirm.isVisible()
    QTest.keyClick(tab.pad.fields[0], ENTER)
    assert tab.bench.run.entries.values.ravel().tolist() == [74.01, 74.02, 74.0]


def test_each_characteristic_needs_as_many_readings(qtbot):
    spec, pad, entered = plans.spec(plans.t_test(), 0, 1, max_n=8), Pad(), []
    qtbot.addWidget(pad)
    pad.prepare(spec, Entries.none(spec))
    pad.entered.connect(entered.append)
    QTest.keyClicks(pad.fields[0], "5.1 5.3")
    QTest.keyClicks(pad.fields[1], "5.0\r")
    assert "they hold 2 and 1" in pad.problem.text()
    QTest.keyClicks(pad.fields[1], " 5.1\r")
    assert [each.values.tolist() for each in entered] == [[[5.1, 5.0], [5.3, 5.1]]]


@pytest.mark.parametrize(
    ("locale", "text", "typical", "expected"),
    [
        ("en_US", " 74.01  74.02\t74;73.9; ", 74, [74.01, 74.02, 74, 73.9]),
        ("en_US", "74.01, 74.02", 74, [74.01, 74.02]),
        ("de_DE", "74,01 74,020", 74, [74.01, 74.02]),
        ("en_US", "-1 −2", None, [-1, -2]),
        ("en_US", "502 498 501.5", 500, [502, 498, 501.5]),
        ("fr_FR", "1 250,5 1 249", 1250, [1250.5, 1249]),
        ("fr_FR", "1\N{NARROW NO-BREAK SPACE}250,5", None, [1250.5]),
        ("en_US", "502; 498", None, [502, 498]),
        ("en_US", "502 498", None, "two ways"),
        ("en_US", "1 250", 74, "two ways"),
        ("en_US", "74. 01", 74, "two ways"),
        ("de_DE", "74, 01", 74, "two ways"),
        ("en_US", "74,005 74,006", 74, "two ways"),
        ("en_US", "74.01,74.02", 74, "Enter a number"),
        ("en_US", "74.01 mm", 74, "“mm” is not a number"),
        ("en_US", " ; ", 74, "Enter a number"),
    ],
)
def test_parting_readings(locale, text, typical, expected):
    QLocale.setDefault(QLocale(locale))
    if isinstance(expected, str):
        with pytest.raises(engine.InputError, match=expected):
            parse_readings(text, typical)
    else:
        assert parse_readings(text, typical) == expected


def test_a_bare_rate_is_in_percent_and_a_fraction_is_one_click_away(user):
    user.open(plans.spec(plans.BINOMIAL, 0.01, 0.06, max_n=50))
    wizard, values = user.window.wizard, user.window.wizard.hypotheses.values
    assert (values["null"].text(), offers(wizard)) == ("1", [])
    user.enter(values["null"], "0.65")
    assert (user.spec.hypotheses.null, values["upper"].hasFocus()) == (0.0065, True)
    user.enter(values["null"], "0.015")
    [offer] = offers(wizard)
    assert (user.spec.hypotheses.null, offer.reading.text()) == (0.00015, "Read as 0.015 %.")
    user.click(offer.other)
    assert (user.spec.hypotheses.null, values["null"].text(), offers(wizard)) == (0.015, "1.5", [])
    user.enter(values["null"], "0.65 %")
    assert not offers(wizard)
    user.enter(wizard.risks.risks["upper", "beta"], "0.2")
    assert [each.other.text() for each in offers(wizard)] == ["I meant 20 %"]
    user.press("Ctrl+Z")
    assert (user.spec.hypotheses.upper.beta, offers(wizard)) == (0.1, [])


def test_a_confidence_level_and_a_range_of_rates_offer_the_fraction_too(user):
    tab = bench(user, LOT)
    type_group(user, tab.pad, 24, 0)
    user.enter(tab.findings.confidence, "0.8")
    user.click(offers(tab)[0].other)
    assert "80 % interval" in tab.findings.text
    user.open(plans.spec(plans.pairs(0.3), 1, 30, max_n=25))
    rates = user.show(user.window.rates)
    user.enter(rates.ends[0][1], "0.6")
    user.click(offers(rates)[0].other)
    assert user.spec.rate_range["baseline"][1] == 0.6


def test_escape_drops_a_queried_reading_and_leads_from_a_group_to_the_keys(user):
    tab = bench(user, MEAN)
    user.type(tab.pad.fields[0], "740.1", then=ENTER)
    assert "Not entered yet" in tab.pad.problem.text()
    user.press("Esc")
    user.key_in("74.01\r")
    assert tab.bench.run.entries.values.tolist() == [[74.01]]

    tab = bench(user, LOT)
    type_group(user, tab.pad, 10, 0)
    assert tab.pad.buttons[0].text() == "Good\nEsc, then key 0"
    user.key_in("00")
    assert "press Esc" in tab.pad.problem.text()
    user.press("Esc")
    user.type(tab.pad.size_field, "10", then=Qt.Key.Key_Escape)
    assert "“10” was in the group's size, and is not entered" in tab.pad.problem.text()
    user.key_in("00")
    assert (tab.pad.buttons[0].text(), tab.bench.run.entries.observed) == ("Good\nkey 0", 12)


def test_a_table_pasted_into_a_reading_goes_to_the_import_dialog(user):
    tab = bench(user, MEAN)

    def confirm(dialog):
        user.until(dialog.confirm.isEnabled, 5)
        user.click(dialog.confirm, wait=False)

    QGuiApplication.clipboard().setText("Part\tDiameter\n1\t74.002\n2\t73.998\n")
    with user.answering(confirm):
        user.press("Ctrl+V", tab.pad.fields[0])
    assert (tab.pad.fields[0].text(), tab.bench.run.entries.values.tolist()) == ("", [[74.002], [73.998]])
    QGuiApplication.clipboard().setText("74.001\n")
    user.press("Ctrl+V", tab.pad.fields[0])
    assert tab.pad.fields[0].text().strip() == "74.001"


def test_a_mistyped_group_size_is_corrected_and_its_verdict_withdrawn(user):
    tab = bench(user, LOT)
    type_group(user, tab.pad, 100, 0)
    assert tab.bench.run.verdict.decision == "null"

    def resize(pad):
        user.type(pad.fields[0], "0", then=ENTER)
        assert "Nothing has been changed" in pad.window().problem.text()
        user.type(pad.size_field, "400", then=ENTER)
        assert "more than the plan's largest sample" in pad.problem.text()
        user.until(lambda: pad.height() >= pad.heightForWidth(pad.width()), 5)
        user.type(pad.size_field, "10", then=ENTER)

    with user.answering(user.correcting(resize)):
        user.click(tab.correct)
    assert (tab.bench.run.entries.observed, tab.bench.run.verdict) == (10, None)
    assert "This withdrew “Accept the lot”" in tab.corrections.content.text(0, 1)
    assert decode(encode(user.window.document.plan_file)).runs == user.window.document.runs
