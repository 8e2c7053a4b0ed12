import json
from dataclasses import replace
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import engine
from engine.inspection.entries import Entries
from engine.records import plan_file as plan_files
from engine.records.digest import digest, digests
from engine.records.events import Event, Verdict, keyed, now, part_provenance
from engine.records.plan_file import PlanFile
from engine.records.run import Run
from engine.records.storage import decode, encode, read_plan_file, write_plan_file
from engine.records.verdicts import Inspectors, disagreement, with_verdicts
from tests import plans
from tests.effort import share_of
from tests.lots import BAD, GOOD, key, names, plain_file, with_lot

FIXTURES = Path(__file__).parents[2] / "fixtures"


def one(result):
    return Entries.singles(plain_file().spec, [[result]])


def lot(results, name="A"):
    return key(Run.begin(plain_file().spec, name), results)


def reread(*runs):
    return decode(encode(replace(plain_file(), runs=runs))).runs


def test_a_change_to_the_record_needs_a_name_and_a_reason_and_stays_in_the_log():
    run = lot(BAD)
    for make in (
        run.voiding,
        lambda *who: run.correcting(0, one(0), *who),
        lambda *who: run.amending("lot", "B", *who),
    ):
        for who, missing in ((("", "slip"), "your name"), (("Ann", " "), "a reason")):
            with pytest.raises(engine.InputError, match=f"give {missing}"):
                make(*who)
    with pytest.raises(engine.InputError, match="has its verdict"):
        run.after(Event(now(), "give-up"))
    run = run.after(run.amending("lot", "B", "Ann", "misread"))
    assert run.verdict == Verdict("upper", 3)
    run = run.after(run.correcting(0, one(0), "Bo", "wrong gauge"))
    [run] = reread(run.after(run.voiding("Cy", "wrong part")))
    assert (run.lot, run.as_begun("lot"), run.verdict) == ("B", "A", None)
    assert [each.text for each in run.corrections] == [
        "The lot's name changed from “A” to “B” by Ann: misread",
        "Entry 1 changed from “Defective” to “Good” by Bo: wrong gauge",
        "The lot voided by Cy: wrong part",
    ]
    assert [event.verdict for event in run.log if event.verdict] == [Verdict("upper", 3)]
    with pytest.raises(engine.InputError, match="void"):
        run.after(keyed(one(0)))


def test_only_the_last_keystroke_of_a_decided_lot_is_undone_without_a_reason():
    run = lot(BAD)
    run = run.after(run.undoing())
    assert (len(run.entries), run.verdict, run.undo_needs_reason) == (2, None, True)
    with pytest.raises(engine.InputError, match="a reason"):
        run.undoing()
    assert not key(run, "0").undo_needs_reason
    old = Run.begin(run.spec).after(Event("2020-01-31T14:05:00+01:00", "add", one(1) + one(1) + one(1)))
    assert (old.undo_needs_reason, with_verdicts([old])[0].undo_needs_reason) == (False, True)


def test_a_part_keeps_its_serial_and_its_kind_of_defect():
    run = lot("0").after(keyed(one(1), "S2", "burr")).after(keyed(one(1), "S3"))
    run = run.after(run.describing_part(2, defect="dent"))
    with pytest.raises(engine.InputError, match="a reason"):
        run.describing_part(2, defect="burr")
    [run] = reread(run.after(run.correcting(1, one(0), "Ann", "not a burr")))
    assert [(run.part(i).identifier, run.part(i).defect) for i in range(3)] == [("", ""), ("S2", ""), ("S3", "dent")]


TIMES = st.builds(
    "2026-03-29T0{}:59:{:02}{}".format,
    st.integers(0, 2),
    st.integers(0, 59),
    st.sampled_from(["+01:00"] * 4 + ["+02:00", "", ".25+01:00"]),
)


@settings(max_examples=share_of(100), deadline=None, derandomize=True)
@given(
    st.lists(st.tuples(TIMES, st.integers(0, 1), st.sampled_from(["", "", "S"]), st.booleans()), min_size=1, max_size=8)
)
def test_packing_gives_every_keystroke_back(strokes):
    run, events = Run.begin(plain_file().spec), []
    for time, result, serial, undone in strokes:
        added = [Event(time, "add", one(result), provenance=part_provenance(serial, ""))]
        for event in added + [Event(time, "remove", index=len(run.entries))] * (undone and bool(result)):
            run, events = run.after(event), [*events, event]
    [read] = reread(run)
    assert list(read.log) == events
    assert (read, digest(read)) == (run, digest(run))
    assert [read.time_of(i) for i in range(len(read.entries))] == [
        t for t, result, _, undone in strokes if not (undone and result)
    ]


