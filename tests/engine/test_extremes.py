import contextlib
import json
import tracemalloc
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

import engine
from engine.families import inspector_for
from engine.inspection.entries import Entries
from engine.records.storage import decode, encode, read_plan_file
from engine.studies.figures import figures, fixed_figures
from engine.support.combinatorics import likely_counts
from tests.effort import long_case, share_of
from tests.plans import BINOMIAL, POISSON, known, lot, normal, pairs, spec, t_test, unknown, vector

FIXTURES = Path(__file__).parents[1] / "fixtures"
TINY = {"alpha": 1e-6, "beta": 1e-6}


@pytest.mark.parametrize("max_n", [1, long_case(2), 40])
@pytest.mark.parametrize(
    ("arguments", "options"),
    [
        ((BINOMIAL, 1e-6, 1e-5), {}),
        ((BINOMIAL, 1 - 1e-6, None, 1 - 1e-5), TINY),
        ((BINOMIAL, 0.5, 0.5 + 1e-8, 0.5 - 1e-8), {}),
        ((BINOMIAL, 1e-9, 1 - 1e-9), {"rule": "two-sprt"}),
        ((BINOMIAL, 0.3, 0.6), {"alpha": 0.5, "beta": 0.49, "curtail": True}),
        ((lot(40), 0.001, 0.99), {}),
        ((POISSON, 1e-6, 2e-6), TINY),
        ((POISSON, 2000, None, 1e-3), {}),
        ((known(1e-6, 1e-6), 1e-12, 5e-7), {}),
        ((known(0.999999, 1e-6), 5e-7, 9.9e-7, 1e-9), TINY),
        ((known(), 0.25, 0.2500001), {}),
        ((unknown(1e-6, 0.999999), 1, 9e5, 2e-6), {}),
        ((unknown(), 1, 1 + 1e-7), TINY),
        ((pairs(1e-6), 1, 9e5), {}),
        ((pairs(0.999999), 9e5, None, 2e-6), {"rule": "untied-pairs"}),
        ((normal(1e-9), 1e6, 1e6 + 0.01), {}),
        ((normal(1e9), 0, 1e-3, -1e-3), TINY),
        ((normal(), 0, 300), {"rule": "mixture"}),
        ((normal(), 0, 1e-6), {"rule": "bayes"}),
        ((normal(), 0, 1e-6), {"rule": {"kind": "sprt", "limits": "overshoot"}}),
        ((t_test(), 0, 60), TINY),
        ((t_test(), -1e-6, 1e-6), {}),
        ((vector(24), 0, 90), {}),
    ],
)
def test_extreme_plans_give_sound_figures_and_can_be_run(arguments, options, max_n, few_paths):
    wanted = spec(*arguments, max_n=max(max_n, 1 + (arguments[0]["kind"] == "t-test")), **options)
    found = figures(wanted)
    assert sum(found.curves.accept.values()) == approx(1, abs=1e-7)
    assert ((found.curves.asn > 1 - 1e-7) & (found.curves.asn < wanted.max_n + 1e-6)).all()
    assert np.isfinite(found.curves.sd_n).all()
    balanced = found.plan.balanced("alpha")
    assert all(0 <= risks.alpha <= 1 for risks in balanced.risks().values())

    recording, inspector = wanted.model.recording, inspector_for(balanced)
    noise = np.random.default_rng(0).random((40, len(recording.names)))
    sample = inspector.follow(
        Entries.singles(wanted, noise + wanted.hypotheses.null if recording.kind == "number" else noise < 0.5)
    )
    inference = inspector.infer(sample)
    assert inference.estimate.interval[0] <= inference.estimate.interval[1]
    assert 0 <= inference.p_upper <= 1
    assert 0 <= inference.p_lower <= 1
    # A table with no odds ratio (0/0) lies in neither tail.
    assert wanted.model.unknown_rates or inference.p_upper + inference.p_lower > 1 - 1e-6


