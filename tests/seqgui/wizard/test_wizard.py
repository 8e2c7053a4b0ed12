import pytest
from PySide6.QtCore import QLocale, Qt
from PySide6.QtWidgets import QLabel
from pytest import approx

import engine
from seqgui.assets import examples
from seqgui.widgets import numbers
from seqgui.widgets.fields import Choice
from seqgui.wizard.pages import PAGES, ROUTES
from tests import plans
from tests.effort import long, sample_of


def design_the_example(user):
    wizard = user.window.wizard
    user.new_plan()
    user.choose(wizard.model.records, "Two characteristics")
    user.choose(wizard.model.answer, "Yes, both")
    user.click(wizard.method.tune)
    for field, text in (
        (wizard.model.fields.by_key["row"], "50"),
        (wizard.model.fields.by_key["column"], "50"),
        (wizard.hypotheses.values["null"], "25"),
        (wizard.hypotheses.values["upper"], "40"),
        (wizard.risks.max_n, "25"),
    ):
        user.enter(field, text)


def test_a_new_users_first_plan(user, tmp_path):
    window = user.window
    design_the_example(user)
    assert "0.0588 = 5.88 %\ntarget 5 %: missed" in user.verdict
    assert "0.0850 = 8.50 %\ntarget 10 %: met" in user.verdict

    tab = user.show(window.truncation)
    before = tab.oc.chart.series[0].y
    user.click_cell(tab.editor.table, 12, 12)
    user.press("+")
    assert (tab.oc.chart.series[0].y > before).all()

    with user.answering("Replace"):
        user.click(tab.balance["alpha"])
    assert "0.0500 = 5.00 %\ntarget 5 %: met" in user.verdict
    balanced = user.spec
    with user.answering(tmp_path / "gauge"):
        user.press("Ctrl+S")
    user.new_plan()
    assert user.spec != balanced
    with user.answering(tmp_path / "gauge.seqplan"):
        user.press("Ctrl+O")
    assert user.spec == balanced
    assert "0.1021" in user.verdict
    assert (window.isWindowModified(), window.windowTitle()) == (False, "gauge.seqplan[*] – SeqGUI")


def test_a_wrong_value_is_explained_at_its_field_and_the_last_plan_stays_dimmed(user):
    wizard, before = user.window.wizard, user.spec
    user.enter(wizard.model.fields.by_key["column"], "20 %")
    assert (
        wizard.problem
        == "With margins of 50 % and 20 %, the share with both (p₁₁) must lie between 0 % and 20 %. You entered 40 %."
    )
    assert (user.spec, user.window.verdict.dimmer.isVisible()) == (before, True)
    user.enter(wizard.hypotheses.values["upper"], "15%")
    assert (wizard.problem, user.window.verdict.dimmer.isVisible()) == ("", False)
    assert user.spec.hypotheses.values == {"null": 0.1, "upper": 0.15}


def test_undo_first_takes_back_a_refused_value(user):
    max_n = user.window.wizard.risks.max_n
    user.enter(max_n, "40")
    user.enter(max_n, "4000")
    assert "Lower the largest sample to 3,500" in user.window.wizard.problem
    user.press("Ctrl+Z", max_n)
    assert (max_n.text(), user.spec.max_n) == ("40", 40)
    user.press("Ctrl+Z", max_n)
    assert user.spec.max_n == int(max_n.text()) == 35


def test_typing_takes_effect_without_leaving_the_field(user):
    user.type(user.window.wizard.risks.max_n, "28", then=None)
    user.until(lambda: "28" in user.window.verdict.largest.text)
    assert user.spec.max_n == 28


def test_hypotheses_on_each_scale(user):
    panel = user.window.wizard.hypotheses
    user.choose(panel.scale, "Odds ratio")
    assert [panel.values[name].text() for name in ("null", "upper")] == ["1", "16"]
    user.enter(panel.values["upper"], "9")
    assert user.spec.hypotheses.upper.value == approx(0.375)
    user.choose(panel.scale, "Ratio to independence")
    assert panel.values["upper"].text() == "1.5"
    assert user.window.curves.oc.chart.x.title == "Ratio to independence"


def test_three_decisions(user):
    user.waits_for_advice = False
    design_the_example(user)
    user.choose(user.window.wizard.hypotheses.direction, "Either")
    assert user.spec.hypotheses.lower.value == 0.1
    assert user.verdict.count("0.0637") == 2
    assert len(user.window.curves.oc.chart.series) == 5


