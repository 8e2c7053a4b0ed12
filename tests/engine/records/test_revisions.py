import pytest

from engine.records.adopting import matched_again
from engine.records.storage import read_plan_file, write_plan_file
from tests.histories import scheme_file, with_lot


@pytest.mark.parametrize("is_approved", [True, False])
def test_a_schemes_plans_for_other_severities_and_sizes_are_no_new_revision(is_approved, tmp_path):
    def approved(plan_file, by):
        return plan_file.approved(by) if is_approved else plan_file

    plan_file = approved(scheme_file(), "First")
    for name, size in (("A", 100), ("B", 200), ("C", 100)):
        plan_file = with_lot(plan_file, name, [1] * 32, lot_size=size)
    assert (len(plan_file.revisions), plan_file.revision_of(plan_file.spec)) == (3, 1)
    plan_file = matched_again(plan_file, 0.01)
    assert plan_file.revision_of(plan_file.spec) == 2
    write_plan_file(with_lot(approved(plan_file, "Second"), "D", [0]), tmp_path / "a.seqplan")
    read, _ = read_plan_file(tmp_path / "a.seqplan")
    assert [run.severity for run in read.runs] == ["normal", "normal", "tightened", "tightened"]
    assert [read.revision_of(each.spec) for each in (*read.runs, read)] == [1, 1, 1, 2, 2]
