import re

import pytest

import engine
import engine.validation
from engine import hypotheses
from engine.validation import tables, wald
from seqgui.assets import RESOURCES, examples
from seqgui.cli import main
from seqgui.shell.help import PAGES
from tests.effort import long


@pytest.fixture
def quick_tables(monkeypatch):
    monkeypatch.setattr(engine.validation, "SOURCES", (tables.published, wald.published))


def test_verify_passes_and_a_wrong_figure_makes_it_fail(quick_tables, monkeypatch, capsys):
    assert main(["verify"]) == 0
    assert "All 5 tables" in capsys.readouterr().out
    monkeypatch.setattr(hypotheses, "wald_limits", lambda alpha, beta: hypotheses.LogLimits(-2.2, 2.9, 0))
    assert main(["verify"]) == 1
    assert "FAIL  Report on sequential 2×2 tables, Table 3.5a" in capsys.readouterr().out


def test_verify_in_the_window(user, quick_tables, tmp_path):
    def check(dialog):
        user.until(dialog.save.isEnabled)
        assert "came out right" in dialog.verdict.text()
        assert [dialog.figures.content.text(0, place)[:7] for place in (1, 2, 4)] == ["0.02609", "0.02609", "pass"]
        user.click(dialog.save, wait=False)
        dialog.reject()

    with user.answering(check, tmp_path / "verified"):
        user.window.menus.verify.trigger()
    assert (tmp_path / "verified.pdf").read_bytes().startswith(b"%PDF")


def test_f1_opens_the_page_for_the_panel_in_hand(user):
    window = user.window
    for widget, heading in (
        (window.wizard.risks.max_n, "Risks and size"),
        (user.show(window.truncation).editor.table, "Rebalancing"),
    ):
        user.press("F1", widget)
        assert window.menus.help_window.browser.toPlainText().startswith(heading)


def test_every_page_is_listed_and_every_link_leads_to_one():
    files = list((RESOURCES / "help").iterdir())
    assert {each.stem for each in files} == set(PAGES)
    assert {link for each in files for link in re.findall(r"\]\((.*?)\.md\)", each.read_text("utf-8"))} <= set(PAGES)


@long
def test_the_worked_examples_quote_the_true_figures():
    paragraphs = [
        " ".join(each.split()) for each in (RESOURCES / "help" / "examples.md").read_text("utf-8").split("\n\n")
    ]
    kinds = set()
    for spec in map(engine.read_spec, examples()):
        for text in (each for each in paragraphs if each.startswith(f"**{spec.title}")):
            designed = engine.design(spec)
            kinds.add(spec.model.kind)
            assert f"needs {designed.fixed_size().n} " in text
            assert all(f"{asn:.1f}" in text for asn in designed.evaluate(list(spec.hypotheses.values.values())).asn)
    assert len(kinds) == 9
