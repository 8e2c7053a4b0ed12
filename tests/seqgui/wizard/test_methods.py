import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication
from pytest import approx

import engine
from seqgui.wizard.methods import METHODS
from seqgui.wizard.pages import PAGES
from tests import plans
from tests.effort import long


@pytest.fixture
def wizard(user):
    user.open(PAGES["binomial"].starter)
    return user.window.wizard


def test_the_default_meets_both_risks_and_walds_limits_are_one_click_away(user, wizard):
    assert "missed" not in user.verdict
    user.click(wizard.method.tune)
    assert "0.0340" in user.verdict
    assert "0.1016 = 10.16 %\ntarget 10 %: missed" in user.verdict


@long
def test_the_largest_sample_follows_the_hypotheses_until_the_user_sets_it(user, wizard):
    upper = wizard.hypotheses.values["upper"]
    user.enter(upper, "10 %")
    assert (user.spec.max_n, wizard.risks.max_n.text()) == (78, "78")
    user.press("Ctrl+Z")
    assert user.spec == PAGES["binomial"].starter
    user.enter(wizard.risks.max_n, "120")
    user.enter(upper, "4 %")
    assert "No such plan meets both risks within 120 items" in user.window.advice.message.text()
    assert user.window.verdict.dimmer.isVisible()
    user.click(user.window.advice.offer)
    assert 120 < user.spec.max_n <= 198
    assert user.window.advice.message.text().startswith("Both risks are met")


@long
@pytest.mark.parametrize("kind", ["poisson", "normal-mean"])
def test_every_method_gives_a_plan_that_can_be_edited(user, kind):
    user.open(PAGES[kind].starter)
    choice, tab = user.window.wizard.method.method, user.show(user.window.truncation)
    editor = tab.editor if kind == "poisson" else tab.cutoff_editor
    for title in [choice.itemText(index) for index in range(choice.count())]:
        user.choose(choice, title, exactly=True)
        assert user.spec.rule.kind == next(each.rule.kind for each in METHODS if each.title == title)
        user.click(editor.steppers.buttons[-1])
        shown, fresh = (
            user.window.analysis.figures.risks["upper"],
            engine.design(user.window.document.resolved_spec).risks()["upper"],
        )
        assert len(user.spec.edits) == 1
        assert (shown.alpha, shown.beta) == approx((fresh.alpha, fresh.beta), abs=1e-10)


@long
def test_an_optimal_plan_shows_its_proof(user):
    user.open(plans.example().spec)
    user.choose(user.window.wizard.method.method, "Least inspection on average")
    assert (
        "can average below 11.51 over the two hypotheses; this one is within 0.6" in user.window.advice.message.text()
    )


def test_own_lines_and_a_pasted_table(user, wizard):
    user.open(plans.spec(plans.BINOMIAL, 0.01, 0.1, max_n=65))
    user.choose(wizard.method.method, "My own lines")
    assert wizard.method.fields.by_key["h_accept"].text().startswith("0.93886")
    for key, text in {"h_accept": "0.931", "h_reject": "0.922", "slope": "0.0394"}.items():
        user.enter(wizard.method.fields.by_key[key], text)
    assert "0.0457" in user.verdict
    user.choose(wizard.method.method, "My own table")
    QGuiApplication.clipboard().setText("n\tAc\tRe\n20\t0\t3\n50\t3\t5\n")
    for keys in ("Ctrl+A", "Ctrl+V", "Tab"):
        user.press(keys, wizard.method.stages)
    assert "last stage must decide" in wizard.problem
    user.type(wizard.method.stages, "52 2 3")
    user.wait()
    assert user.spec.max_n == 52
    assert "0.0154" in user.verdict


def test_curtailing_and_causeys_largest_sample(user, wizard):
    user.open(plans.spec(plans.BINOMIAL, 0.01, 0.07, max_n=100, alpha=0.1047, beta=0.048))
    user.click(wizard.method.more.toggle)
    verdict, asn = user.verdict, user.window.analysis.figures.asn
    user.click(wizard.method.curtail)
    assert user.verdict == verdict
    assert user.window.analysis.figures.asn["null"] < asn["null"]
    user.click(wizard.method.use_epsilon)
    assert user.spec.max_n == 369


