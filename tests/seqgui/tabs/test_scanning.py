"""A scanner's digits are never results, and a finger's or a gauge's results are never lost."""

import pytest

from seqgui.tabs.inspection.readings import looks_like_a_code
from tests import plans
from tests.effort import long


def bench(user, spec):
    user.open(spec)
    return user.show(user.window.inspection)


def recorded(tab):
    run = tab.bench.run
    return [(run.part(index).identifier, value) for index, value in enumerate(run.entries.values[:, 0].tolist())]


def answer(user, tab, words):
    [found] = [each for each in tab.pad.query.buttons if words in each.text()]
    user.click(found)


def test_scans_between_keys(user):
    tab = bench(user, plans.spec(plans.BINOMIAL, 0.2, 0.4, max_n=60))
    for code, ending, key in (("10011", "\r", "0"), ("0101", "\t", "1"), ("11", "\r\r", "0"), ("1A01", "", "0")):
        user.scan(code, ending)
        user.key_in(key)
    user.key_in("S10\r1")  # typed by hand
    expected = [("10011", 0), ("0101", 1), ("11", 0), ("1A01", 0), ("S10", 1)]
    assert recorded(tab) == expected

    user.scan("1100", ending="")
    assert (recorded(tab), "as fast as a scanner" in tab.pad.problem.text()) == (expected, True)
    answer(user, tab, "serial number")
    user.key_in("0")
    expected += [("1100", 0)]

    user.key_in("01", gap=40)  # two fingers at once, and their owner goes on without looking up
    user.key_in("0\r")
    user.click(tab.pad.buttons[0])
    assert recorded(tab) == expected
    answer(user, tab, "3 results")
    expected += [("", 0), ("", 1), ("", 0)]

    user.key_in("001\r", gap=120)  # a scanner on a slow link
    user.key_in("1")
    answer(user, tab, "take it back")
    assert recorded(tab) == expected

    user.scan("1")  # a go/no-go gauge, which is asked about once
    answer(user, tab, "from a gauge")
    user.scan("0")
    user.scan("00")
    assert (recorded(tab), tab.pad.serial.text()) == ([*expected, ("", 1), ("", 0)], "00")

    user.click_cell(tab.log, 0, 0)
    user.scan("0110")
    assert tab.pad.serial.text() == "0110"
    user.press("Backspace")
    assert tab.pad.serial.text() == ""

    user.focus(tab.pad.fields[0])
    user.scan("0001")
    assert "looks like a scanned code" in tab.pad.problem.text()
    assert len(recorded(tab)) == len(expected) + 2
    user.press("F2")
    assert "“0001” was typed for the lot before" in tab.pad.problem.text()


@long
def test_a_gauge_and_a_scanner_take_turns(user):
    tab = bench(user, plans.spec(plans.normal(5), 500, 501, max_n=30))
    user.scan("+0501.5", ending="\r\r")
    user.scan("100234")
    answer(user, tab, "serial number")
    for typed in ("499", "503", "503"):  # a reading, then a part whose number looks like one, scanned twice
        user.scan(typed)
    assert "“503” looks like a scanned code" in tab.pad.problem.text()
    answer(user, tab, "serial number")
    user.scan("500.5")
    user.scan("498.5")
    assert "no serial number" in tab.pad.problem.text()
    answer(user, tab, "Enter anyway")
    user.scan("620.0")
    user.scan("500.0")
    answer(user, tab, "Enter anyway")
    assert recorded(tab) == [("", 501.5), ("100234", 499), ("503", 500.5), ("", 498.5), ("", 620), ("", 500)]


@pytest.mark.parametrize(
    ("text", "typical", "expected"),
    [("0074", 74, True), ("SN-7", 74, True), ("12e4", None, True), ("1250", None, True), ("1250", 1200, False),
     ("0", 1, False), ("074.01", 74, False), ("7.4E+01", 74, False), ("74 75", 74, False)],
)  # fmt: skip
def test_what_looks_like_a_code(text, typical, expected):
    assert looks_like_a_code(text, typical) == expected
