import json
from dataclasses import replace

import numpy as np
import pytest
from scipy.stats import binom, hypergeom, poisson

import engine
from engine import InputError, design
from engine.counts.plan import CountPlan
from engine.hypotheses import Alternative, Hypotheses
from engine.inspection.entries import Entries
from engine.models import Binomial, NormalMean
from engine.records import storage
from engine.records.adopting import matched_again, standard_plan, starting_from, todays_plan
from engine.records.plan_file import Pinned, PlanFile
from engine.rules import Sprt, Table
from engine.rules.given import Look
from engine.schemes import scheme as scheme_module
from engine.schemes.matching import Matching
from engine.schemes.present import Costs
from engine.schemes.scheme import Scheme, is_in_gap
from engine.spec import Spec
from engine.studies.equivalence import equivalence

ANY = Hypotheses(0.01, Alternative(0.08, 0.05, 0.10))


def from_standard(*row, **settings):
    present = replace(standard_plan(Scheme(*row)), matching=Matching(**settings))
    return starting_from(PlanFile(present.spec), present, matched=True)


def compared(plan_file):
    return equivalence(plan_file.present, design(plan_file.spec))


def followed(spec, rate):
    """The chance of acceptance and the ASN, by carrying the distribution of the count from item to item."""
    limits, counts = CountPlan.of(design(spec)).limits_by_trial(), np.arange(60)
    step = poisson.pmf(counts, rate) if spec.model.kind == "poisson" else [1 - rate, rate]
    going, accepted, asn = np.eye(60)[0], 0, 0
    for accept, reject in zip(limits.null_to, limits.upper, strict=True):
        asn += going.sum()
        going = np.convolve(going, step)[:60]
        accepted += going[counts <= accept].sum()
        going[(counts <= accept) | (counts >= reject)] = 0
    return accepted, asn


@pytest.fixture(scope="module")
def row_k():
    return from_standard(3000, 0.65)


@pytest.mark.parametrize("defects", [False, True])
def test_the_match_protects_as_well_and_its_figures_are_true(defects):
    plan_file = from_standard(3000, 0.65, "II", defects)
    found = compared(plan_file)

    def printed(rate):
        return poisson.cdf(2, 125 * rate) if defects else binom.cdf(2, 125, rate)

    assert [printed(found.good.rate), printed(found.bad.rate)] == pytest.approx([0.95, 0.10], abs=1e-11)
    assert followed(plan_file.spec, found.good.rate)[0] >= 0.95
    assert followed(plan_file.spec, found.bad.rate)[0] <= 0.10
    assert (found.protects, found.gains_little, found.usual.rate, plan_file.spec.max_n) == (True, False, 0.00325, 188)
    for point in (found.usual, found.aql, found.widest):
        assert (point.accept.new, point.asn.new) == pytest.approx(followed(plan_file.spec, point.rate))
        assert (point.accept.today, point.asn.today) == pytest.approx((printed(point.rate), 125))
    assert (np.diff(CountPlan.of(design(plan_file.spec)).limits_by_trial().upper) >= 0).all()
    others = {rate: followed(plan_file.spec, rate) for rate in np.linspace(0.001, 0.08, 25)}
    assert all(abs(accept - printed(rate)) <= abs(found.widest.gap) + 1e-9 for rate, (accept, _) in others.items())
    assert all(asn <= found.peak_asn.new + 1e-9 for _, asn in others.values())


@pytest.mark.parametrize("aql", [0.01, 0.025, 1.0])
def test_the_largest_printed_plans_meet_their_own_risks_despite_rounding(aql):
    for severity in ("normal", "tightened"):
        assert design(Scheme(600_000, aql).plan_for(600_000, severity)[1]).meets_risks()


def test_with_ac_0_the_match_is_todays_plan_stopped_at_the_first_defective():
    found = compared(from_standard(500, 0.25))
    rate = found.usual.rate
    assert found.usual.asn.new == pytest.approx((1 - (1 - rate) ** 50) / rate)
    assert (found.protects, found.gains_little, found.largest) == (True, True, (50, 50))
    assert abs(found.widest.gap) < 1e-12


def test_a_cap_and_trays_are_kept_and_the_cap_gives_way_to_a_larger_printed_sample():
    plan_file = from_standard(1000, 2.5, max_n=110, group=5)
    assert (plan_file.spec.max_n, plan_file.spec.group, compared(plan_file).protects) == (110, 5, True)
    assert [plan_file.scheme._cell(lot_size, "normal").max_n for lot_size in (100, 2000)] == [30, 125]
    with pytest.raises(InputError, match="The smallest that works is 80"):
        from_standard(1000, 2.5, max_n=79)


def test_no_sample_is_larger_than_its_lot_and_a_whole_lot_stays_as_printed():
    scheme = Scheme(3000, 0.65, matching=Matching())
    assert scheme.plan_for(25, "normal")[1].max_n == 25
    for lot_size in (12, 20):
        assert scheme.plan_for(lot_size, "normal")[1].rule == Table((Look(lot_size, 0, 1),))


