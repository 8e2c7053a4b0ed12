import itertools
import re
from collections import defaultdict
from dataclasses import replace

import numpy as np
import openpyxl
import pytest
from hypothesis import assume, given, settings
from pytest import approx

import engine
from engine.counts.scorecard import own_score
from engine.families import inspector_for
from engine.inspection.entries import Entries
from engine.records.spec_tree import fingerprint
from engine.rules import Score
from engine.studies import paper
from engine.support.progress import silent
from seqgui.assets import examples
from seqgui.cli import main
from seqgui.documents import pages
from seqgui.documents.record import inspection_record
from seqgui.documents.sheet import make_sheet
from tests import oracle, plans
from tests.effort import AT_FULL_LENGTH, sample_of
from tests.pdfs import pages_in
from tests.pencil import Pencil

SMALL_PAIRS = plans.tree(plans.pairs(0.4), 1, 12, max_n=20, alpha=0.1, beta=0.2, rate_range={"baseline": [0.3, 0.5]})


def pencil_for(report, spec):
    return Pencil(report, {spec.label(name): name for name in spec.decisions})


def page_count(report, size, folder):
    pages.write_pdf(report, folder / "sheet.pdf", pages.page_layout(size))
    return pages_in(folder / "sheet.pdf")


@pytest.fixture
def remembering(monkeypatch):
    """A plan and its balanced form get the same rule for paper, which need not be sought twice."""
    found, tune = {}, paper.tune_score_and_size

    def tuned(spec, progress):
        return found.get(spec.design_key) or found.setdefault(spec.design_key, tune(spec, progress))

    monkeypatch.setattr(paper, "tune_score_and_size", tuned)


@pytest.mark.parametrize(
    "path",
    sample_of(examples(), lambda path: path.stem not in ("06-three-decisions", "07-unknown-margins")),
    ids=lambda path: path.stem,
)
def test_every_example_fits_two_pages_and_a_rate_one(path, qapp, tmp_path, remembering, few_paths):
    plan = engine.design(engine.read_spec(path))
    is_rate = plan.has_grid and not plan.spec.model.margin_names
    # Balancing a simulated plan is slow, and moves one number on its sheet.
    is_balanced_too = AT_FULL_LENGTH or next(plan.rougher(), None) is None
    for spec in [plan.spec, plan.balanced("alpha").spec] if is_balanced_too else [plan.spec]:
        sheet = make_sheet(spec, silent)
        assert 1 <= max(page_count(sheet.report, size, tmp_path) for size in pages.PAGE_SIZES) <= (1 if is_rate else 2)
        pencil = pencil_for(sheet.report, spec)
        assert len(pencil.tables["Risks"].rows) == 2 * len(spec.hypotheses.alternatives)
        assert not is_rate or next(iter(pencil.tables)) == "Limits"
    if spec.model.unknown_rates:
        worst = np.max([simulated_risks(pencil, spec, rates) for rates in corners(spec)], axis=0)
        stated = [row[2].value for row in pencil.tables["Risks"].rows]
        assert worst.tolist() == approx(stated, abs=0.005), "about three standard errors"


def corners(spec):
    span = spec.worst_case_range
    return [dict(zip(span, rates, strict=True)) for rates in itertools.product(*span.values())]


def simulated_risks(pencil, spec, rates, runs=30_000):
    [side], generator, found = spec.hypotheses.alternatives, np.random.default_rng(14), []
    for chances in replace(spec.model, **rates).probabilities(np.array(list(spec.hypotheses.values.values()))):
        tallies, chosen = np.zeros((runs, 4), dtype=int), 0
        for start, n in itertools.pairwise([0, *pencil.looks]):
            draws = [chances[:2], chances[2:]] if spec.model.unit == "pair" else [chances]
            tallies += np.hstack([generator.multinomial(n - start, each, len(tallies)) for each in draws])
            decided = pencil.decide(n, pencil.scores(tallies.T))
            tallies, chosen = tallies[decided == ""], chosen + (decided == side).sum()
        assert not len(tallies), "the last row decides"
        found.append(chosen / runs)
    return found[0], 1 - found[1]


