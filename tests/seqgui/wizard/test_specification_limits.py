import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QAction

from engine.models import FractionOutside
from engine.support.progress import silent
from seqgui.documents import pages
from seqgui.documents.sheet import inspection_sheet
from seqgui.presentation.limits import limit_table
from seqgui.wizard.pages import PAGES
from tests import plans
from tests.pdfs import HAS_POPPLER, pages_in, text_of

LIMITS = {"lower_limit": 24.95, "upper_limit": 25.05}


def save_and_close(preview):
    [action] = [each for each in preview.findChildren(QAction) if each.text() == "Save as PDF…"]
    action.trigger()
    preview.reject()


@pytest.mark.parametrize("sigma", ["0.015", ""])
def test_a_shaft_goes_from_an_empty_form_to_a_printed_record(user, tmp_path, sigma, few_paths):
    window, user.waits_for_advice = user.window, False
    user.new_plan()
    user.choose(window.wizard.model.records, "spec. limits", wait=False)
    for key, text in (("sigma", sigma), ("lower_limit", "24.95"), ("upper_limit", "25.05")):
        user.type(window.wizard.model.fields.by_key[key], text)
    user.wait()
    assert user.spec.model == FractionOutside(24.95, 25.05, float(sigma) if sigma else None)
    assert window.advice.message.text().startswith("Both risks are met")
    assert ("only while σ is as stated" in window.advice.warning.text()) == bool(sigma)
    assert ("exact" if sigma else "worst case; simulated") in user.verdict

    tab = user.show(window.inspection)
    for reading in ("24.96", "24.93", "24.955", "24.94", "24.95", "24.945"):
        user.type(tab.pad.fields[0], reading, then=Qt.Key.Key_Return)
        user.wait()
        if "Reject" in tab.banner.headline.text():
            break
    assert "Reject the lot" in tab.banner.headline.text()
    assert "nonconforming" in tab.banner.text
    assert next(each.y[0] for each in tab.readings.chart.series if each.name == "Nonconforming") == 24.93
    user.wait()
    assert tab.readings.view.getPlotItem().width() <= tab.readings.width()
    with user.answering(save_and_close, tmp_path / "record"):
        user.click(tab.record)
    assert pages_in(tmp_path / "record.pdf") >= 1

    pages.write_pdf(
        inspection_sheet(window.document.resolved_spec, silent),
        tmp_path / "sheet.pdf",
        pages.page_layout(pages.usual_paper()),
    )
    assert pages_in(tmp_path / "sheet.pdf") in (1, 2)
    if HAS_POPPLER:
        record, sheet = text_of(tmp_path / "record.pdf"), text_of(tmp_path / "sheet.pdf")
        for words in ("“Reject the lot” after", "limit is 24.95", "nonconforming", "Fraction outside"):
            assert words in record
        assert "24.95 to 25.05" in sheet
        assert ("d = value − 25," if sigma else "QL = (mean − 24.95)/s") in sheet


def test_no_choice_drops_a_limit_unseen_or_keeps_a_target_outside(user):
    user.waits_for_advice = False
    user.open(PAGES["normal-mean"].starter)
    panel = user.window.wizard.model
    for key, text in (("lower_limit", "24.95"), ("upper_limit", "25.05"), ("sigma", "0.02")):
        user.type(panel.fields.by_key[key], text)
    user.wait()
    assert user.spec.hypotheses.values == {"null": 25, "upper": 25.005}
    assert "ignores the lower specification limit" in user.window.advice.warning.text()

    user.choose(panel.answer, "No", wait=False)
    assert (user.spec.model.reference, panel.limits_note.isVisible()) == (25, True)
    assert "24.95 to 25.05, is set aside" in panel.limits_note.text()
    user.choose(panel.answer, "Yes", wait=False)
    assert user.spec.model.specification.text == "24.95 to 25.05"

    user.click(panel.use_limits, wait=False)
    assert (user.spec.model, panel.fields.by_key["sigma"].text()) == (FractionOutside(24.95, 25.05), "0.02")
    assert "the process cannot meet 1 %" in user.window.wizard.problem
    user.enter(panel.fields.by_key["sigma"], "0.015")
    assert (user.spec.model.sigma, user.window.wizard.problem, panel.use_limits.isVisible()) == (0.015, "", False)


def test_a_falling_statistic_is_edited_and_listed_the_right_way_round(user):
    user.waits_for_advice = False
    user.open(plans.spec({"kind": "fraction-outside", "upper_limit": 10, "sigma": 0.5}, 0.01, 0.05, max_n=20))
    editor = user.show(user.window.truncation).cutoff_editor
    user.enter(editor.cutoff, "19.5")
    assert user.spec.edits.tables["upper"].item() == -39
    table = limit_table(user.window.analysis.figures.plan, 20)
    assert table.headings[1:] == ["Reject the lot", "Accept the lot"]
    assert [table.text(19, column) for column in (1, 2)] == ["≤ 19.500", "≥ 19.500"]


@pytest.mark.parametrize(("sigma", "max_n"), [(0.015, 55), (None, 100), (None, 250)])
def test_a_long_plans_sheet_has_two_pages_too(qapp, tmp_path, monkeypatch, sigma, max_n):
    monkeypatch.setattr("engine.measurements.simulated_plan.BATCHES", 1)
    spec = plans.spec({"kind": "fraction-outside", "sigma": sigma, **LIMITS}, 0.001, 0.1, max_n=max_n)
    sheet = inspection_sheet(spec, silent)
    for paper in ("a4", "letter"):
        pages.write_pdf(sheet, tmp_path / "sheet.pdf", pages.page_layout(paper))
        assert pages_in(tmp_path / "sheet.pdf") in (1, 2)


def test_a_normal_means_sheet_counts_from_a_round_number(qapp):
    plan = plans.plan(plans.normal(0.015, **LIMITS), {"fraction_above": 0.01}, {"fraction_above": 0.05}, max_n=9)
    text = " ".join(getattr(block, "text", "") for block in inspection_sheet(plan.spec, silent).blocks)
    assert all(each in text for each in ("d = value − 25.02,", "24.95 to 25.05", "ignores the lower"))
    values = np.array([[25.01], [25.03], [25.025]])
    x = plan.model.running_statistics(values, plan.spec.hypotheses.null).x
    shown = plan.model.statistic(plan.spec.hypotheses.null).shown(np.arange(1, 4), x)
    assert shown == pytest.approx([-0.01, 0, 0.005])
