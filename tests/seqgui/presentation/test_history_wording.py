import re
from datetime import date

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from engine.records.history import history
from engine.records.plan_file import PlanFile
from engine.schemes.switching import SwitchingState
from seqgui.presentation import severity_wording
from seqgui.presentation.dates import Period, day_number, round_days, shown_day, usual_periods
from seqgui.presentation.history_wording import HistorySummary, share
from seqgui.presentation.lot_table import EVERY, LotTable
from tests import plans
from tests.histories import scheme_file, with_lot

OUTSIDE = {"kind": "fraction-outside", "upper_limit": 3, "sigma": 1}


@pytest.mark.parametrize(
    ("model", "null", "upper", "observation"),
    [
        (plans.BINOMIAL, 0.1, 0.5, (1,)),
        (plans.POISSON, 1, 3, (6,)),
        (plans.known(), 0.25, 0.45, (1, 1)),
        (plans.unknown(), 1, 20, (1, 1)),
        (plans.pairs(0.2), 1, 10, (0, 1)),
        (plans.normal(), 0, 1, (2.0,)),
        (plans.t_test(), 0, 1.5, (2.0,)),
        (plans.vector(2), 0, 2, (12.0, 23.0)),
        (OUTSIDE, 0.01, 0.2, (3.5,)),
    ],
    ids=lambda value: value["kind"] if isinstance(value, dict) else "",
)
def test_every_model_has_a_table_figures_and_a_chart(model, null, upper, observation):
    plan_file = PlanFile(plans.plan(model, null, upper, max_n=8).spec)
    results = [tuple(each + index / 10 * isinstance(each, float) for each in observation) for index in range(8)]
    for day, name in enumerate(["L10", "L9", "l11"]):
        plan_file = with_lot(plan_file, name, results[: 1 if day == 2 else 8], 30 * day)
        found = history(plan_file)
        table, summary = LotTable.of(found), HistorySummary.of(found, Period())
        assert np.isfinite([*summary.chart.y.span, *summary.chart.x.span]).all()
        assert summary.chart.y.span[0] <= found.pooled.value <= summary.chart.y.span[1]
    assert [row.run.lot for row in table.listed("", EVERY, "Lot", False)] == ["L9", "L10", "l11"]
    cells = [column.text(row) for column in table.columns for row in table.rows]
    assert not re.search(r"nan|None|\{", " ".join([*cells, *summary.accepted, *summary.pooled, *summary.inspected]))
    assert summary.chart.table()[1][0] == "2025-01-06"


def test_a_first_lot_of_all_defectives_does_not_flatten_the_chart():
    plan_file = scheme_file()
    for day in range(12):
        plan_file = with_lot(plan_file, f"L{day}", [day == 0] * 20, day)
    chart = HistorySummary.of(history(plan_file), Period()).chart
    assert (chart.series[0].y[0], chart.series[0].y[4], chart.series[0].y[-1]) == (1, 0.2, 0)
    assert 0.2 < chart.y.span[1] < 0.8


def test_the_outlook_counts_the_lots_that_the_rules_then_take():
    def lots_until_change(state, accepted):
        after = state.after_lot(accepted)
        return 1 if after.severity != state.severity or after.may_reduce else 1 + lots_until_change(after, accepted)

    states = {SwitchingState()}
    for _ in range(12):
        states |= {state.after_lot(accepted) for state in states for accepted in (True, False)}
    for state in states:
        text = severity_wording.outlook(state)
        numbers = [int(each) for each in re.findall(r"\d+", text)]
        if state.severity == "tightened":
            assert numbers == [lots_until_change(state, True), lots_until_change(state, False)]
        elif "Another rejection" in text:
            for _ in range(numbers[0] if numbers else 1):
                assert state.after_lot(False).severity == "tightened"
                state = state.after_lot(True)
            assert state.after_lot(False).severity == "normal"
        elif state.severity == "normal" and not state.may_reduce:
            assert numbers == [lots_until_change(state, True)]


def test_a_share_reads_as_all_or_none_only_if_it_is():
    assert [share(part, 25_000) for part in (0, 1, 12_500, 24_999, 25_000)] == [
        "0 %",
        "0.004 %",
        "50 %",
        "99.996 %",
        "100 %",
    ]


@given(st.dates(date(2000, 1, 1), date(2099, 1, 1)))
def test_each_usual_period_ends_where_the_next_begins(today):
    periods = usual_periods(today)
    for name, months in (("month", 1), ("quarter", 3), ("year", 12)):
        this, last = periods[f"This {name}"], periods[f"Last {name}"]
        assert this.holds(today)
        assert (this.first - last.last).days == this.first.day == last.first.day == 1
        assert (this.first.month - 1) % months == 0
        assert 12 * (this.first.year - last.first.year) + this.first.month - last.first.month == months


@given(st.floats(40_000, 50_000), st.floats(7, 20_000), st.floats(2, 12))
def test_a_date_axis_has_few_ticks_all_in_view(low, days, most):
    ticks = round_days(low, low + days, most)
    assert len(ticks) <= 1.1 * most + 1
    assert all(low <= each <= low + days and day_number(shown_day(each)) == each for each in ticks)
