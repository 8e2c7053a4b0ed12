"""One set of curves for lots that share a value of the parameter, but differ in a nuisance such as its split."""

from dataclasses import replace

import numpy as np

from engine.hypotheses import Hypotheses
from engine.properties import Errors, Properties
from engine.support.arrays import Floats


def worst_of(cases: dict[str, Properties], hypotheses: Hypotheses) -> Properties:
    """For simulated plans with an upper alternative.

    The OC is the lowest of the cases up to the null, and the highest from the alternative on. Between them no decision
    is wrong, and it passes evenly from one to the other. The sample size is that of the case with the largest ASN.
    """
    listed, errors = list(cases.values()), [each.errors for each in cases.values() if each.errors]
    values, accept = listed[0].values, np.array([each.accept["null"] for each in listed])
    places, badness = np.arange(values.size), np.interp(values, list(hypotheses.values.values()), [0, 1])

    def worst(by_case: list[Floats]) -> Floats:
        lowest, highest = (np.array(by_case)[case, places] for case in (accept.argmin(axis=0), accept.argmax(axis=0)))
        return (1 - badness) * lowest + badness * highest

    longest = np.argmax([each.asn for each in listed], axis=0), places
    chances = {name: worst([each.accept[name] for each in listed]) for name in hypotheses.values}
    return replace(
        Properties.of(values, chances, np.array([each.dsn for each in listed])[longest]),
        errors=Errors(
            {name: worst([each.accept[name] for each in errors]) for name in hypotheses.values},
            np.array([each.asn for each in errors])[longest],
            sum(each.paths for each in errors),
        ),
        cases=cases,
    )
