import json
import re

import pytest

from engine.records.storage import read_plan_file, write_plan_file
from seqgui.cli import main
from seqgui.documents.record import inspection_record
from tests.lots import plain_file, scheme_file


@pytest.fixture
def path(tmp_path):
    return tmp_path / "plan.seqplan"


@pytest.fixture
def seqgui(path, capsys):
    def command(name, *words, status=0):
        assert main([name, str(path), *map(str, words)]) == status
        printed = capsys.readouterr()
        return json.loads(printed.out) if "--json" in words else printed.out + printed.err

    return command


@pytest.fixture
def record(seqgui, tmp_path):
    def lot(name, defectives, *flags, items=20, status=0):
        (tmp_path / "data.csv").write_text("Result\n" + "Defective\n" * defectives + "Good\n" * (items - defectives))
        return seqgui("run", tmp_path / "data.csv", "--record", "--lot", name, *flags, status=status)

    return lot


def test_lots_are_recorded_listed_corrected_and_checked_against_paper(path, seqgui, record, tmp_path):
    write_plan_file(plain_file(), path)
    seqgui("lots", "--approve", "--by", "Eve")
    printed = re.search(r"digest is ([-\w]+)", record("A 1", 3, "--inspector", "Ann", items=3))[1]
    before = path.read_bytes()
    assert "--resubmitted" in record("a1", 0, status=2)
    assert "no earlier submission" in record("B", 0, "--resubmitted", "--strict", status=2)
    assert "--record" in seqgui("run", tmp_path / "data.csv", "--lot", "B", status=2)
    assert "--reason" in seqgui("lots", "--void", "A 1", "--by", "Eve", status=2)
    assert path.read_bytes() == before
    assert record("A 1", 0, "--resubmitted", "--json")["decision"] == "null"
    record("C", 1, items=1)

    plan_file = read_plan_file(path)[0]
    paper = inspection_record(plan_file, plan_file.runs[0], 0.95, lambda _: None)
    assert (paper.lot, paper.digest, "by Eve" in dict(paper.blocks[0].lines)["Plan approved"]) == (
        "A 1",
        f"Log digest {printed}",
        True,
    )
    assert "is as printed" in seqgui("lots", "--check", printed.lower())
    assert "No lot" in seqgui("lots", "--check", "0000-0000-0000-0000", status=1)
    seqgui("lots", "--void", "A 1", "--by", "Eve", "--reason", "not sorted")
    assert "by Eve: not sorted" in seqgui(
        "lots", "--rename", "A 1", "A 2", "--by", "Eve", "--reason", "misread", "--verify"
    )
    assert "added to since" in seqgui("lots", "--check", printed, status=1)
    assert seqgui("lots", "--json") == {
        "lots": [
            {"lot": "A 2", "decision": "upper", "n": 3, "severity": None, "void": False},
            {"lot": "A 1", "decision": "null", "n": 4, "severity": None, "void": True},
            {"lot": "C", "decision": "continue", "n": 1, "severity": None, "void": False},
        ],
        "next_severity": None,
    }
    path.write_bytes(path.read_bytes().replace(b'"decision": "upper"', b'"decision": "null"'))
    assert "this release finds" in seqgui("lots", "--verify", status=1)


def test_a_scheme_switches_from_command_to_command(path, seqgui, record, tmp_path):
    write_plan_file(scheme_file(), path)
    assert "No lot size" in record("1", 3)
    assert "Inspection is now tightened. 2 of 2" in record("2", 3, "--lot-size", 100)
    assert "inspection is tightened" in seqgui("run", tmp_path / "data.csv")
    for name in "34567":
        assert record(name, 2, "--lot-size", 100, "--json")["decision"] == "upper"
    assert "discontinued" in record("8", 0, "--lot-size", 100, status=2)
    assert "last 10 lots" in seqgui("lots", "--reduce", "--by", "Eve", status=2)
    assert "resumed by Eve" in seqgui("lots", "--resume", "--by", "Eve")
    assert record("8", 0, "--lot-size", 200, "--json", items=40)["n"] == 32
    listed = seqgui("lots", "--json")
    assert [lot["severity"][0] for lot in listed["lots"]] == list("nntttttt")
    assert seqgui("lots", "--continue-in", tmp_path / "next.seqplan", "--json") == {
        "lots": [],
        "next_severity": "tightened",
    }
