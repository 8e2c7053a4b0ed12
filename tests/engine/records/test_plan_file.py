import errno
import json
import os
from dataclasses import replace
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

import engine
from engine import hypotheses
from engine.records import storage
from engine.records.plan_file import PlanFile
from tests import oracle, plans
from tests.plans import BINOMIAL, example, example_tree, known, pairs, spec, spec_of, tree, unknown, write

FIXTURES = Path(__file__).parents[2] / "fixtures"


def encode(spec):
    return storage.encode(PlanFile(spec))


def decode(content):
    return storage.decode(content).spec


@settings(max_examples=40)
@given(oracle.small_plans(), st.text())
def test_a_saved_plan_opens_the_same(case, title):
    saved = engine.design(spec_of(case[0] | {"title": title, "labels": {"null": title}})).balanced("alpha")
    opened = decode(encode(saved.spec))
    assert opened == saved.spec
    assert opened.approved_region == saved.region
    assert engine.design(opened).risks() == saved.risks()


def test_a_saved_region_outlives_a_change_in_how_plans_are_drawn(monkeypatch):
    saved, risks = encode(example().spec), example().risks()
    monkeypatch.setattr(hypotheses, "wald_limits", lambda alpha, beta: hypotheses.LogLimits(-1, 1, 0))
    assert example().risks() != risks
    assert engine.design(decode(saved)).risks() == risks


def test_a_saved_region_does_not_outlive_its_design():
    assert (
        engine.design(spec_of(json.loads(encode(example().spec)) | example_tree(alpha=0.01))).risks()
        == example(alpha=0.01).risks()
    )
    changed = replace(example().spec, hypotheses=example(alpha=0.01).spec.hypotheses)
    assert engine.design(changed).risks() == example(alpha=0.01).risks()
    with pytest.raises(engine.InputError, match="edits belong to another plan"):
        spec_of(json.loads(encode(example().balanced("alpha").spec)) | {"max_n": 30})


def test_hypotheses_on_other_scales():
    assert spec(known(), {"ratio": 1}, {"odds_ratio": 16}, {"p11": 0.1}, max_n=9).hypotheses.values == approx(
        {"null": 0.25, "upper": 0.4, "lower": 0.1}
    )
    assert spec(known(0.9, 0.8), 0.72, None, {"odds_ratio": 0.01}, max_n=9).model.scale("odds_ratio").from_parameter(
        spec(known(0.9, 0.8), 0.72, None, {"odds_ratio": 0.01}, max_n=9).hypotheses.lower.value
    ) == approx(0.01)
    assert spec(pairs(0.08), 1, None, {"rate": 0.03}, max_n=9).hypotheses.lower.value == approx(3 / 97 / (8 / 92))


@pytest.mark.parametrize(
    ("written", "message"),
    [
        (
            tree(known(0.3, 0.2), 0.06, 0.25, max_n=9),
            r"With margins of 30 % and 20 %, the share with both \(p₁₁\) must lie between 0 % and 20 %. You entered 25 %.",
        ),
        (tree(known(), 0.25, {"ratio": 3}, max_n=9), "ratio to independence must lie between 0 and 2"),
        (tree(known(1.5), 0.25, 0.4, max_n=9), "model.row"),
        (tree(unknown(), 1, -2, max_n=9), "odds ratio must lie between"),
        (tree(BINOMIAL, 0.1, 0.05, max_n=9), "must be above the null value, 10 %"),
        (tree(BINOMIAL, 0.1, max_n=9), "needs an upper alternative"),
        (tree(BINOMIAL, 0.1, 0.2, max_n=100_001), "between 1 and 100,000"),
        (tree(BINOMIAL, 0.1, 0.2, max_n=9, rule="untied-pairs"), "does not serve"),
        (tree(pairs(0.1), 1, 2, max_n=50_001), "between 1 and 50,000 pairs"),
        (tree(pairs(0.1), 1, 2, max_n=9, rate_range={"baseline": [0.3, 0.2]}), "range must rise"),
        (example_tree(max_n=20_000), "too much work.*3,500 or less"),
        (example_tree(max_n=2.5), "Expected a whole number, but found 2.5"),
        (example_tree(max_n=True), "whole number"),
        (example_tree(max_n="25"), "whole number"),
        (example_tree(group=26), "A group must hold"),
        (example_tree(alpha=5), "You entered 500 %"),
        (example_tree(alpha=float("nan")), "Expected a number"),
        (example_tree(limits={"accept": 1}), "between -100 and 0"),
        (example_tree(limits={"rejct": 1}), "Did you mean “reject”"),
        (example_tree(maxn=3), "Did you mean “max_n”"),
        (example_tree(rule="sptr"), "Did you mean “sprt”"),
        (example_tree(rule={"knd": "sprt"}), "Did you mean “kind”"),
        (example_tree(format=storage.FORMAT + 1, novelty=1), "newer SeqGUI"),
        (example_tree(edits={"upper": [[3, 3, 9]]}), r"edit \[3, 3, 9\] is outside"),
        (example_tree(edits={"upper": [[3, 1]]}), "3 whole numbers"),
        (example_tree(edits={"upper": [[3, 3, 1], [3, 3, 2]]}), "same cell"),
        (example_tree(edits={"lower": [[3, 3, 1]]}), "which this plan lacks"),
        ([], "Expected an object"),
    ],
)
def test_a_wrong_file_is_told_why(written, message, tmp_path):
    with pytest.raises(engine.InputError, match=message):
        engine.read_spec(write(tmp_path, written))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "empty"),
        (b'{"format": 1,\n "max_n": }', "line 2, column 11"),
        (b'{"format": 1, "format": 1}', "given twice"),
        (b'{"title": "Gr\xf6\xdfe"}', "not UTF-8"),
        (b"[" * 100_000, "nested too deeply"),
    ],
    ids=range(5),
)
def test_a_broken_file_is_told_why(content, message):
    with pytest.raises(engine.InputError, match=message):
        decode(content)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_files_as_windows_editors_save_them(encoding):
    assert decode(json.dumps(example_tree(), indent=1).replace("\n", "\r\n").encode(encoding)) == example().spec


def test_a_failed_save_leaves_the_old_file_whole(tmp_path, monkeypatch):
    path = write(tmp_path, example_tree())
    before = path.read_bytes()

    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(engine.InputError, match="disk is full"):
        engine.write_spec(example(max_n=30).spec, path)
    assert path.read_bytes() == before
    assert list(tmp_path.iterdir()) == [path]


def test_an_empty_label_stands_for_the_default_everywhere():
    spec = plans.spec(plans.pairs(0.2), 1, 3, max_n=9, labels={"b": ""})
    assert spec.label("upper") == "Process B has the higher rate"
