"""Today's plan, the scheme, the pinned plans and the costs, as the keys of a plan file."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

from engine.records import spec_tree
from engine.records.json_tree import Node, record_tree
from engine.records.plan_file import Pinned, PlanFile
from engine.schemes.matching import Matching
from engine.schemes.present import Costs, PresentPlan
from engine.schemes.scheme import Cell, Scheme
from engine.spec import Spec
from engine.support.errors import InputError

KEYS = ("present", "scheme", "pinned", "costs")
_ROW = ("lot_size", "aql", "level", "defects")


def read(tree: Node, plan_file: PlanFile) -> PlanFile:
    """A scheme whose own plan has been changed in an editor no longer applies, as in the window."""
    present, scheme, costs = map(tree.get, ("present", "scheme", "costs"))
    with _within(costs):
        stated = costs.record(Costs) if costs else Costs()
    return replace(
        plan_file,
        present=_read_present(present) if present else None,
        scheme=_read_scheme(scheme).following(plan_file.spec) if scheme else None,
        pinned=tuple(
            Pinned(node.allow(["name", "plan"])["name"].text(), _read_plan(node["plan"]))
            for node in tree.get("pinned") or []
        ),
        costs=stated,
    )


@contextmanager
def _within(node: Node | None) -> Iterator[None]:
    """A value that checks itself names its field, but cannot know where in the file it stands."""
    try:
        yield
    except InputError as error:
        if node is None or error.field.startswith(node.path):
            raise
        raise InputError(str(error), f"{node.path}.{error.field}".rstrip(".")) from error


def _read_plan(node: Node) -> Spec:
    with _within(node):
        return spec_tree.read(node.allow(spec_tree.KEYS))


def _read_matching(node: Node | None) -> Matching | None:
    with _within(node):
        return node.record(Matching) if node else None


def _read_row(node: Node) -> Scheme:
    level, defects = node.get("level"), node.get("defects")
    with _within(node):
        return Scheme(
            node["lot_size"].whole(),
            node["aql"].number(),
            level.text() if level else "II",
            bool(defects and defects.flag()),
        )


def _read_present(node: Node) -> PresentPlan:
    node.allow(["plan", "standard", "matching", "matched"])
    standard, matched = node.get("standard"), node.get("matched")
    with _within(node):
        return PresentPlan(
            _read_plan(node["plan"]),
            _read_row(standard.allow(_ROW)) if standard else None,
            _read_matching(node.get("matching")) or Matching(),
            matched.text() if matched else None,
        )


def read_bare_scheme(node: Node, *besides: str) -> Scheme:
    node.allow([*_ROW, "matching", *besides])
    return replace(_read_row(node), matching=_read_matching(node.get("matching")))


def _read_scheme(node: Node) -> Scheme:
    scheme = read_bare_scheme(node, "kept")
    kept = {each.record(Cell, besides=["plan"]): _read_plan(each["plan"]) for each in node["kept"]}
    return replace(scheme, kept=kept)


def write(plan_file: PlanFile) -> dict[str, Any]:
    present, scheme = plan_file.present, plan_file.scheme
    tree = {
        "present": present and _write_present(present),
        "scheme": scheme and write_scheme(scheme),
        "pinned": [{"name": each.name, "plan": spec_tree.write(each.spec)} for each in plan_file.pinned],
        "costs": record_tree(plan_file.costs),
    }
    return _given(tree)


def _given(tree: dict[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in tree.items() if value}


def _write_row(scheme: Scheme) -> dict[str, Any]:
    return _given({key: getattr(scheme, key) for key in _ROW})


def _write_present(present: PresentPlan) -> dict[str, Any]:
    tree = {
        "standard": present.standard and _write_row(present.standard),
        "plan": spec_tree.write(present.spec),
        "matching": present.matching != Matching() and record_tree(present.matching),
        "matched": present.matched,
    }
    return _given(tree)


def write_scheme(scheme: Scheme) -> dict[str, Any]:
    kept = [record_tree(cell) | {"plan": spec_tree.write(spec)} for cell, spec in scheme.kept.items()]
    return _write_row(scheme) | _given({"matching": scheme.matching and record_tree(scheme.matching), "kept": kept})
