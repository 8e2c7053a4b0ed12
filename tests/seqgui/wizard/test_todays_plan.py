from dataclasses import replace

import pytest
from PySide6.QtGui import QAction

from engine import design
from engine.records.storage import read_plan_file
from engine.support.progress import silent
from seqgui.cli import main
from seqgui.documents.equivalence import equivalence_report
from seqgui.wizard.pages import PAGES
from tests.pdfs import HAS_POPPLER, text_of


def cells(table):
    content = table.content
    return [[content.text(row, place) for place in range(content.columnCount())] for row in range(content.rowCount())]


def test_from_a_contract_to_the_report_and_back_from_the_file(user, tmp_path):
    def save_and_close(preview):
        [action] = [each for each in preview.findChildren(QAction) if each.text() == "Save as PDF…"]
        action.trigger()
        preview.reject()

    user.waits_for_advice = False
    window = user.window
    panel, tab = window.wizard.present, window.saving
    window.show_start()
    user.click(window.start.cards["Can I inspect less than Z1.4?"])
    user.enter(panel.aql, "0.5")
    assert "0.40 and 0.65" in window.wizard.problem
    user.enter(panel.aql, "1.5")
    user.type(panel.lot_size, "5,000")  # and on at once, while that plan is being worked out
    user.click(panel.match)
    assert "in place of 200" in tab.headline.text()
    assert "protects as well" in window.verdict.saving.text
    user.enter(tab.lots, "100")
    user.enter(tab.cost, "2")
    assert f"{200 * window.analysis.equivalence.saving:,.0f} saved a year" in tab.headline.text()
    with user.answering(save_and_close, tmp_path / "report"):
        user.click(tab.report, wait=False)

    user.choose(tab.view, "with switching")
    assert cells(tab.tables[0])[0][:2] == ["Lots accepted at the AQL", "98.85 %"]
    user.click(user.show(window.compare).pin)
    with user.answering(tmp_path / "plan"):
        user.press("Ctrl+S")
    saved, _ = read_plan_file(tmp_path / "plan.seqplan")
    assert (saved.scheme.aql, saved.scheme.lot_size, saved.costs.item_cost, len(saved.pinned)) == (1.5, 5000, 2, 1)

    user.click(panel.match)
    assert (user.spec.max_n, window.document.scheme.matching) == (200, None)
    user.press("Ctrl+Z")
    assert window.document.plan_file == saved

    window.compare._pinned.clear()  # as in a new window
    window.files.open(tmp_path / "plan.seqplan")
    user.wait()
    assert (panel.isVisible(), panel.aql.text(), tab.isVisible(), tab.lots.text()) == (True, "1.5", True, "100")
    assert cells(user.show(window.compare).table)[1][0].startswith("1: Least inspection")
    user.click_cell(window.compare.table, 1, 0)
    user.click(window.compare.remove)
    assert window.document.plan_file.pinned == ()

    if HAS_POPPLER:
        text = text_of(tmp_path / "report.pdf")
        for words in ("Inspect 200 items, Ac 7", "is not one of MIL-STD-105E", "customer's consent", "Page 1 of 1"):
            assert words in text


def test_a_weaker_plan_is_never_passed_off_as_todays_equal(user, tmp_path):
    user.waits_for_advice = False
    user.open(replace(PAGES["binomial"].starter, rule=PAGES["binomial"].starter.rule.tuned(False), title="Pins"))
    window, wizard = user.window, user.window.wizard
    user.click(wizard.from_today)
    assert (user.spec.max_n, user.spec.title, wizard.risks.isVisible()) == (80, "Pins", False)
    user.click(wizard.present.options.toggle)
    user.enter(wizard.present.max_n, "60")
    user.click(wizard.present.match)
    assert (wizard.problem.endswith("The smallest that works is 80."), user.spec.rule.kind) == (True, "table")
    user.enter(wizard.present.max_n, "")
    assert (wizard.problem, user.spec.max_n) == ("", 120)

    user.click(wizard.present.leave)
    user.choose(wizard.method.method, "My own table")
    user.enter(wizard.method.stages, "40 2 3")
    assert window.document.scheme is None
    assert "no longer the scheme's" in window.notice.message.text()
    assert "does not protect as well as today's: it accepts more bad lots" in window.saving.headline.text()
    user.press("Ctrl+Z")
    user.press("Ctrl+Z")
    assert window.document.scheme.matching is not None
    assert not window.notice.isVisible()

    user.click(wizard.from_today)
    user.choose(wizard.present.source, "c = 0", wait=False)
    user.type(wizard.present.lot_size, "")
    user.enter(wizard.present.stages, "50 0 1")
    assert (window.document.scheme, user.spec.hypotheses.upper.value) == (None, pytest.approx(1 - 0.1 ** (1 / 50)))
    assert "little to gain" in window.saving.details.text()
    rates = user.spec.hypotheses
    user.click(window.saving.measure, wait=False)
    assert (user.spec.model.kind, user.spec.hypotheses, wizard.model.isVisible()) == ("fraction-outside", rates, True)


def test_the_report_lists_the_very_limits_of_the_plan(tmp_path):
    path = str(tmp_path / "k.seqplan")
    assert main(["standard", "--lot-size", "3000", "--aql", "0.65", "--output", path]) == 0
    assert main(["match", path, "--output", path]) == 0
    plan_file = replace(read_plan_file(tmp_path / "k.seqplan")[0], scheme=None)
    accept, reject = (cells[1:] for cells in equivalence_report(plan_file, silent).blocks[1].rows)
    limits, going = design(plan_file.spec).limits_by_trial(), {0}
    for n in range(1, plan_file.spec.max_n + 1):
        reached, going = going | {count + 1 for count in going}, set()
        for count in reached:
            accepts, rejects = accept[count] == str(n), reject[count] != "–" and n <= int(reject[count])
            assert (accepts, rejects) == (count <= limits.null_to[n - 1], count >= limits.upper[n - 1])
            going |= set() if accepts or rejects else {count}
    assert not going