def test_two_processes_are_stated_as_two_rates(user):
    wizard = user.window.wizard
    user.choose(wizard.model.records, "two processes", wait=False)
    user.waits_for_advice = False
    user.click(wizard.method.tune, wait=False)  # off: tuning is slow, and changes no hypothesis
    user.type(wizard.model.fields.by_key["baseline"], "30 %")
    user.enter(wizard.hypotheses.values["lower"], "10 %")
    assert wizard.hypotheses.values["null"].text() == "30"
    assert user.spec.hypotheses.values == approx({"null": 1, "lower": (1 / 9) / (3 / 7)})
    user.choose(wizard.method.method, "untied pairs")
    assert user.spec.rule.kind == "untied-pairs"


SLOW_STARTERS = ("unknown-margins", "two-proportions", "fraction-outside", "t-test", "mean-vector")


@pytest.mark.parametrize(
    "route", sample_of(ROUTES, lambda route: route.kind not in SLOW_STARTERS), ids=lambda route: route.kind
)
def test_every_route_leads_to_a_working_plan_in_every_tab(user, route):
    window = user.window
    user.new_plan()
    user.choose(window.wizard.model.records, route.records)
    if route.question:
        user.choose(window.wizard.model.answer, route.answer)
    assert user.spec == PAGES[route.kind].starter
    for index in range(window.tabs.count()):
        if window.tabs.isTabVisible(index):
            user.show(window.tabs.widget(index))
    assert "missed" not in user.verdict
    assert window.advice.message.text().startswith("Both risks are met")
    assert window.wizard.risks.suggested == user.spec.max_n
    assert window.size().toTuple() == (1366, 740)
    assert window.wizard.widget().width() <= window.wizard.viewport().width()


@long
def test_groups_and_custom_limits(user):
    user.waits_for_advice = False
    design_the_example(user)
    panel = user.window.wizard.method
    user.click(panel.more.toggle)
    user.enter(panel.log_limits["upper", "reject"], "2.9")
    assert "0.0572" in user.verdict
    user.enter(panel.group, "5")
    assert user.window.analysis.figures.curves.dsn[:, :4].sum() == 0


def test_names_stay_text_and_do_not_disturb_the_design(user):
    user.open(plans.example().balanced("alpha").spec)
    names, edits = user.window.wizard.names, user.spec.edits
    user.click(names.fold.toggle)
    user.enter(names.labels["row"], "<b>{burr}</b>")
    user.enter(names.labels["null"], "<i>=fine & good")
    assert user.spec.edits == edits
    user.show(user.window.truncation)
    shown = [label for label in user.window.findChildren(QLabel) if "<b>{burr}</b>" in label.text()]
    assert len(shown) >= 2
    assert {label.textFormat() for label in shown} == {Qt.TextFormat.PlainText}
    assert "<i>=fine & good" in user.window.truncation.oc.view.getAxis("left").label.toPlainText()


def test_a_german_locale(user):
    QLocale.setDefault(QLocale("de_DE"))
    user.open(plans.example().spec)
    assert "0,0588" in user.verdict
    user.enter(user.window.wizard.hypotheses.values["upper"], "37,5 %")
    assert user.spec.hypotheses.upper.value == 0.375
    assert user.window.wizard.hypotheses.values["upper"].text() == "37,5"


@pytest.mark.parametrize(
    ("locale", "text", "kind", "expected"),
    [
        ("en_US", "7 %", "percent", 0.07),
        ("en_US", "0,05", "percent", 0.0005),
        ("en_US", "1e-6", "percent", 1e-8),
        ("en_US", "5", "percent", 0.05),
        ("en_US", "1,000", "whole", 1000),
        ("en_US", "1 000", "whole", 1000),
        ("en_US", "1 0", "whole", "whole number"),
        ("en_US", "1.000", "whole", "two ways"),
        ("en_US", "74,005", "number", "two ways"),
        ("en_US", "−74.005", "number", -74.005),
        ("en_US", "2.5", "whole", "whole number"),
        ("en_US", "nan", "number", "Enter a number"),
        ("de_DE", "1.000", "whole", 1000),
        ("de_DE", "74,005", "number", 74.005),
        ("de_DE", "74.005", "number", "two ways"),
        ("de_DE", "2.4", "ratio", 2.4),
    ],
)
def test_reading_numbers(locale, text, kind, expected):
    QLocale.setDefault(QLocale(locale))
    if isinstance(expected, str):
        with pytest.raises(engine.InputError, match=expected):
            numbers.parse(text, kind)
    else:
        assert numbers.parse(text, kind) == expected


