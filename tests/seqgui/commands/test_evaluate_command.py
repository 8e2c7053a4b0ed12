import json
import os
import subprocess
import sys

import pytest
from pytest import approx

from seqgui.cli import main
from tests.plans import example_tree, pairs, tree, write


def evaluate(capsys, path, *flags):
    assert main(["evaluate", str(path), "--json", *flags]) == 0
    return json.loads(capsys.readouterr().out)


def test_json_has_the_documented_keys(tmp_path, capsys):
    found = evaluate(capsys, write(tmp_path, example_tree()), "--at", "0.25, 40%")
    assert found["max_n"] == 25
    assert found["fixed_size"] == {"n": 23}
    assert found["risks"] == {"upper": approx({"alpha": 0.05883634, "beta": 0.08499050})}
    first, second = found["points"]
    assert first.keys() == {"value", "accept", "asn", "sd_n", "reach_max_n", "dsn"}
    assert second["accept"] == approx({"null": 0.08499050, "upper": 0.91500950})
    assert (len(first["dsn"]), first["dsn"][-1]) == (25, first["reach_max_n"])


@pytest.mark.parametrize(("goal", "target"), [("alpha", 0.05), ("beta", 0.10)])
def test_balance(goal, target, tmp_path, capsys):
    assert (
        0.999 * target
        < evaluate(capsys, write(tmp_path, example_tree()), "--balance", goal)["risks"]["upper"][goal]
        <= target
    )


def test_a_balance_that_cannot_be_met_says_so(tmp_path, capsys):
    assert main(["evaluate", str(write(tmp_path, example_tree(limits={"reject": 1}))), "--balance", "alpha"]) == 0
    printed = capsys.readouterr()
    assert "No balance" in printed.err
    assert "missed" in printed.out


def test_the_worst_case(tmp_path, capsys):
    path = write(tmp_path, tree(pairs(0.2), 1, 3.5, max_n=60, rate_range={"baseline": [0.1, 0.3]}))
    found = evaluate(capsys, path)
    assert found["worst_case"]["risks"]["upper"]["alpha"] > found["risks"]["upper"]["alpha"] == approx(0.0826088)
    assert evaluate(capsys, path, "--worst-case", "--balance", "alpha")["worst_case"]["risks"]["upper"]["alpha"] <= 0.05


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["evaluate", "absent.seqplan"], "no such file"),
        (["evaluate", "PLAN", "--at", "0.7"], "between 0 % and 50 %"),
        (["evaluate", "PLAN", "--at", "-0.1,0.2"], "between 0 % and 50 %"),
        (["evaluate", "PLAN", "--at", "nan"], "not a number"),
        (["evaluate", "PLAN", "--at", "a"], "--at takes numbers"),
        (["evaluate", "PLAN", "--worst-case"], "has none"),
        (["evaluate", "PLAN", "--balance", "gamma"], "invalid choice"),
        (["evalute", "PLAN"], "is not a command"),
    ],
)
def test_bad_input_gets_one_line_and_status_2(words, message, tmp_path, capsys):
    with pytest.raises(SystemExit) as stop:
        sys.exit(main([str(write(tmp_path, example_tree())) if word == "PLAN" else word for word in words]))
    printed = capsys.readouterr()
    assert (stop.value.code, printed.out, printed.err.count("\n")) == (2, "", 1)
    assert message in printed.err


def test_it_needs_neither_a_display_nor_greek_letters(tmp_path):
    script = "import sys; from seqgui.cli import main; main(); assert 'PySide6' not in sys.modules"
    environment = {key: value for key, value in os.environ.items() if key not in ("DISPLAY", "QT_QPA_PLATFORM")}
    command = [sys.executable, "-c", script, "evaluate", write(tmp_path, example_tree())]
    done = subprocess.run(command, capture_output=True, env=environment | {"PYTHONIOENCODING": "ascii"}, check=True)
    assert b"0.0588" in done.stdout
