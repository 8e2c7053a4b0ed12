"""Sentences and tables about today's plan and what a new one saves on it."""

import math

import numpy as np

from engine.baselines import standard
from engine.plan import Plan
from engine.rules import Table
from engine.schemes.present import Costs, PresentPlan
from engine.schemes.scheme import Scheme
from engine.spec import Spec
from engine.studies.equivalence import Curves, Equivalence, Pair, Point
from engine.support.text import Shown, counted, percent, plain, rounded
from seqgui.presentation import wording

TODAY, NEW = "Today's plan", "New plan"
_MOST_COUNTS = 16  # Columns that fit across a page.
_NUMBER_OF_STAGES = {1: "single", 2: "double"}


def counts_defects(spec: Spec) -> bool:
    return spec.model.recording.kind == "count"


def rate(spec: Spec, value: float) -> str:
    """Defects are per 100 units, as in the standard."""
    return f"{plain(100 * value, 3)} per 100 units" if counts_defects(spec) else percent(value, 3)


def _share(chance: float) -> str:
    return Shown(f"{100 * chance:.2f} %", chance)


def level(point: Point) -> str:
    """How often today's plan accepts there: 95 % or 10 %, or in a small lot the nearest that whole items allow."""
    return f"{100 * point.accept.today:.0f} %"


def contract(scheme: Scheme) -> str:
    kind = " defects per 100 units" * scheme.defects
    return f"{standard.NAME}, level {scheme.level}, AQL {standard.printed_aql(scheme.aql)}{kind}"


def scope(scheme: Scheme) -> str:
    """For a document that shows one plan of a scheme."""
    return (
        f"For normal inspection of lots with code letter {standard.code_letter(scheme.lot_size, scheme.level)} only, "
        f"such as {scheme.lot_size:,} ({contract(scheme)}). Other lot sizes and severities have other plans."
    )


def todays_plan(present: PresentPlan) -> str:
    spec, scheme = present.spec, present.standard
    if not isinstance(spec.rule, Table):
        return wording.method(spec)
    looks, curtailed = spec.rule.looks, " It stops once the decision is certain." * spec.curtail
    if len(looks) > 1 or spec.edits:
        stages = "; ".join(
            ", ".join("#" if each is None else f"{each:,}" for each in (look.n, look.accept, look.reject))
            for look in looks
        )
        edited = " Its last limit has been edited." * bool(spec.edits)
        return f"A {_NUMBER_OF_STAGES.get(len(looks), 'multiple')} plan (items so far, Ac, Re): {stages}.{edited}{curtailed}"
    sample = "the whole lot" if present.inspects_whole_lot else counted(looks[0].n, spec.model.unit)
    single = f"nspect {sample}, Ac {looks[0].accept}, Re {looks[0].reject}."
    if scheme is None:
        return f"A single plan: i{single}{curtailed}"
    letter = standard.code_letter(scheme.lot_size, scheme.level)
    led_to = scheme.printed(scheme.lot_size, "normal").letter
    arrow = f", whose arrow leads to {led_to}" * (led_to != letter)
    return f"{contract(scheme)}, lots of {scheme.lot_size:,} (code letter {letter}{arrow}). I{single}"


def new_plan(found: Equivalence) -> str:
    spec, unit = found.spec, found.spec.model.unit
    if spec.rule.is_given:
        return wording.method(spec)
    step = f"each tray of {spec.group:,}" if spec.group > 1 else f"each {unit}"
    return f"A sequential plan that decides after {step}, and inspects at most {counted(found.largest.new, unit)}."


def what_it_does(found: Equivalence) -> str:
    good, bad = (
        f"{plain(100 * each.accept.today, 3)} %{noun} at {rate(found.spec, each.rate)}"
        for each, noun in ((found.good, " of lots"), (found.bad, ""))
    )
    at_aql = f" At the AQL it accepts {_share(found.aql.accept.today)}." if found.aql else ""
    return f"It accepts {good}, and still {bad}.{at_aql}"