def test_there_is_an_example_of_every_model():
    assert {engine.read_spec(path).model.kind for path in examples()} == PAGES.keys()


def test_a_target_that_leaves_its_alternative_behind_is_pointed_out(user):
    user.open(plans.spec(plans.normal(0.01), 74, 74.005, max_n=30))
    values = user.window.wizard.hypotheses.values
    user.enter(values["null"], "25")
    assert "4,900 σ apart" in user.window.advice.warning.text()
    user.enter(values["upper"], "0.015")
    assert user.window.wizard.problem.startswith("“If the mean has risen” must be above “On target”, 25, but is 0.015.")


def test_an_odds_ratio_is_put_as_shares_of_items(user):
    user.waits_for_advice = False
    user.open(plans.spec(plans.unknown(), 1, 9, max_n=10))
    assert user.window.wizard.hypotheses.gloss.text() == "That is, 38 % of items have both, against 25 %."


@long
def test_a_link_between_unknown_rates_can_be_stated_as_the_share_with_both(user):
    user.waits_for_advice = False
    user.open(plans.spec(plans.unknown(0.3, 0.2), 1, 6, max_n=20))
    panel = user.window.wizard.hypotheses
    user.choose(panel.scale, "Share with both")
    user.enter(panel.values["upper"], "15 %")
    assert user.spec.hypotheses.values == {"null": 1, "upper": approx(0.15 * 0.65 / (0.15 * 0.05))}
    assert panel.gloss.text() == "That is an odds ratio of 13."
    user.enter(user.window.wizard.model.fields.by_key["row"], "40 %")
    assert (user.spec.hypotheses.null, panel.values["null"].text()) == (1, "8")


def test_no_choice_in_the_wizard_is_cut_short(user):
    wizard, cut = user.window.wizard, set()
    for spec in [*(page.starter for page in PAGES.values()), plans.spec(plans.normal(upper_limit=3), 0, 1, max_n=9)]:
        user.open(spec, wait=False)
        user.until(wizard.isVisible)
        for choice in filter(Choice.isVisible, wizard.findChildren(Choice)):
            for index in range(choice.count()):
                choice.setCurrentIndex(index)
                cut |= {choice.currentText()} - {choice.shown_text}
    assert not cut


def test_what_was_typed_carries_over_when_the_rates_turn_out_to_be_unknown(user):
    user.open(plans.spec(plans.known(0.5, 0.4), 0.2, 0.35, max_n=20, alpha=0.1, title="Pots", labels={"row": "Dent"}))
    wizard = user.window.wizard
    user.choose(wizard.model.answer, "No, or")
    spec = user.spec
    assert (spec.model.kind, spec.model.row, spec.model.column) == ("unknown-margins", 0.5, 0.4)
    assert (spec.title, spec.label("row"), spec.hypotheses.upper.alpha) == ("Pots", "Dent", 0.1)
    assert spec.hypotheses.values == {"null": 1, "upper": approx(21)}
    assert (wizard.hypotheses.values["upper"].text(), spec.max_n) == ("35", wizard.risks.suggested)
    user.choose(wizard.model.answer, "Yes, both")
    assert user.spec.hypotheses.values == {"null": 0.2, "upper": 0.35}


def test_a_shift_carries_over_when_sigma_turns_out_to_be_unknown(user, few_paths):
    user.open(plans.spec(plans.normal(0.02), 25, 25.03, max_n=12, rule="mixture"))
    user.choose(user.window.wizard.model.answer, "No")
    assert (user.spec.model.reference, user.spec.rule.kind) == (25, "mixture")
    assert user.spec.hypotheses.values == {"null": 0, "upper": approx(1.5)}
    user.choose(user.window.wizard.model.answer, "Yes")
    assert (user.spec.model.sigma, user.spec.hypotheses.values) == (0.02, {"null": 25, "upper": 25.03})


def test_the_range_of_rates_says_that_the_alternative_moves_with_it(user):
    ranged = {"rule": plans.TUNED, "rate_range": {"baseline": [0.2, 0.5]}, "shown_as": "rate"}
    user.open(plans.spec(plans.pairs(0.3), 1, 16, max_n=40, **ranged))
    assert user.window.advice.message.text() == (
        "Both risks are met with the rate of Process A from 20 % to 50 %. "
        "Over that range, the rate that the plan detects runs from 80 % to 94 %."
    )
    assert user.window.wizard.hypotheses.values["upper"].text() == "87.27"