def summed(pencil, spec, chances):
    """The chance of each decision, and the ASN, over every tally that the sheet can reach."""
    steps = [(np.eye(4, dtype=int)[cell], chances[cell]) for cell in range(4)]
    if spec.model.unit == "pair":
        steps = [(a + b, p * q) for a, p in steps[:2] for b, q in steps[2:]]
    steps = [(step.tolist(), chance) for step, chance in steps]
    going, found, looks = {(0, 0, 0, 0): 1.0}, defaultdict(float), pencil.looks
    for n in range(1, looks[-1] + 1):
        before, going = going, defaultdict(float)
        for (tallies, reach), (step, chance) in itertools.product(before.items(), steps):
            going[tuple(map(sum, zip(tallies, step, strict=True)))] += reach * chance
        if n in looks and going:
            decided = np.broadcast_to(pencil.decide(n, pencil.scores(np.array(list(going)).T)), len(going))
            for tallies, name in zip(list(going), decided.tolist(), strict=True):
                if name:
                    found["asn"] += n * going[tallies]
                    found[name] += going.pop(tallies)
    assert not going
    return found


@pytest.mark.parametrize(
    "written",
    [
        plans.tree(plans.known(0.4, 0.5), 0.2, 0.38, 0.02, max_n=14, alpha=0.1, beta=0.2),
        plans.tree(plans.known(0.4, 0.3), 0.12, 0.28, max_n=18, group=3, alpha=0.1, beta=0.2, curtail=True),
        plans.tree(
            plans.pairs(0.5), 1, 20, 0.05, max_n=18, group=6, alpha=0.1, beta=0.2, rate_range={"baseline": [0.4, 0.6]}
        ),
        plans.tree(plans.unknown(), 2, lower=0.03, max_n=12, alpha=0.2, beta=0.2, rate_range={"row": [0.45, 0.55]}),
    ],
    ids=["two running scores", "points from tallies", "pairs", "a null other than 1"],
)
def test_following_the_printed_text_gives_the_stated_risks_and_cost(written):
    spec = engine.design(plans.spec_of(written)).spec
    sheet = make_sheet(spec, silent)
    pencil, values = pencil_for(sheet.report, spec), spec.hypotheses.values

    def by_hand(rates):
        chances = replace(spec.model, **rates).probabilities(np.array(list(values.values())))
        found = {name: summed(pencil, spec, each) for name, each in zip(values, chances, strict=True)}
        risks = [risk for side in list(values)[1:] for risk in (found["null"][side], 1 - found[side][side])]
        return risks, [each["asn"] for each in found.values()]

    risks, asn = by_hand({})
    assert [row[1].value for row in pencil.tables["Cost"].rows[:-1]] == approx(asn, abs=1e-9)
    stated = np.array([row[2].value for row in pencil.tables["Risks"].rows])
    assert {row[-1] for row in pencil.tables["Risks"].rows} == {"met"}
    worst = np.max([risks, *(by_hand(rates)[0] for rates in corners(spec) if rates)], axis=0)
    assert (worst <= stated + 1e-9).all()
    assert worst == approx(stated, abs=5e-3 if spec.model.unknown_rates else 1e-12), "a worst case may lie inside"
    assert fingerprint(sheet.stand_in) in sheet.report.footer
    assert f"It is not the rule of plan {fingerprint(spec)}" in pencil.text[0]


@settings(max_examples=40)
@given(oracle.small_plans())
def test_a_plans_own_sheet_decides_as_the_plan_does(case):
    written = case[0]
    designed = engine.design(plans.spec_of(written)).balanced("alpha")
    spec, inspector, is_untied = designed.spec, inspector_for(designed), designed.model.estimates_order
    assume(not spec.model.margin_names or is_untied or own_score(designed))
    sheet = make_sheet(spec, silent)
    pencil = pencil_for(sheet.report, spec)
    assert sheet.stand_in is None

    def decide(seen):
        margins, x = oracle.position(written, seen)
        if is_untied:
            return len(seen) in spec.looks and pencil.decide(
                margins[0], {"x": x}, "Last trial" if len(seen) == spec.max_n else "Limits"
            )
        return pencil.decide(len(seen), pencil.scores([*map(list(seen).count, oracle.TABLE)]) if margins else {"x": x})

    for seen, _, _ in itertools.islice(oracle.every_path(written, spec.hypotheses.null), 60):
        sample = inspector.follow(Entries.singles(spec, seen))
        assert [str(decide(seen[:n]) or "") for n in range(1, sample.n + 1)] == [""] * (sample.n - 1) + [
            sample.decision
        ]


