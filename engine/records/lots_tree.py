"""The record of lots as the keys of a plan file: the part, revisions, approvals, switches and runs."""

from contextlib import suppress
from dataclasses import replace
from typing import Any

from engine.records import present_tree, run_tree, spec_tree
from engine.records.json_tree import LaidOut, Node, record_tree
from engine.records.plan_file import Approval, PlanFile, Switch, same_plan
from engine.records.run import Run
from engine.spec import Spec
from engine.support.progress import checkpoint

KEYS = ("part", "supplier", "revisions", "approvals", "switches", "runs")


def read(tree: Node, plan_file: PlanFile, known: PlanFile | None) -> PlanFile:
    """A lot that is written just as one of `known` would be is taken from there, and not read again."""
    revisions = [spec_tree.read(node.allow(spec_tree.KEYS)) for node in tree.get("revisions") or []]
    if tree["format"].whole() == 1:
        revisions, known = [_as_run_in_format_1(each) for each in revisions], None
    # The very objects, so that a plan's caches last, and each lot's plan is recognised at a glance.
    earlier = known.revisions if known else []
    revisions = [next((old for old in earlier if _is_identical(old, each)), each) for each in revisions]
    runs, ids = [], set[str]()
    for node in tree.get("runs") or []:
        checkpoint()
        run = _unchanged(node, known, revisions) if known else None
        runs.append(run if run and run.id not in ids else run_tree.read_run(node, revisions, ids))
        ids.add(runs[-1].id)
    return replace(
        plan_file,
        runs=tuple(runs),
        part=part.text() if (part := tree.get("part")) else "",
        supplier=supplier.text() if (supplier := tree.get("supplier")) else "",
        approvals=tuple(_read_approval(each, revisions) for each in tree.get("approvals") or []),
        switches=tuple(
            replace(each.record(Switch), time=run_tree.read_time(each)) for each in tree.get("switches") or []
        ),
    )


def _as_run_in_format_1(revision: Spec) -> Spec:
    """Format 1 curtailed a table only at the end of a stage, and a run must keep the stop that it had."""
    return replace(revision, curtail_at_stage_ends=True) if revision.curtails_within_stages else revision


def _is_identical(first: Spec, second: Spec) -> bool:
    return same_plan(first, second) and first.approved_region == second.approved_region


def _unchanged(node: Node, known: PlanFile, revisions: list[Spec]) -> Run | None:
    with suppress(KeyError, TypeError, ValueError):  # whatever is wrong with it, reading it will say
        run, spec = known.runs_by_id[node.value["id"]], run_tree.revision_named(node, revisions)
        if known.revisions[known.plan_number(run.spec) - 1] is spec:
            return run if run_tree.lay_out(node.value) == run_tree.run_text(run, node.value["revision"]) else None
    return None


def _read_approval(node: Node, revisions: list[Spec]) -> Approval:
    node.allow(["revision", "by", "time", "after", "scheme"])
    after, scheme = node.get("after"), node.get("scheme")
    return Approval(
        run_tree.revision_named(node, revisions),
        node["by"].text(),
        run_tree.read_time(node),
        after.text() if after else "",
        present_tree.read_bare_scheme(scheme) if scheme else None,
    )


def write(plan_file: PlanFile) -> dict[str, Any]:
    tree = {
        "part": plan_file.part,
        "supplier": plan_file.supplier,
        "revisions": [spec_tree.write(each) for each in plan_file.revisions],
        "approvals": [_write_approval(each, plan_file.plan_number(each.spec)) for each in plan_file.approvals],
        "switches": [record_tree(each, without=[""]) | {"by": each.by} for each in plan_file.switches],
        "runs": [LaidOut(run_tree.run_text(run, plan_file.plan_number(run.spec))) for run in plan_file.runs],
    }
    return {key: value for key, value in tree.items() if value}


def _write_approval(approval: Approval, revision: int) -> dict[str, Any]:
    optional = {"after": approval.after, "scheme": approval.scheme and present_tree.write_scheme(approval.scheme)}
    signed = {"revision": revision, "by": approval.by, "time": approval.time}
    return signed | {key: value for key, value in optional.items() if value}
