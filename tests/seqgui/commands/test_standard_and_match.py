import json
import shutil
from dataclasses import replace
from pathlib import Path

import pytest

from engine.records.storage import read_plan_file, write_plan_file
from seqgui.cli import main
from tests.pdfs import needs_poppler, pdf_pages

WITH_RUNS = Path(__file__).parents[2] / "fixtures" / "format-1.seqplan"


@pytest.fixture
def seqgui(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)

    def command(line, status=0):
        assert main(line.split()) == status
        printed = capsys.readouterr()
        return printed.err if status else printed.out

    return command


def test_from_a_contract_to_a_matched_scheme(seqgui):
    said = seqgui("standard --lot-size 3000 --aql 0.65 --output k.seqplan")
    assert "(code letter K). Inspect 125 items, Ac 2, Re 3." in said
    assert "95 % of lots at 0.657 %, and still 10 % at 4.2 %" in said
    tree = json.loads(Path("k.seqplan").read_text("utf-8"))
    assert (tree["model"], tree["rule"]["looks"]) == ({"kind": "binomial"}, [{"n": 125, "accept": 2, "reject": 3}])

    assert "in place of 125" in seqgui("match k.seqplan --output m.seqplan")
    found = json.loads(seqgui("evaluate m.seqplan --json"))
    assert (found["max_n"], found["optimality"]["objective"]) == (188, "usual-asn")
    assert found["optimality"]["cost"] < 1.015 * 72.792

    seqgui("match m.seqplan --usual 0.002 --max-n 200 --output m.seqplan")
    again, _ = read_plan_file(Path("m.seqplan"))
    assert (again.spec.rule.usual, again.spec.max_n, again.present.spec.max_n) == (0.002, 200, 125)
    assert again.scheme.matching.usual == 0.002


def test_matching_a_file_in_place_keeps_its_lots(seqgui):
    seqgui("standard --lot-size 3000 --aql 0.65 --output k.seqplan")
    lots = read_plan_file(WITH_RUNS)[0].runs[:2]
    write_plan_file(replace(read_plan_file(Path("k.seqplan"))[0], runs=lots), Path("k.seqplan"))
    assert "history of 2 lots stays" in seqgui("match k.seqplan --output m.seqplan")
    seqgui("match k.seqplan --output k.seqplan")
    matched, _ = read_plan_file(Path("k.seqplan"))
    assert (matched.spec.max_n, [run.log for run in matched.runs]) == (188, [run.log for run in lots])


def test_little_to_gain_and_a_whole_lot_are_said(seqgui):
    seqgui("standard --lot-size 500 --aql 0.25 --output zero.seqplan")
    assert "little to gain: with Ac 0" in seqgui("match zero.seqplan --output m.seqplan")
    assert "Inspect the whole lot" in seqgui("standard --lot-size 10 --aql 0.25 --output all.seqplan")
    assert "stays as printed" in seqgui("match all.seqplan --output m.seqplan")
    assert "no new plan" in seqgui("report m.seqplan --document equivalence --output e.pdf", 2)


def test_bad_input_names_its_cause_and_overwrites_nothing(seqgui):
    assert "0.40 and 0.65" in seqgui("standard --lot-size 3000 --aql 0.5 --output k.seqplan", 2)
    assert not Path("k.seqplan").exists()
    seqgui("standard --lot-size 3000 --aql 0.65 --output k.seqplan")
    assert "between 0 % and 100 %" in seqgui("match k.seqplan --usual 3 --output m.seqplan", 2)
    assert "smallest that works is 125" in seqgui("match k.seqplan --max-n 100 --output m.seqplan", 2)
    shutil.copy(WITH_RUNS, "lots.seqplan")
    Path("data.csv").write_text("0\n1\n")
    for name in ("lots.seqplan", "data.csv"):
        before = Path(name).read_bytes()
        assert "would overwrite" in seqgui(f"match k.seqplan --output {name}", 2)
        assert Path(name).read_bytes() == before


@needs_poppler
@pytest.mark.parametrize("document", ["plan", "sheet"])
def test_the_papers_of_a_scheme_say_which_lots_they_are_for(seqgui, document, qapp):
    seqgui("standard --lot-size 3000 --aql 0.65 --output k.seqplan")
    seqgui(f"report k.seqplan --document {document} --output k.pdf")
    text = " ".join(pdf_pages(Path("k.pdf"))[0].split())
    assert "For normal inspection of lots with code letter K only" in text
    assert "(the AQL)" not in text


def test_a_plan_edited_out_of_its_scheme_says_so_beside_the_verdict(seqgui):
    seqgui("standard --lot-size 3000 --aql 0.65 --output k.seqplan")
    Path("lot.csv").write_text("defective\n" + "0\n" * 125)
    assert "no switching rules" not in seqgui("run k.seqplan lot.csv")
    tree = json.loads(Path("k.seqplan").read_text("utf-8"))
    tree["rule"]["looks"] = [{"n": 125, "accept": 1, "reject": 2}]
    tree.pop("region", None)
    Path("k.seqplan").write_text(json.dumps(tree))
    assert "no switching rules" in seqgui("run k.seqplan lot.csv")