def test_a_saved_verdict_stands_and_a_disagreement_is_told():
    text = encode(with_lot(plain_file(), "A", BAD)).replace(b'"decision": "upper"', b'"decision": "null"')
    [run] = decode(text).runs
    assert run.verdict == Verdict("null", 3)
    assert "this release finds “Reject the lot” after 3 items" in disagreement(run, Inspectors().follow(run))
    assert not disagreement(lot(GOOD), Inspectors().follow(lot(GOOD)))


def test_runs_of_format_1_get_their_verdicts_and_the_same_ids_in_every_window():
    content = (FIXTURES / "curtailed-runs-format-1.seqplan").read_bytes()
    first, second = decode(content), decode(content)
    assert [run.verdict for run in first.runs] == [
        Verdict("upper", 40),
        None,
        Verdict("null", 100),
        Verdict("upper", 40),
    ]
    assert first.runs == second.runs == decode(encode(first)).runs
    assert len(first.runs_by_id) == 4
    logs = [[event["time"] for event in run["log"]] for run in json.loads(content)["runs"]]
    assert [[event.time for event in run.log if not event.verdict] for run in first.runs] == logs


def test_a_wrong_keystroke_in_format_1_is_named():
    tree = json.loads(encode(replace(plain_file(), runs=(lot("0"),))))
    event = tree["runs"][0]["log"][0]
    tree |= {"format": 1, "runs": [{"revision": 1, "log": [event, event | {"values": [2]}, event]}]}
    with pytest.raises(engine.InputError) as caught:
        decode(json.dumps(tree).encode())
    assert caught.value.field == "runs[0].log[1]"


def test_the_digests_of_a_saved_file_never_change():
    saved = read_plan_file(FIXTURES / "lots-format-2.seqplan")[0]
    assert [digest(run) for run in saved.runs] == ["2A16-4D53-45B5-2C90", "7AF2-CEC0-7B1B-3D75"]
    assert encode(saved) == (FIXTURES / "lots-format-2.seqplan").read_bytes()
    run = saved.runs[0]
    renamed = run.after(run.amending("lot", "Other", "Ann", "misread"))
    assert digests(renamed)[-2:] == [digest(run), digest(renamed)] != [digest(run)] * 2
    assert digest(replace(run, lot="Other")) != digest(run) != digest(replace(run, spec=plain_file().spec))


def test_an_approval_holds_for_its_revision_only():
    approved = with_lot(plain_file().approved("Eve"), "A", GOOD)
    changed = replace(approved, spec=plans.plan(plans.BINOMIAL, 0.2, 0.6, max_n=12).spec)
    assert (approved.approval.by, approved.runs[0].approval.by, changed.approval) == ("Eve", "Eve", None)
    read = decode(encode(changed.approved("Fay")))
    assert (read.approval.by, read.revision_of(read.spec), read.revision_of(read.runs[0].spec)) == ("Fay", 2, 1)


def test_writing_a_plan_never_erases_lots(tmp_path):
    path, other = tmp_path / "plan.seqplan", plans.spec(plans.BINOMIAL, 0.2, 0.6, max_n=12)
    write_plan_file(replace(with_lot(plain_file(), "A", BAD), supplier="Acme"), path)
    engine.write_spec(other, path)
    with pytest.raises(engine.InputError, match="other lots"):
        write_plan_file(with_lot(plain_file(), "B", GOOD), path)
    found = read_plan_file(path)[0]
    assert (found.spec, names(found), found.supplier, found.runs[0].spec.max_n) == (other, ["A"], "Acme", 16)
    path.write_bytes(damaged := path.read_bytes()[:-20])
    with pytest.raises(engine.InputError, match="may hold lots"):
        write_plan_file(PlanFile(other), path)
    assert path.read_bytes() == damaged


def test_a_full_file_refuses_a_new_lot_with_advice_but_takes_corrections(monkeypatch):
    monkeypatch.setattr(plan_files, "MOST_LOTS", 1)
    full = with_lot(plain_file(), "A", BAD)
    with pytest.raises(engine.InputError, match="Continue in a new file"):
        with_lot(full, "B", GOOD)
    assert full.with_run(full.runs[0].after(full.runs[0].voiding("Ann", "test"))).runs[0].void


def test_a_scheme_without_its_plans_is_refused_and_not_dropped():
    tree = json.loads((FIXTURES / "lots-format-2.seqplan").read_bytes())
    del tree["scheme"]["kept"]
    with pytest.raises(engine.InputError, match="kept"):
        decode(json.dumps(tree).encode())
