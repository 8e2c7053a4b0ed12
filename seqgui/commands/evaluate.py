"""Print a plan's true risks and costs."""

import argparse
import sys
from dataclasses import asdict
from typing import Any

from engine import InputError, design, read_spec
from engine.count_plan import CountPlan
from engine.fixed.base import FixedSizeTest
from engine.hypotheses import Risks, Side, meets
from engine.plan import GOALS, Plan
from engine.properties import Properties
from engine.risk_map import RiskMap
from engine.spec import Spec
from engine.text import chance, counted
from seqgui import wording
from seqgui.commands.output import print_json, print_table


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("plan", metavar="PLAN", help="a .seqplan file")
    parser.add_argument("--at", metavar="V,V,…", help="values of the parameter (default: the hypotheses)")
    parser.add_argument("--balance", choices=GOALS, help="first move last-trial decisions until this risk is met")
    parser.add_argument(
        "--worst-case",
        action="store_true",
        help="give the worst risks over the range of the unknown rates, and aim --balance at them",
    )
    parser.add_argument("--json", action="store_true", help="print JSON")


def execute(options: argparse.Namespace) -> None:
    spec = read_spec(options.plan)
    values = list(spec.hypotheses.values.values()) if options.at is None else _values(options.at, spec)
    if options.worst_case and not spec.model.unknown_rates:
        raise InputError(f"--worst-case is for models with unknown rates; “{spec.model.kind}” has none.")
    plan = design(spec)
    risk_map = None
    if options.worst_case or spec.rate_range:
        assert isinstance(plan, CountPlan)
        risk_map = RiskMap.of(plan)
    if options.balance:
        balancer = risk_map.balancer() if risk_map and options.worst_case else plan.balancer()
        plan = plan.edited(balancer.balance(options.balance))
    worst = risk_map.edited(plan.spec.edits).worst() if risk_map else None
    properties, risks, fixed = plan.evaluate(values), plan.risks(), plan.fixed_size()

    warnings = wording.warnings(plan)
    aimed_at = worst if worst and options.worst_case else risks
    for side, alternative in spec.hypotheses.alternatives.items():
        if options.balance and not meets(
            getattr(aimed_at[side], options.balance), getattr(alternative, options.balance)
        ):
            warnings.append(f"No balance of the last trial meets {options.balance} for the {side} alternative.")
    for warning in warnings:
        print(f"seqgui: warning: {warning}", file=sys.stderr)
    (_print_for_programs if options.json else _print_for_people)(plan, properties, risks, worst, fixed)


def _values(listed: str, spec: Spec) -> list[float]:
    values = []
    for word in listed.split(","):
        try:
            value = float(word.strip().removesuffix("%")) / (100 if word.strip().endswith("%") else 1)
        except ValueError:
            raise InputError(f"--at takes numbers between commas, such as 0.01,0.05. You entered “{word}”.") from None
        values.append(spec.model.parameter(value, spec.model.scales[0], "", ends=True))
    return values


def _print_for_programs(
    plan: Plan,
    found: Properties,
    risks: dict[Side, Risks],
    worst: dict[Side, Risks] | None,
    fixed: FixedSizeTest | None,
) -> None:
    tree: dict[str, Any] = {
        "max_n": plan.spec.max_n,
        "risks": {side: asdict(each) for side, each in risks.items()},
        "fixed_size": {"n": fixed.n if fixed else None},
        "points": [
            {
                "value": float(value),
                "accept": {name: float(chances[i]) for name, chances in found.accept.items()},
                "asn": float(found.asn[i]),
                "sd_n": float(found.sd_n[i]),
                "reach_max_n": float(found.reach_max_n[i]),
                "dsn": found.dsn[i].tolist(),
            }
            for i, value in enumerate(found.values)
        ],
    }
    if worst:
        risks_tree = {side: asdict(each) for side, each in worst.items()}
        tree["worst_case"] = {"rate_range": plan.spec.worst_case_range, "risks": risks_tree}
    print_json(tree)


def _print_for_people(
    plan: Plan,
    found: Properties,
    risks: dict[Side, Risks],
    worst: dict[Side, Risks] | None,
    fixed: FixedSizeTest | None,
) -> None:
    spec = plan.spec
    print(spec.title or spec.model.title)
    print(f"{spec.rule.title}, at most {counted(spec.max_n, spec.model.unit)}.\n")
    print_table(wording.risk_rows(spec, risks))
    if worst:
        print(f"\nAt worst, with {wording.rate_range(spec)}:")
        print_table(wording.risk_rows(spec, worst))
    elif spec.model.unknown_rates:
        print("These hold at the assumed rates. Add --worst-case to see them over a range.")
    print()
    scale = spec.model.scales[0]
    rows = [[scale.heading, *(f"P({spec.label(name)})" for name in found.accept), "ASN", "SD", "P(last trial)"]]
    for i, value in enumerate(found.values):
        chances = [chance(each[i]) for each in found.accept.values()]
        rows.append(
            [scale.show(value), *chances, f"{found.asn[i]:.2f}", f"{found.sd_n[i]:.2f}", chance(found.reach_max_n[i])]
        )
    print_table(rows)
    print(f"\n{wording.fixed_size(spec, fixed)}")