def _points(point: Point) -> float:
    """The gap in percentage points, rounded up so that "at most" stays true."""
    return math.ceil(abs(point.gap) * 1000 - 1e-6) / 10


def _widest(spec: Spec, point: Point, how: str = "at most") -> str:
    if not _points(point):
        return "The two OC curves are the same."
    return (
        f"The OC curves differ by {how} {_points(point):.1f} percentage points, at {rate(spec, point.rate)}, "
        f"where the new one accepts {'more' if point.gap > 0 else 'less'} often."
    )


def verdict(found: Equivalence) -> str:
    if found.protects:
        return f"The new plan protects as well as today's at its {level(found.good)} and {level(found.bad)} rates."
    faults = ["rejects more good lots"] * (found.good.gap < 0) + ["accepts more bad lots"] * (found.bad.gap > 0)
    return f"The new plan does not protect as well as today's: it {' and '.join(faults)}."


def protection(found: Equivalence) -> str:
    text, lenient = f"{verdict(found)} {_widest(found.spec, found.widest)}", found.most_lenient
    if found.widest.gap < 0 < lenient.gap and _points(lenient):
        gap = f"{_points(lenient):.1f} points, at {rate(found.spec, lenient.rate)}"
        text += f" Where it accepts more often, they differ by at most {gap}."
    return text


def protection_rows(found: Equivalence) -> list[list[str]]:
    points = [("The AQL", found.aql), *((f"Today's {level(each)} rate", each) for each in (found.good, found.bad))]
    rows = [
        ["Lots accepted at", "Today", "New"],
        *([f"{name}, {rate(found.spec, at.rate)}", *map(_share, at.accept)] for name, at in points if at),
    ]
    return [row[: 3 - found.is_todays_plan] for row in rows]


def saving(found: Equivalence, costs: Costs) -> str:
    spec, asn, unit = found.spec, found.usual.asn, found.spec.model.unit
    usual = "an assumed usual" if found.present.matching.usual is None else "the usual"
    text = (
        f"At {usual} rate of {rate(spec, found.usual.rate)} it inspects {asn.new:,.1f} {unit}s a lot in place of "
        f"{plain(round(asn.today, 1))}: {abs(found.saving) / asn.today * 100:.0f} % {'fewer' if found.saving >= 0 else 'more'}."
    )
    if costs.lots_a_year is None:
        return text
    items = costs.lots_a_year * abs(found.saving)
    text += f" Over {plain(costs.lots_a_year)} lots a year that is {items:,.0f} {unit}s"
    if costs.item_cost is None:
        return f"{text}."
    outcome = "saved" if found.saving >= 0 else "lost"
    return f"{text}, and at {plain(costs.item_cost)} each, {items * costs.item_cost:,.0f} {outcome} a year."


def saved_share(asn: Pair[float]) -> str:
    return f"{round(100 * (1 - asn.new / asn.today))} %"


def saving_rows(found: Equivalence) -> list[list[str]]:
    spec = found.spec
    name, good = ("the AQL", found.aql) if found.aql else (f"the {level(found.good)} rate", found.good)
    means = [
        (f"Mean at the usual rate, {rate(spec, found.usual.rate)}", found.usual.asn),
        (f"Mean at {name}, {rate(spec, good.rate)}", good.asn),
        ("Mean at the worst rate", found.peak_asn),
    ]
    largest = Pair(float(found.largest.today), float(found.largest.new))
    return [
        [f"{spec.model.unit.capitalize()}s a lot", "Today", "New", "Saved"],
        *([caption, *(rounded(each, 1) for each in asn), saved_share(asn)] for caption, asn in means),
        ["Most for one lot", *map(rounded, largest), saved_share(largest)],
    ]


