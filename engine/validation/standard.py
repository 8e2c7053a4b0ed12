"""Plans of MIL-STD-105E, the plans that match them, and their switching."""

from collections.abc import Iterator

import numpy as np

from engine.designing import design
from engine.schemes.matching import Matching
from engine.schemes.scheme import Scheme
from engine.schemes.steady_state import steady_state
from engine.search.optimality import optimality
from engine.validation.check import Check, Figure, compared


def matched() -> Iterator[Check]:
    """The bounds come from a linear programme over randomised rules."""
    for letter, lot_size, aql, single, rates, multiple, bound in (
        ("K", 3000, 0.65, (125, 2), (0.006572762, 0.042015908), 76.61, 72.792),
        ("L", 5000, 1.5, (200, 7), (0.020056760, 0.058152845), 78.50, 71.378),
        ("J", 1000, 2.5, (80, 5), (0.033165135, 0.112849670), 43.76, 32.234),
    ):
        scheme, spec = Scheme(lot_size, aql, matching=Matching()).plan_for(lot_size, "normal")
        printed, plan = scheme.printed(lot_size, "normal"), design(spec)
        risks, proof = plan.risks()["upper"], optimality(plan)
        assert proof is not None
        yield Check(
            f"MIL-STD-105E, {letter} at AQL {aql}, and its match (computed separately)",
            [
                *compared("{}", ("Sample", "Ac"), single, (printed.n, printed.accept), 0),
                *compared(
                    "Rate accepted {} % of the time", (95, 10), rates, list(spec.hypotheses.values.values()), 1e-9
                ),
                Figure("α′", 0.05, risks.alpha, 0, at_most=True),
                Figure("β′", 0.10, risks.beta, 0, at_most=True),
                Figure("Lower bound", bound, proof.lower_bound, 0.003),
                Figure("Cost, within 1.5 % of the bound", bound, proof.cost, 0.015 * bound, at_most=True),
                Figure("Cost, against the standard's multiple plan", multiple, proof.cost, 0, at_most=True),
            ],
        )


def switching() -> Iterator[Check]:
    _, found = steady_state(Scheme(5000, 1.5), np.array([0.015, 0.02, 0.03]))
    yield Check(
        "Switching between (200, 7) and (200, 5), by Stephens and Larson's formula (computed separately)",
        compared("P(accept) at {}", found.rates, (0.988519, 0.938096, 0.469118), found.accept, 1e-6),
    )
