"""How far an undecided run has to go, in words."""

from engine.inspection.inspector import WayToDecide
from engine.models.rate import LOT_DECISIONS
from engine.spec import Spec
from engine.support.text import counted, plain

_VERBS = {LOT_DECISIONS["null"]: "accept", LOT_DECISIONS["upper"]: "reject"}
_NOUNS = {"Good": "good item", "Defective": "defective", "Defects": "defect"}
"""The default labels as nouns that can be counted. The user's own labels are quoted instead."""


def distance_to_go(spec: Spec, ways: list[WayToDecide], n: int) -> str:
    """Such as "53 more good items accept the lot; 2 more defectives reject it." after n observations."""
    more = "more " * bool(n)
    if _is_certain(spec, ways):
        longest = counted(max(way.more for way in ways), f"{more}{spec.model.unit}")
        return f"Whatever comes, the plan will {_effect(spec, ways[0], 2, False)} within {longest}."
    clauses = [_clause(spec, way, more, index > 0 and _verb(spec, ways[0]) != "") for index, way in enumerate(ways)]
    return f"{'; '.join(clauses)}." if clauses else ""


def small_print(spec: Spec, ways: list[WayToDecide], n: int) -> str:
    """What the counts assume, and the most that can still be needed."""
    in_a_row = any(way.events or way.reading for way in ways) and not _is_certain(spec, ways)
    longest = f"At most {counted(spec.max_n - n, 'more ' * bool(n) + spec.model.unit)}."
    return "Mixed results change these counts. " * in_a_row + longest


def _is_certain(spec: Spec, ways: list[WayToDecide]) -> bool:
    """With one alternative the decision is monotone in the count, so the two extreme paths speak for all between."""
    on_a_line = bool(ways) and ways[0].events is not None
    return on_a_line and len(spec.decisions) == 2 and ways[0].decision == ways[1].decision


def _clause(spec: Spec, way: WayToDecide, more: str, lot_is_named: bool) -> str:
    unit, is_yes_no = spec.model.unit, spec.model.recording.kind == "yes-no"
    units, count, when = counted(way.more, more + unit), way.more, ""
    if way.events:
        count, subject = way.events, results_counted(spec, "event", way.events, more)
        when = f", once {units} {'is' if way.more == 1 else 'are'} in" * (way.more > (count if is_yes_no else 1))
    elif way.events == 0:
        clean = f"{units} with {results_counted(spec, 'event', 0)}"
        subject = results_counted(spec, "no_event", count, more) if is_yes_no else clean
    elif way.reading:
        subject = f"{units} at {plain(way.reading[0], 8) if len(way.reading) == 1 else 'the targets'}"
    else:
        return f"“{spec.label(way.decision)}” needs at least {units}"
    return f"{subject} {_effect(spec, way, count, lot_is_named)}{when}"


def results_counted(spec: Spec, key: str, count: int, more: str = "") -> str:
    label = spec.label(key)
    if not count:
        return f"no {_NOUNS[label]}s" if label in _NOUNS else f"no “{label}”"
    return counted(count, more + _NOUNS[label]) if label in _NOUNS else f"{count:,} {more}“{label}”"


def _verb(spec: Spec, way: WayToDecide) -> str:
    return _VERBS.get(spec.label(way.decision), "")


def _effect(spec: Spec, way: WayToDecide, count: int, lot_is_named: bool) -> str:
    ending = "s" * (count == 1)
    if verb := _verb(spec, way):
        return f"{verb}{ending} {'it' if lot_is_named else 'the lot'}"
    return f"give{ending} “{spec.label(way.decision)}”"