def decision_rows(found: Equivalence, plan: Plan) -> list[list[str]]:
    """The new plan by the count found so far. It is empty unless that says all, in a few columns."""
    limits, unit = plan.shown_limits()[0], found.spec.model.unit
    looks = found.spec.stopping_trials[found.spec.stopping_trials <= found.largest.new]
    accept, reject = limits.null_to[looks - 1], limits.upper[looks - 1]
    if (np.diff(reject) < 0).any() or reject[-1] >= _MOST_COUNTS:
        return []
    counts = range(reject[-1] + 1)
    # So many defectives cannot be found in fewer items.
    rejecting = [looks[(reject <= x) & (counts_defects(found.spec) | (looks >= x))] for x in counts]
    return [
        [f"{found.spec.label('event')} so far", *map(str, counts)],
        [f"Accept at {unit}", *(f"{looks[accept >= x][0]:,}" if accept.max() >= x else "–" for x in counts)],
        [f"Reject up to {unit}", *(f"{each[-1]:,}" if each.size else "–" for each in rejecting)],
    ]


def _has_ac_0(present: PresentPlan) -> bool:
    return isinstance(rule := present.spec.rule, Table) and rule.looks[-1].accept == 0


def _gains_little(found: Equivalence) -> bool:
    return found.gains_little and (_has_ac_0(found.present) or found.present.is_matched_by(found.spec))


def points_to_measuring(found: Equivalence) -> bool:
    return _gains_little(found) and not counts_defects(found.spec)


def remarks(found: Equivalence) -> list[str]:
    """What the figures alone would leave unsaid."""
    said = []
    if found.present.inspects_whole_lot:
        said.append("The standard's sample is the whole lot. No smaller one protects as well, so it stays as printed.")
    elif _gains_little(found):
        why = ": with Ac 0, a good lot needs the whole sample, whatever the plan" * _has_ac_0(found.present)
        said.append(f"There is little to gain{why}.")
    if points_to_measuring(found):
        said.append("If you can measure the items against their specification limits, far fewer may do.")
    return said


def severity_rows(scheme: Scheme) -> list[list[str]]:
    """The printed plans for the scheme's lot size."""
    plans = {severity: scheme.printed(scheme.lot_size, severity) for severity in standard.SEVERITIES}
    return [
        ["As printed", "Sample", "Ac", "Re"],
        *([name.capitalize(), *map(rounded, (plan.n, plan.accept, plan.reject))] for name, plan in plans.items()),
    ]


def scheme_rows(found: Equivalence, curves: Curves, is_matched: bool) -> list[list[str]]:
    assert found.aql is not None
    usual, aql, bad = (curves.at(each.rate) for each in (found.usual, found.aql, found.bad))
    rows = [
        ["With switching", "As printed", "Matched"],
        ["Lots accepted at the AQL", *map(_share, aql.accept)],
        [f"Lots accepted at {rate(found.spec, bad.rate)}", *map(_share, bad.accept)],
        ["Mean sample at the usual rate", *(rounded(each, 1) for each in usual.asn)],
        ["Mean sample at the AQL", *(rounded(each, 1) for each in aql.asn)],
    ]
    return [row[: 2 + is_matched] for row in rows]


def whole_scheme(found: Equivalence, curves: Curves, with_reduced: bool, is_matched: bool) -> str:
    assert found.aql is not None
    printed, matched = map(_share, curves.at(found.aql.rate).accept)
    severities = "normal, tightened and reduced" if with_reduced else "normal and tightened"
    text = f"Switching between {severities} inspection, the printed scheme accepts {printed} of lots at the AQL"
    if not is_matched:
        return f"{text}."
    return f"{text} and the matched one {matched}. {_widest(found.spec, curves.widest, 'up to about')}"


def switching_assumptions(with_reduced: bool) -> str:
    reduced = ", and reduced inspection to be agreed as soon as it is allowed" * with_reduced
    return f"For a long series of lots of one size and quality. Discontinued inspection is taken to resume at once{reduced}."


def consent(present: PresentPlan) -> str:
    whose = f"one of {standard.NAME}" if present.standard else "the one agreed so far, nor one of a published standard"
    return (
        f"The new plan is not {whose}. Where a contract or a procedure names today's plan, "
        "using the new one may need the customer's consent."
    )