def test_a_count_in_the_gap_accepts_the_lot_and_ends_reduced_inspection():
    def ends(scheme, values):
        scheme, spec = scheme.plan_for(3000, "reduced")
        return scheme.ends_in_gap(3000, "reduced", Entries.singles(spec, np.array(values)[:, None]))

    printed, matched = Scheme(3000, 0.65), Scheme(3000, 0.65, matching=Matching()).plan_for(3000, "reduced")[0]
    assert printed.plan_for(3000, "reduced")[1].rule == Table((Look(50, 2, 3),))
    assert [ends(printed, [1] * count + [0] * 50) for count in range(4)] == [False, False, True, False]
    assert not ends(printed, [1, 1, 0]), "undecided"
    assert not ends(printed, [0] * 50 + [1, 1]), "after the stop"
    assert [ends(matched, [0] * 15 + [1] * count + [0] * 80) for count in (0, 2, 5)] == [False, True, False]
    sooner = is_in_gap(printed.printed(3000, "reduced"), np.array([49, 50, 70]), 1)
    assert sooner.tolist() == [True, False, False], "one defective is a higher rate than Ac 1 in 50 only before then"


@pytest.mark.parametrize("lot_size", [None, 400])
def test_a_typed_double_plan_is_matched_by_what_it_really_does(lot_size):
    typed = PlanFile(Spec(Binomial(lot_size), ANY, Table((Look(40, 0, 3), Look(100, 3, 4))), 100, title="Mine"))
    plan_file = starting_from(typed, todays_plan(typed), matched=True)
    found = compared(plan_file)

    def accepts(rate):
        if lot_size is None:
            return sum(binom.pmf(x, 40, rate) * (binom.cdf(3 - x, 60, rate) if x else 1) for x in range(3))
        bad = round(rate * 400)
        return sum(
            hypergeom.pmf(x, 400, bad, 40) * (hypergeom.cdf(3 - x, 360, bad - x, 60) if x else 1) for x in range(3)
        )

    assert found.good.accept.new >= accepts(found.good.rate) >= 0.95 - 1e-12 > accepts(found.good.rate + 1 / 400)
    assert found.bad.accept.new <= accepts(found.bad.rate) <= 0.10 + 1e-12 < accepts(found.bad.rate - 1 / 400)
    assert (plan_file.spec.rule.usual, plan_file.spec.max_n) == (found.good.rate / 2, 150)
    assert (plan_file.spec.title, plan_file.scheme, found.saving > 0) == ("Mine", None, True)


def test_what_cannot_be_matched_says_why():
    for spec, cause in (
        (Spec(NormalMean(1), Hypotheses(0, Alternative(1, 0.05, 0.1)), Sprt(), 20), "count of defectives or defects"),
        (Spec(Binomial(), ANY, Table((Look(5, 5, 6),)), 5), "no protection"),
        (Spec(Binomial(20), Hypotheses(0.05, Alternative(0.2, 0.05, 0.1)), Table((Look(20, 1, 2),)), 20), "lot of 20"),
    ):
        with pytest.raises(InputError, match=cause):
            starting_from(PlanFile(spec), todays_plan(PlanFile(spec)), matched=True)


def test_a_usual_rate_is_checked_before_any_match(row_k):
    with pytest.raises(InputError, match="between 0 % and 100 %"):
        replace(row_k.present, matching=Matching(usual=2))


def test_the_file_keeps_everything_and_a_kept_plan_is_never_designed_again(row_k, monkeypatch, tmp_path):
    scheme, larger = row_k.scheme.plan_for(5000, "normal")
    saved = replace(row_k, scheme=scheme, pinned=(Pinned("Old", row_k.present.spec),), costs=Costs(200, 1.5))
    storage.write_plan_file(saved, tmp_path / "k.seqplan")
    monkeypatch.delattr(scheme_module, "matched_plan")
    opened, _ = storage.read_plan_file(tmp_path / "k.seqplan")
    assert opened == saved
    assert opened.scheme.plan_for(3201, "normal")[1].approved_region == larger.approved_region
    assert engine.read_spec(tmp_path / "k.seqplan").approved_region == row_k.spec.approved_region


def test_a_plan_that_was_changed_in_an_editor_is_no_longer_the_schemes(row_k):
    tree = json.loads(storage.encode(row_k))
    assert (
        storage.decode(json.dumps(tree | {"title": "Pins"}).encode()).scheme.plan_for(10, "normal")[1].title == "Pins"
    )
    changed = storage.decode(json.dumps(tree | {"max_n": 200}).encode())
    assert (changed.scheme, changed.present) == (None, row_k.present)
    tree["scheme"]["aql"] = 0.7
    with pytest.raises(InputError, match=r"0\.65 and 1\.0") as refusal:
        storage.decode(json.dumps(tree).encode())
    assert refusal.value.field == "scheme.aql"


def test_matching_again_is_against_todays_plan_and_cheaper_at_the_new_rate(row_k):
    again = matched_again(replace(row_k, costs=Costs(10)), 0.015)
    assert (again.spec.hypotheses, again.costs, again.scheme.matching.usual) == (
        row_k.spec.hypotheses,
        Costs(10),
        0.015,
    )
    assert compared(again).usual.asn.new < followed(row_k.spec, 0.015)[1] - 1
