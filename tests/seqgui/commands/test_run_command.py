import json

import pytest

from seqgui.cli import main
from tests import real_data
from tests.plans import BINOMIAL, pairs, tree, write

PLAN = tree(BINOMIAL, 0.01, 0.10, max_n=65)


def run(tmp_path, capsys, text, *flags, plan=PLAN):
    (tmp_path / "data.csv").write_text(text)
    status = main(["run", str(write(tmp_path, plan)), str(tmp_path / "data.csv"), *flags])
    return status, capsys.readouterr()


@real_data.needed
@real_data.each_case
def test_real_data(case, tmp_path, capsys):
    flags = [
        "--columns",
        ",".join(case.columns),
        *["--counts"] * case.counts,
        *(["--event", case.event] if case.event else []),
    ]
    assert main(["run", str(write(tmp_path, case.plan)), str(real_data.FOLDER / case.file), "--json", *flags]) == 0
    found = json.loads(capsys.readouterr().out)
    assert (found["decision"], found["n"]) == (case.decision, case.n)
    assert found["warnings"] == []
    low, high = found["inference"]["interval"]
    assert low <= found["inference"]["estimate"] <= high
    if case.file == "pistonrings.csv":
        assert found["inference"]["p_upper"] == pytest.approx(0.0214054, abs=1e-7)
        assert [low, found["inference"]["estimate"], high] == pytest.approx([74.000166, 74.004909, 74.009458], abs=1e-6)


def test_later_rows_are_unused(tmp_path, capsys):
    _, printed = run(tmp_path, capsys, "result\n" + "pass\n" * 24 + "fail\n" * 6, "--json")
    found = json.loads(printed.out)
    assert (found["decision"], found["n"], found["unused"]) == ("null", 24, 6)
    assert found["inference"]["p_lower"] == pytest.approx(0.99**24)
    assert found["inference"]["interval"] == pytest.approx([0, 1 - 0.025 ** (1 / 24)])


def test_an_undecided_run_claims_nothing(tmp_path, capsys):
    _, printed = run(tmp_path, capsys, "OK\nOK\nNOK\n", "--json")
    assert json.loads(printed.out).items() >= {"decision": "continue", "n": 3, "inference": None}.items()
    _, printed = run(tmp_path, capsys, "OK\nOK\nNOK\n")
    assert "1 more defective rejects it." in printed.out


@pytest.mark.parametrize(
    ("text", "flags", "message"),
    [
        ("-1\n1\n-1\n", [], "--event"),
        ("result\npass\nfail\nmaybe\n", [], "4"),
        ("d\n0\n12\n", ["--counts"], "Row 3: 1 item cannot give"),
        ("1\n0\n", ["--confidence", "95"], "confidence level"),
    ],
)
def test_bad_data_is_named(text, flags, message, tmp_path, capsys):
    status, printed = run(tmp_path, capsys, text, *flags)
    assert (status, printed.out) == (2, "")
    assert message in printed.err


def test_a_negative_label_can_be_the_event(tmp_path, capsys):
    _, printed = run(tmp_path, capsys, "-1\n1\n-1\n", "--event", "-1", "--json")
    assert json.loads(printed.out)["decision"] == "upper"


def test_a_verdict_stands_where_no_estimate_can_be_made(tmp_path, capsys):
    plan = tree({"kind": "binomial", "lot_size": 100}, 0.01, 0.10, max_n=65)
    status, printed = run(tmp_path, capsys, "Inspected,Defective\n400,0\n", "--counts", "--json", plan=plan)
    found = json.loads(printed.out)
    assert (status, found["decision"], found["inference"]) == (0, "null", None)
    assert "the lot has only 100" in found["warnings"][0]


def test_text_matches_the_plans_level_and_json_keeps_95_percent(tmp_path, capsys):
    data, plan = "a,b\n1,0\n0,0\n" + "0,1\n" * 12, tree(pairs(0.2), 1, 8, max_n=20)
    assert "90 % interval (approximate)" in run(tmp_path, capsys, data, plan=plan)[1].out
    found = json.loads(run(tmp_path, capsys, data, "--json", plan=plan)[1].out)
    n, compared = found["n"], found["comparison"]
    assert (found["confidence"], compared["approximate"]) == (0.95, True)
    assert [compared["reference_rate"][key] for key in ("events", "size", "naive")] == [1, n, 1 / n]
    assert compared["difference"]["naive"] == pytest.approx((n - 3) / n)
    assert compared["odds_ratio"]["naive"] == pytest.approx(found["inference"]["naive"])
    assert None not in compared["odds_ratio"]["interval"]
