import pytest

import engine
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
