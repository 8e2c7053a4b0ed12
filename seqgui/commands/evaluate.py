"""Print a plan's true risks and costs."""

import argparse
import sys
from dataclasses import asdict, dataclass
from typing import Any

from engine import InputError, design, read_spec
from engine.baselines.fixed_size import FixedSizeTest
from engine.counts.risk_map import RiskMap
from engine.designing import natural_max_n
from engine.hypotheses import Risks, Side, meets
from engine.plan import GOALS, Plan
from engine.properties import Properties
from engine.search.optimality import Optimality, optimality
from engine.spec import Spec
from engine.support.text import counted
from seqgui.commands.output import print_json, print_table
from seqgui.presentation import wording


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("plan", metavar="PLAN", help="a .seqplan file")
    parser.add_argument("--at", metavar="V,V,…", help="values of the parameter (default: the hypotheses)")
    parser.add_argument("--balance", choices=GOALS, help="first move last-trial decisions until this risk is met")
    parser.add_argument(
        "--worst-case",
        action="store_true",
        help="give the worst risks over the range of the unknown rates, and aim --balance at them",
    )
    parser.add_argument(
        "--epsilon", type=float, metavar="E", help="also give the trial after which going on has a chance below E"
    )
    parser.add_argument("--json", action="store_true", help="print JSON")


@dataclass(frozen=True)
class _Findings:
    plan: Plan
    points: Properties
    at_hypotheses: Properties
    worst: dict[Side, Risks] | None
    fixed: FixedSizeTest | None
    proof: Optimality | None
    natural_max_n: int | None

    @property
    def risks(self) -> dict[Side, Risks]:
        return self.at_hypotheses.risks(self.plan.spec.hypotheses)


def execute(options: argparse.Namespace) -> None:
    spec = read_spec(options.plan)
    hypotheses = list(spec.hypotheses.values.values())
    values = hypotheses if options.at is None else _values(options.at, spec)
    if options.worst_case and not spec.model.unknown_rates:
        raise InputError(f"--worst-case is for models with unknown rates; “{spec.model.kind}” has none.")
    plan = design(spec)
    risk_map = None
    if spec.model.unknown_rates and (options.worst_case or spec.rate_range or spec.rule.tunes):
        risk_map = RiskMap.of(plan)
    if options.balance:
        balancer = risk_map.balancer() if risk_map and options.worst_case else plan.balancer()
        plan = plan.edited(balancer.balance(options.balance))
    points = plan.evaluate(values)
    found = _Findings(
        plan,
        points,
        points if values == hypotheses else plan.evaluate(hypotheses),
        risk_map.edited(plan.spec.edits).worst() if risk_map else None,
        plan.fixed_size(),
        optimality(plan),
        None if options.epsilon is None else natural_max_n(plan, options.epsilon),
    )

    warnings, goal = plan.warnings(), options.balance
    aimed_at = found.worst if found.worst and options.worst_case else found.risks
    for side, alternative in spec.hypotheses.alternatives.items():
        if goal and not meets(getattr(aimed_at[side], goal), getattr(alternative, goal)):
            warnings.append(f"No balance of the last trial meets {goal} for the {side} alternative.")
    for warning in warnings:
        print(f"seqgui: warning: {warning}", file=sys.stderr)
    (_print_for_programs if options.json else _print_for_people)(found)


def _values(listed: str, spec: Spec) -> list[float]:
    values = []
    for word in listed.split(","):
        try:
            value = float(word.strip().removesuffix("%")) / (100 if word.strip().endswith("%") else 1)
        except ValueError:
            raise InputError(f"--at takes numbers between commas, such as 0.01,0.05. You entered “{word}”.") from None
        values.append(spec.model.parameter(value, spec.model.scales[0], "", ends=True))
    return values


def _by_side(risks: dict[Side, Risks]) -> dict[str, Any]:
    return {side: asdict(each) for side, each in risks.items()}


def _print_for_programs(found: _Findings) -> None:
    spec, points = found.plan.spec, found.points
    tree: dict[str, Any] = {
        "max_n": spec.max_n,
        "risks": _by_side(found.risks),
        "fixed_size": {"n": found.fixed.n if found.fixed else None},
        "points": [
            {
                "value": float(value),
                "accept": {name: float(chances[i]) for name, chances in points.accept.items()},
                "asn": float(points.asn[i]),
                "sd_n": float(points.sd_n[i]),
                "reach_max_n": float(points.reach_max_n[i]),
                "dsn": points.dsn[i].tolist(),
            }
            for i, value in enumerate(points.values)
        ],
    }
    if found.fixed and found.fixed.by_counting:
        tree["fixed_size"] |= {"k": found.fixed.k, "counting_n": found.fixed.by_counting.n}
    if cases := found.at_hypotheses.cases:
        tree["splits"] = {name: _by_side(each.risks(spec.hypotheses)) for name, each in cases.items()}
    if found.worst:
        tree["worst_case"] = {"rate_range": spec.worst_case_range, "risks": _by_side(found.worst)}
    if found.proof:
        tree["optimality"] = asdict(found.proof)
    if points.errors and (errors := found.at_hypotheses.risk_errors(spec.hypotheses)):
        tree["simulated"] = {"runs": points.errors.paths, "standard_errors": _by_side(errors)}
    if found.natural_max_n:
        tree["natural_max_n"] = found.natural_max_n
    print_json(tree)


def _print_for_people(found: _Findings) -> None:
    spec, points = found.plan.spec, found.points
    print(wording.title(spec))
    print(f"{wording.method(spec)}\n")
    print_table(wording.risk_rows(spec, found.risks))
    if found.worst:
        print(f"\nAt worst, with {wording.rate_range(spec)}:")
        print_table(wording.risk_rows(spec, found.worst))
    elif spec.model.unknown_rates:
        print("These hold at the assumed rates. Add --worst-case to see them over a range.")
    if found.at_hypotheses.cases:
        print("\nThey are the worst of these:")
        print_table(wording.split_rows(spec, found.at_hypotheses))
    print()
    print_table(wording.property_rows(spec, points, spec.model.scales[0]))
    closing = (
        wording.fixed_size(spec, found.fixed),
        wording.simulation_confidence(spec, found.at_hypotheses),
        found.proof and wording.optimality_claim(spec, found.proof),
        found.natural_max_n
        and f"The chance of going on falls below ε after {counted(found.natural_max_n, spec.model.unit)}.",
    )
    print("", *filter(None, closing), sep="\n")
