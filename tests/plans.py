"""Short ways to write plans in tests."""

import json

import engine
from engine.records.storage import decode

BINOMIAL = {"kind": "binomial"}


def known(row=0.5, column=0.5):
    return {"kind": "known-margins", "row": row, "column": column}


def unknown(row=0.5, column=0.5):
    return {"kind": "unknown-margins", "row": row, "column": column}


def pairs(baseline):
    return {"kind": "two-proportions", "baseline": baseline}


def tree(model, null, upper=None, lower=None, *, max_n, rule="sprt", alpha=0.05, beta=0.10, limits=None, **more):
    hypotheses = {"null": null}
    for side, value in (("upper", upper), ("lower", lower)):
        if value is not None:
            hypotheses[side] = {"value": value, "alpha": alpha, "beta": beta} | (
                {"log_limits": limits} if limits else {}
            )
    rule = {"kind": rule} if isinstance(rule, str) else rule
    return {"format": 1, "model": model, "hypotheses": hypotheses, "rule": rule, "max_n": max_n, **more}


def spec_of(written):
    return decode(json.dumps(written).encode()).spec


def spec(*arguments, **options):
    return spec_of(tree(*arguments, **options))


def plan(*arguments, **options):
    return engine.design(spec(*arguments, **options))


def example_tree(**options):
    """The worked example of the 2×2 report."""
    return tree(known(), 0.25, 0.40, **{"max_n": 25} | options)


def example(**options):
    return engine.design(spec_of(example_tree(**options)))


def write(folder, written, name="plan.seqplan"):
    path = folder / name
    path.write_text(json.dumps(written), encoding="utf-8")
    return path


def normal(sigma=1, **limits):
    return {"kind": "normal-mean", "sigma": sigma, **limits}


def t_test(reference=0):
    return {"kind": "t-test", "reference": reference}


def vector(k):
    return {
        "kind": "mean-vector",
        "targets": [10.0 * (i + 1) for i in range(k)],
        "sigmas": [0.5 * (i + 1) for i in range(k)],
    }


POISSON = {"kind": "poisson"}
TUNED = {"kind": "sprt", "tune": True}
MINIMAX = {"kind": "optimal", "objective": "max-asn"}


def lot(size):
    return {"kind": "binomial", "lot_size": size}
