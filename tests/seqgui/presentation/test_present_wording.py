import operator

import numpy as np
import pytest

import engine
from engine.hypotheses import CONTINUE
from engine.studies.equivalence import equivalence
from seqgui.presentation.present_wording import decision_rows
from tests.histories import scheme_file


@pytest.mark.parametrize(("lot_size", "aql"), [(5000, 1.0), (100, 2.5)])
def test_the_reports_table_rejects_just_where_the_plan_does(lot_size, aql):
    plan_file = scheme_file(lot_size, aql, matched=True)
    plan = engine.design(plan_file.spec)
    counts, _, last_items = (row[1:] for row in decision_rows(equivalence(plan_file.present, plan), plan))
    for count, last in zip(map(int, counts), last_items, strict=True):
        assert engine.run(plan, [1] * count).decision == ("continue" if last == "–" else "upper")
        assert last == "–" or int(last) >= count


def test_a_matched_plans_acceptance_number_is_shown_rising_and_decides_alike():
    plan = engine.design(scheme_file(3000, 0.65, matched=True).spec)
    shown, own = plan.shown_limits()[0], plan.limits_by_trial()
    assert (np.diff(shown.null_to) >= 0).all()
    counts = {0}
    for trial in range(plan.spec.max_n):
        reached = np.array(sorted(counts | {each + 1 for each in counts}))
        by_shown, by_own = (each.map(operator.itemgetter(trial)).decide(reached) for each in (shown, own))
        assert (by_shown == by_own).all()
        counts = set(reached[by_own == CONTINUE].tolist())
    assert not counts
