"""A `Spec` as the keys of a plan file."""

import hashlib
import json
from dataclasses import replace
from typing import Any

from engine.hypotheses import SIDES, Alternative, Hypotheses, Side
from engine.models import MODELS
from engine.models.base import Model
from engine.records.json_tree import Node, record_tree
from engine.rules import REGIONS, RULES
from engine.sample_space.edits import Edits
from engine.spec import Spec
from engine.support.errors import InputError

_OPTIONAL_VALUES = {"group": Node.whole, "curtail": Node.flag, "curtail_at_stage_ends": Node.flag}
_OPTIONAL_TEXTS = {"title": Node.text, "shown_as": Node.text}
_REQUIRED = ("model", "hypotheses", "rule", "max_n")
KEYS = (*_REQUIRED, *_OPTIONAL_VALUES, *_OPTIONAL_TEXTS, "rate_range", "labels", "region", "edits")
_LOG_LIMITS = ("accept", "reject", "final")


def read(tree: Node) -> Spec:
    model = tree["model"].kind_of(MODELS)
    readers = _OPTIONAL_VALUES | _OPTIONAL_TEXTS
    optional: dict[str, Any] = {key: reader(node) for key, reader in readers.items() if (node := tree.get(key))}
    if node := tree.get("labels"):
        optional["labels"] = {key: label.text() for key, label in node.allow(model.default_labels).items()}
    if node := tree.get("rate_range"):
        optional["rate_range"] = {key: ends.numbers(2) for key, ends in node.allow(model.unknown_rates).items()}
    hypotheses = _read_hypotheses(tree["hypotheses"], model)
    spec = Spec(model, hypotheses, tree["rule"].kind_of(RULES), tree["max_n"].whole(), **optional)
    edits = _read_edits(tree.get("edits"))
    if node := tree.get("region"):
        spec = _with_region(spec, node, bool(edits))
    return replace(spec, edits=edits)


def _read_hypotheses(tree: Node, model: Model) -> Hypotheses:
    tree.allow(["null", *SIDES])
    alternatives = {}
    for side in SIDES:
        if node := tree.get(side):
            node.allow(["value", "alpha", "beta", "log_limits"])
            given = limits.allow(_LOG_LIMITS).items() if (limits := node.get("log_limits")) else []
            alternatives[side] = Alternative(
                _read_value(node["value"], model),
                node["alpha"].number(),
                node["beta"].number(),
                **{key: limit.number() for key, limit in given},
            )
    return Hypotheses(_read_value(tree["null"], model), **alternatives)


def _read_value(node: Node, model: Model) -> float:
    """A value of the parameter, or an object such as {"odds_ratio": 3} that states it on another scale."""
    if not isinstance(node.value, dict) or len(node.value) != 1:
        return node.number()
    [(key, stated)] = node.allow([scale.key for scale in model.scales]).items()
    return model.parameter(stated.number(), model.scale(key), stated.path)


def _read_edits(tree: Node | None) -> Edits:
    tables: dict[Side, list[tuple[float, ...]]] = {}
    for side in SIDES:
        if tree and (node := tree.allow(SIDES).get(side)) and (rows := list(node)):
            width = max(1, len(list(rows[0])))
            tables[side] = [row.numbers(width) for row in rows]
    return Edits(tables)


def _with_region(spec: Spec, node: Node, has_edits: bool) -> Spec:
    region = node.kind_of(REGIONS, besides=["design"])
    if node["design"].text() == spec.design_key:
        region.check(spec.working_model, spec.hypotheses, spec.max_n)
        return spec.approving(region)
    if has_edits:
        raise InputError(
            "The design was changed after the last trial was edited, so the edits belong to another plan. "
            "Restore the design, or remove “region” and “edits” from the file.",
            "region",
        )
    return spec


def write(spec: Spec) -> dict[str, Any]:
    hypotheses: dict[str, Any] = {"null": spec.hypotheses.null}
    for side, alternative in spec.hypotheses.alternatives.items():
        hypotheses[side] = record_tree(alternative)
        if limits := {key: hypotheses[side].pop(key) for key in _LOG_LIMITS if key in hypotheses[side]}:
            hypotheses[side]["log_limits"] = limits
    region = spec.approved_region
    tree = {
        "title": spec.title,
        "model": record_tree(spec.model),
        "hypotheses": hypotheses,
        "rule": record_tree(spec.rule),
        "max_n": spec.max_n,
        "group": spec.group if spec.group > 1 else None,
        "curtail": spec.curtail,
        "curtail_at_stage_ends": spec.curtail_at_stage_ends,
        "rate_range": dict(spec.rate_range),
        "labels": dict(spec.labels),
        "shown_as": spec.shown_as,
        "region": region and {"design": spec.design_key, **record_tree(region)},
        "edits": {
            side: (table.astype(int) if (table % 1 == 0).all() else table).tolist()
            for side, table in spec.edits.tables.items()
        },
    }
    return {key: value for key, value in tree.items() if value}


def fingerprint(spec: Spec) -> str:
    """A digest of all that decides a run: the design, its resolved region and the edits. Wording does not count."""
    tree = write(spec)
    deciding = json.dumps([tree["region"], tree.get("edits")], sort_keys=True)
    digest = hashlib.sha256(deciding.encode()).hexdigest().upper()
    return "-".join(digest[start : start + 4] for start in range(0, 16, 4))
