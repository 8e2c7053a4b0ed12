"""The rules that the wizard offers, in the order in which it offers them."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

from engine.hypotheses import wald_limits
from engine.models.base import Model
from engine.rules import Bayes, Lines, Mixture, Optimal, Rule, Score, Sprt, Table, TwoSprt, UntiedSprt
from engine.rules.given import Look
from engine.spec import Spec
from seqgui.wizard.pages import Field


@dataclass(frozen=True)
class Method:
    """`rule` is a specimen. `first_guess` gives a rule that the user will retype something like Wald's to start from."""

    title: str
    rule: Rule
    explanation: str
    fields: tuple[Field, ...] = ()
    first_guess: Callable[[Spec], Rule] | None = None

    def fits(self, model: Model, sides: list[str], two_sided: bool) -> bool:
        rule = self.rule
        return (
            rule.serves(model)
            and rule.is_two_sided == two_sided
            and len(sides) <= rule.most_alternatives
            and (not rule.is_given or sides == ["upper"])
        )

    def fields_for(self, model: Model) -> list[Field]:
        """The usual value is one of the model's parameter."""
        return [replace(each, kind=model.scales[0].style) if each.key == "usual" else each for each in self.fields]

    def rule_for(self, spec: Spec, tune: bool) -> Rule:
        return self.first_guess(spec) if self.first_guess else self.rule.tuned(tune)


def _walds_lines(spec: Spec) -> Lines:
    upper = spec.hypotheses.upper
    assert upper is not None
    ratio, limits = (
        spec.model.with_replacement().log_ratio(spec.hypotheses.null, upper.value),
        wald_limits(upper.alpha, upper.beta),
    )
    accept, reject = ratio.crossings([limits.accept, limits.reject], 0, 0, 0)
    [slope] = ratio.crossings([0], 1, 0, 0)
    h_accept, h_reject, g = (float(f"{each:.6g}") for each in (-accept, reject, slope))
    return Lines(h_accept, h_reject, g, math.floor(g * spec.max_n))


def _single_stage(spec: Spec) -> Table:
    accept = _walds_lines(spec).final_accept
    return Table((Look(spec.max_n, accept, accept + 1),))


def _as_usual(spec: Spec) -> Optimal:
    null = spec.hypotheses.null
    return Optimal("usual-asn", usual=null / 2 if spec.model.judges_lots and spec.hypotheses.upper else null)


METHODS = (
    Method("Wald's sequential test (SPRT)", Sprt(), "Two parallel limits on the likelihood ratio."),
    Method("Wald's two-sided test", Mixture(), "Weighs a shift in either direction against none."),
    Method(
        "Least inspection on average",
        Optimal("mean-asn"),
        "Seeks the least mean ASN at the two hypotheses, for this largest sample and group size.",
    ),
    Method(
        "Least inspection at worst",
        Optimal("max-asn"),
        "Seeks the lowest top of the ASN curve (Kiefer and Weiss), for this largest sample and group size.",
    ),
    Method(
        "Least inspection as usual",
        Optimal("usual-asn"),
        "Seeks the least ASN at the value that you mostly have. A tenth of the weight is on the alternative.",
        (Field("usual", "Usual value", "number", "The rate or mean that most of your lots have."),),
        _as_usual,
    ),
    Method(
        "2-SPRT (converging limits)", TwoSprt(), "Inspects less than Wald's when the truth is between the hypotheses."
    ),
    Method(
        "A score for paper",
        Score(),
        "A few looks, and a score in whole numbers: the inspection sheet then decides as the program does.",
        (Field("most_looks", "Looks, at most", "whole", "More looks save inspection. Empty: 12.", optional=True),),
    ),
    Method(
        "Wald's untied pairs",
        UntiedSprt(),
        "Compares within each pair alone. Prefer it when the rates drift during the test.",
    ),
    Method(
        "SPRT corrected for overshoot",
        Sprt("overshoot"),
        "Limits of ln(ν/α): nearly exact where the test is seldom cut off.",
    ),
    Method(
        "Bayes test (curved limits)",
        Bayes(),
        "Schwarz's asymptotically optimal test. Its two risks are equal.",
        (Field("a", "Constant a", "number", "Leave it empty to have it solved from the smaller risk.", optional=True),),
    ),
    Method(
        "My own lines (ISO 28591 form)",
        Lines(1, 1, 0.5, 0),
        "Type the figures from your standard. The largest sample is its nt.",
        (
            Field("h_accept", "hA", "number", "Accept at a count of g·n − hA or less."),
            Field("h_reject", "hR", "number", "Reject at a count of g·n + hR or more."),
            Field("slope", "Slope g", "number"),
            Field("final_accept", "Act", "whole", "The acceptance number at the largest sample."),
        ),
        _walds_lines,
    ),
    Method(
        "My own table (single, double, …)",
        Table(()),
        "Type or paste one line for each stage: the items so far, Ac and Re. Write # where there is none.",
        first_guess=_single_stage,
    ),
)


def method_of(rule: Rule) -> Method:
    def variety(each: Rule) -> tuple[object, ...]:
        return each.kind, each.corrects_overshoot, getattr(each, "objective", None)

    return next(method for method in METHODS if variety(method.rule) == variety(rule))
