"""The usual ways of testing the same hypotheses, to be set side by side."""

from dataclasses import replace

from engine.rules import Optimal, Rule, Score, Sprt, TwoSprt
from engine.sample_space.edits import Edits
from engine.spec import Spec
from engine.support.errors import InputError


def rivals(spec: Spec) -> dict[str, Spec]:
    """By name, the plans that this model and these hypotheses can have, with the same largest sample."""
    classical = replace(spec.rule, limits=None, tune=False) if isinstance(spec.rule, Sprt) else Sprt()
    rules: dict[str, Rule] = {
        "Wald's limits": classical,
        "Tuned": replace(classical, tune=True),
        "2-SPRT, tuned": TwoSprt(tune=True),
        "Optimal, mean": Optimal("mean-asn"),
        "Optimal, largest": Optimal("max-asn"),
        "Score for paper": Score(),
    }
    found = {}
    for name, rule in rules.items():
        try:
            rival = replace(spec, rule=rule, hypotheses=spec.hypotheses.without_log_limits(), edits=Edits())
        except InputError:
            continue
        if rival.working_model.is_two_sided == spec.working_model.is_two_sided:
            found[name] = rival
    return found