@long
def test_comparing(user):
    user.open(plans.spec(plans.BINOMIAL, 0.5, 0.8, max_n=25))
    tab = user.show(user.window.compare)
    user.click(tab.pin)
    user.click(tab.compare)
    text = tab.table.content.text
    rows = {text(line, 0): [text(line, place) for place in range(1, 8)] for line in range(tab.table.content.rowCount())}
    assert list(rows)[1:] == [
        "1: Wald's sequential test (SPRT)",
        "Wald's limits",
        "Tuned",
        "2-SPRT, tuned",
        "Optimal, mean",
        "Optimal, largest",
        "Fixed size",
    ]
    assert rows["Wald's limits"] == ["0.0588", "0.0850", "missed", "10.1; 13.4", "15.5", "25", "49 %"]
    assert [cells[2] for cells in rows.values()].count("met") == 5
    assert len(tab.charts[1].chart.series) == 8
    user.click_cell(tab.table, 5, 0)
    user.click(tab.use)
    assert user.spec.rule.kind == "optimal"


@long
def test_outgoing_quality_needs_a_lot_size_for_the_total_inspection(user, wizard):
    tab = user.show(user.window.rectifying)
    assert "AOQL" in tab.summary.text()
    assert not tab.charts[1].isVisible()
    user.enter(wizard.model.fields.by_key["lot_size"], "1,000")
    assert tab.charts[1].chart.series[0].y.max() == approx(1000, rel=0.03)


def test_a_measurement_stated_as_fractions_beyond_a_limit(user):
    user.open(PAGES["normal-mean"].starter)
    wizard = user.window.wizard
    limit = wizard.model.fields.by_key["upper_limit"]
    user.enter(limit, "74.02")
    user.choose(wizard.hypotheses.scale, "Fraction above")
    for name, text in (("null", "1 %"), ("upper", "5 %")):
        user.enter(wizard.hypotheses.values[name], text)
    means = user.spec.hypotheses.values
    assert means == approx({"null": 74.02 - 0.0232635, "upper": 74.02 - 0.0164485}, abs=1e-7)
    user.enter(limit, "")
    assert (wizard.problem, user.spec.hypotheses.values, user.spec.shown_as) == ("", means, None)


def test_a_cut_off_is_typed_in_the_users_units(user):
    user.open(plans.spec(plans.normal(0.01), 74, 74.005, max_n=40))
    tab = user.show(user.window.truncation)
    user.enter(tab.cutoff_editor.cutoff, "0.12")
    assert user.spec.edits.tables["upper"].item() == approx(12)
    with user.answering("Replace"):
        user.click(tab.balance["beta"])
    assert "0.1000 = 10.00 %\ntarget 10 %: met" in user.verdict


def test_a_simulated_plan_says_so_and_takes_pairs(user, few_paths):
    user.open(PAGES["t-test"].starter)
    user.choose(user.window.wizard.hypotheses.direction, "Any shift")
    assert (user.spec.rule.kind, user.spec.rule.tunes) == ("mixture", True)
    assert "simulated, ±" in user.verdict
    assert "% sure" in user.window.advice.message.text()
    assert "band" in [each.shape for each in user.window.curves.oc.chart.series]
    tab = user.show(user.window.inspection)
    for first, second in (("5", "4"), ("7", "6")):
        user.type(tab.pad.fields[0], first)
        user.type(tab.pad.fields[1], second, then=Qt.Key.Key_Return)
    user.wait()
    assert "So far 2 items" in tab.banner.text
    assert "no t statistic" in tab.banner.text


def test_the_theory_view(user):
    user.open(
        plans.spec(plans.normal(), -0.25, 0.25, max_n=400, beta=0.05, rule={"kind": "sprt", "limits": "overshoot"})
    )
    tab = user.show(user.window.theory)
    user.enter(tab.memory, "7")
    rows = [[tab.table.content.text(line, place) for place in range(4)] for line in range(tab.table.content.rowCount())]
    assert ["ASN at -0.25", "21.95", "at least 21.38", "Glaz and Kenyon, γ₇"] in rows
    assert all(chart.isVisible() for chart in tab.charts)