@pytest.mark.parametrize("model", [unknown(), pairs(0.4)], ids=["unknown-margins", "two-proportions"])
def test_the_fixed_size_test_of_a_huge_effect_is_a_small_one(model):
    found = fixed_figures(spec(model, 1, 5000, max_n=12, alpha=0.5, beta=0.4))
    assert 1 <= found.test.n < 8
    assert found.risks["upper"].alpha <= 0.5
    assert found.risks["upper"].beta <= 0.4


def test_no_trials_have_one_count_at_any_rate():
    assert likely_counts(0, 1, 1, 1e-12) == range(1)


@pytest.mark.parametrize("path", sorted(FIXTURES.glob("format-*.seqplan")), ids=lambda path: path.stem)
def test_files_of_every_format_open_whole(path):
    book, _ = read_plan_file(path)
    expected = json.loads(path.with_suffix(".json").read_text("utf-8"))
    for saved, figures_then in zip([book.spec, *book.revisions], expected["plans"], strict=True):
        assert saved.approved_region is not None
        found = engine.design(saved).evaluate([saved.hypotheses.null])
        assert [found.accept["null"][0], found.asn[0]] == approx(figures_then, rel=0.02 if found.errors else 1e-9)
    courses = [inspector_for(engine.design(run.spec)).follow(run.entries) for run in book.runs]
    assert [
        [sample.decision, sample.n, len(run.corrections)] for sample, run in zip(courses, book.runs, strict=True)
    ] == expected["runs"]
    assert decode(encode(book)) == book


def places(tree):
    for key, value in tree.items() if isinstance(tree, dict) else list(enumerate(tree))[:3]:
        yield tree, key
        if isinstance(value, dict | list):
            yield from places(value)


JUNK = st.recursive(
    st.sampled_from(
        [
            None,
            True,
            0,
            -1,
            1,
            2,
            0.5,
            1e-320,
            1e300,
            10**400,
            10**9,
            float("nan"),
            "",
            "sprt",
            "table",
            "binomial",
            "\ud800",
            "add",
        ]
    ),
    lambda inner: (
        st.lists(inner, max_size=3)
        | st.dictionaries(st.sampled_from(["kind", "upper", "n", "value", "x"]), inner, max_size=2)
    ),
    max_leaves=4,
)


@settings(max_examples=share_of(1200))
@given(st.data())
def test_a_damaged_plan_file_gives_a_plan_or_a_clear_refusal(data):
    whole = json.loads((FIXTURES / "format-1.seqplan").read_bytes())
    index = data.draw(st.integers(0, len(whole["runs"]) - 1))
    run = whole["runs"][index]
    plan = whole["revisions"][run["revision"] - 1]
    tree = data.draw(
        st.sampled_from(
            [
                {"format": 1, **plan},
                {"format": 1, **json.loads(json.dumps(plan)), "revisions": [plan], "runs": [run | {"revision": 1}]},
            ]
        )
    )
    for _ in range(data.draw(st.integers(1, 2))):
        parent, key = data.draw(st.sampled_from(list(places(tree))))
        if data.draw(st.integers(0, 5)):
            parent[key] = data.draw(JUNK)
        else:
            del parent[key]
    content = json.dumps(tree).encode()
    if not data.draw(st.integers(0, 9)):
        at = data.draw(st.integers(0, len(content) - 1))
        content = content[:at] + data.draw(st.binary(max_size=2)) + content[at + data.draw(st.integers(0, 3)) :]
    tracemalloc.start()
    try:
        with contextlib.suppress(engine.InputError):
            book = decode(content)
            assert decode(encode(book)) == book
            if book.spec.approved_region and book.spec.model.kind not in ("t-test", "mean-vector"):
                assert all(0 <= risks.alpha <= 1 for risks in engine.design(book.spec).risks().values())
        assert tracemalloc.get_traced_memory()[1] < 100e6
    finally:
        tracemalloc.stop()


def test_an_invisible_character_in_a_plan_file_is_named():
    with pytest.raises(engine.InputError, match=r"line 1, column 11: .* U\+00A0"):
        decode('{"format":\u00a01}'.encode())