def test_even_margins_keep_their_own_rule_with_one_point_for_a_mismatch():
    spec = plans.example().spec
    sheet = make_sheet(spec, silent)
    pencil = pencil_for(sheet.report, spec)
    assert sheet.stand_in is None
    assert [row[1] for row in pencil.tables["Points"].rows] == ["0", "+1", "+1", "0"]
    assert summed(pencil, spec, [0.25] * 4)["upper"] == approx(pencil.tables["Risks"].rows[0][2].value, abs=1e-12)
    assert pencil.tables["Risks"].rows[0][2:] == ["0.0588", "0.05", "missed"]


def test_a_score_with_edits_is_printed_without_them_and_says_so():
    plan = plans.plan(plans.known(0.4, 0.3), 0.12, 0.28, max_n=30, rule="score").balanced("alpha")
    sheet = make_sheet(plan.spec, silent)
    assert plan.spec.edits
    assert (sheet.stand_in.design_key, len(sheet.stand_in.edits)) == (plan.spec.design_key, 0)
    assert sheet.difference.startswith("The edits")


def test_the_command_says_when_the_rule_is_not_the_plans_and_the_file_can_be_made_to_match(tmp_path, capsys):
    def printed(written):
        flags = ["--document", "sheet", "--output", str(tmp_path / "s.xlsx")]
        assert main(["report", str(plans.write(tmp_path, written)), *flags]) == 0
        return openpyxl.load_workbook(tmp_path / "s.xlsx").active["A2"].value, capsys.readouterr().err

    footer, note = printed(SMALL_PAIRS)
    size = int(re.search(r"at most (\d+) pairs", note)[1])
    assert printed(SMALL_PAIRS | {"rule": {"kind": "score"}, "max_n": size}) == (footer, "")


def test_the_window_offers_the_sheets_rule_and_then_decides_as_the_sheet_does(user):
    user.open(plans.spec_of(SMALL_PAIRS))
    action, titles = user.window.menus.documents["sheet"], []

    def close(preview):
        titles.append(preview.windowTitle())
        preview.reject()

    with user.answering("Keep my plan", close) as messages:
        action.trigger()
    assert "instead of" in messages[0]
    assert user.spec.rule.kind == "sprt"
    user.window.document.set_locked(True)
    with user.answering("Cancel") as messages:
        action.trigger()
    assert "approval does not cover" in messages[0]
    user.window.document.set_locked(False)
    with user.answering("Adopt the sheet's rule", close):
        action.trigger()
    user.wait()
    assert (user.spec.rule, titles) == (Score(), ["Inspection sheet"] * 2)
    assert user.window.wizard.method.method.currentText() == "A score for paper"
    spec = user.window.document.resolved_spec
    sheet = make_sheet(spec, silent)
    pencil, tab = pencil_for(sheet.report, spec), user.show(user.window.inspection)
    assert sheet.stand_in is None
    n = next(n for n in pencil.looks if pencil.decide(n, pencil.scores([0, n, n, 0])) == "upper")
    for _ in range(n):
        user.click(tab.pad.buttons[2])
    [run] = user.window.document.runs
    sample = inspector_for(engine.design(run.spec)).follow(run.entries)
    assert (sample.decision, sample.n) == ("upper", n)
    record = inspection_record(user.window.document.plan_file, run, 0.9, silent)
    assert any(f"Score: {pencil.scores([0, n, n, 0])['Score']}." in getattr(each, "text", "") for each in record.blocks)
