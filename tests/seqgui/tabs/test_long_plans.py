import threading

from engine.studies import figures
from tests.effort import long
from tests.plans import TUNED, pairs, spec, unknown


def test_provisional_figures_are_labelled_kept_from_the_plan_and_replaced(user, monkeypatch):
    may_go_on, design = threading.Event(), figures.design
    monkeypatch.setattr(figures, "design", lambda *arguments: may_go_on.wait(60) and design(*arguments))
    user.open(spec(pairs(0.3), 1, 5, max_n=70, rule=TUNED), wait=False)
    window = user.window
    user.until(lambda: "provisional" in user.verdict)
    assert "met" not in user.verdict
    assert "missed" not in user.verdict
    assert "provisional" in window.curves.oc.chart.title
    assert not any(action.isEnabled() for action in window.curves.oc.actions())
    assert window.analysis.plan is None
    assert window.document.resolved_spec.approved_region is None

    may_go_on.set()
    user.wait()
    assert "provisional" not in user.verdict + window.curves.oc.chart.title
    assert "target 5 %: met" in user.verdict
    assert all(action.isEnabled() for action in window.curves.oc.actions())


@long
def test_a_long_plans_grid_and_limits_open_on_the_cells_that_matter(user):
    user.waits_for_advice = False
    user.open(spec(unknown(0.002, 0.002), 1, 100, max_n=3_000))
    table = user.show(user.window.truncation).editor.table
    assert table.model().rowCount() < 100
    assert 0 < table.currentIndex().row() < 12

    limits = user.show(user.window.limits)
    limits.trial.setValue(3_000)
    user.wait()
    assert "not listed" in limits.caption.text()
    assert limits.chart.chart.title.endswith("row 6")
