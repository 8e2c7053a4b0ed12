from dataclasses import replace

import pytest

from engine.families import inspector_for
from engine.inspection.entries import Entries
from engine.records.events import Event, now
from engine.records.history import history
from engine.records.plan_file import PlanFile
from engine.records.provenance import Provenance
from engine.records.run import Run
from engine.support.progress import silent
from seqgui.documents.blocks import Facts
from seqgui.documents.record import inspection_record
from seqgui.presentation import findings, run_wording
from seqgui.presentation.dates import Period
from seqgui.presentation.history_wording import HistorySummary
from tests import plans
from tests.histories import changed, scheme_file, with_lot


@pytest.fixture(scope="module")
def lot():
    """Four good items accept."""
    return plans.plan(plans.BINOMIAL, 0.1, 0.55, max_n=12)


def followed(plan, results):
    entries = Entries.singles(plan.spec, [[each] for each in results])
    return inspector_for(plan).follow(entries), entries


@pytest.mark.parametrize(
    ("late", "said"),
    [
        ([], []),
        ([0], ["1 entry came after the decision: it is on record, and does not count."]),
        ([1, 0, 1], ["3 entries came after the decision, with 2 defectives: they are on record, and do not count."]),
    ],
)
def test_a_defective_after_the_decision_is_named(lot, late, said):
    assert run_wording.notes(lot.spec, *followed(lot, [0] * 4 + late)) == said


def test_an_estimate_that_is_not_the_observed_rate_says_so(lot):
    sample, _ = followed(lot, [0] * 4)
    found = inspector_for(lot).infer(sample)
    assert found.estimate.value > 0
    assert findings.lead(lot.spec, sample, found).note.endswith("it is not simply 0 in 4.")


def test_a_warning_at_import_counts_the_corrections_since(lot):
    event = Event(now(), "add", followed(lot, [1, 0])[1], source="a.csv", provenance=Provenance(warnings=("Odd.",)))
    run = Run.begin(lot.spec).after(event)
    assert run_wording.import_warnings(run) == ["Warning at import: Odd."]
    run = run.after(run.correcting(0, followed(lot, [0])[1], "QC", "Misread"))
    assert run_wording.import_warnings(run) == ["Warning at import (1 result corrected since): Odd."]


def test_the_items_inspected_say_how_many_came_late(lot):
    found = history(with_lot(PlanFile(lot.spec), "A", [0] * 7))
    assert HistorySummary.of(found, Period()).inspected[1:3] == ("7", "7.0 a lot; 3 came after a verdict")


@pytest.mark.parametrize(("is_approved", "title"), [(False, "Right"), (True, "First")])
def test_a_record_takes_a_later_title_unless_the_first_was_approved(lot, is_approved, title):
    plan_file = PlanFile(replace(lot.spec, title="First"))
    plan_file = with_lot(plan_file.approved("Engineer") if is_approved else plan_file, "A", [0] * 4)
    plan_file = replace(plan_file, spec=replace(lot.spec, title="Right"))
    assert inspection_record(plan_file, plan_file.runs[0], None, silent).title == title


def test_a_record_names_the_scheme_that_was_approved():
    plan_file = with_lot(scheme_file().approved("Engineer"), "A", [1, 1])
    record = inspection_record(replace(plan_file, scheme=None), plan_file.runs[0], None, silent)
    facts = next(each for each in record.blocks if isinstance(each, Facts))
    assert "level II, AQL 2.5" in dict(facts.lines)["Scheme"]


def test_a_record_names_a_voided_run_of_its_lot(lot):
    plan_file = changed(with_lot(PlanFile(lot.spec), "A 1", [1, 1]), 0, lambda run: run.voiding("QC", "Wrong gauge"))
    plan_file = with_lot(with_lot(plan_file, "B", [1, 1]), "a1", [0] * 4)
    facts = dict(inspection_record(plan_file, plan_file.runs[2], None, silent).blocks[0].lines)
    assert facts["Other runs of this lot"].endswith("by QC: Wrong gauge. It had “Reject the lot” after 2 items.")
