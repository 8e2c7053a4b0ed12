"""One page for each model: the answers that lead to it, its fields, its wording and a plan to start from."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from engine.hypotheses import Alternative, Hypotheses
from engine.models import (
    Binomial,
    FractionOutside,
    KnownMargins,
    MeanVector,
    NormalMean,
    Poisson,
    TTest,
    TwoProportions,
    UnknownMargins,
)
from engine.rules import Mixture, Sprt
from engine.spec import Spec
from seqgui.widgets.numbers import Kind


@dataclass(frozen=True)
class Field:
    """`key` is a field of the model or rule. The caption may use the plan's labels, as in "Rate of {row}"."""

    key: str
    caption: str
    kind: Kind
    explanation: str = ""
    optional: bool = False


@dataclass(frozen=True)
class Page:
    """`picture` is a small table of text. `neutral` gives the null value that means "no effect", which follows the
    model's fields. `gloss` puts the hypotheses in plainer terms."""

    starter: Spec
    picture: tuple[tuple[str, ...], ...]
    fields: tuple[Field, ...]
    values: dict[str, str]
    directions: dict[str, str]
    names: dict[str, str]
    neutral: Callable[[Any], float] | None = None
    gloss: Callable[[Spec], str] | None = None


@dataclass(frozen=True)
class Route:
    """The answer to "What do you record?", then perhaps a second question and its answer."""

    kind: str
    records: str
    question: str = ""
    answer: str = ""
    hint: str = ""


_ONE = "One yes/no result on each item"
_TWO = "Two characteristics on each item"
_KNOWN = "Are their rates known?"
_MEASURED = "One measurement on each item"
_SPREAD = "Is its σ known?"

ROUTES = (
    Route("binomial", _ONE),
    Route("known-margins", _TWO, _KNOWN, "Yes, both"),
    Route("unknown-margins", _TWO, _KNOWN, "No, or only one"),
    Route(
        "binomial",
        _TWO,
        _KNOWN,
        "One, and I pick the items",
        "For when one rate is known and you can pick items by the other characteristic. "
        "Inspect only items that have it, and enter the known rate as acceptable.",
    ),
    Route("two-proportions", "One item from each of two processes"),
    Route("poisson", "A count of defects on each unit"),
    Route(
        "fraction-outside",
        "A measurement with spec. limits",
        hint="Give one limit or both. Leave σ empty unless it is known from long experience, and stable.",
    ),
    Route("normal-mean", _MEASURED, _SPREAD, "Yes"),
    Route("t-test", _MEASURED, _SPREAD, "No", "Enter single values, or pairs whose difference is to be tested."),
    Route("mean-vector", "Several measurements on each item"),
)

_TABLE = (("", "{column}", "no"), ("{row}", "both", "one only"), ("no", "one only", "neither"))
_TABLE_VALUES = {"null": "With no link", "upper": "If they go together", "lower": "If they avoid each other"}
_TABLE_DIRECTIONS = {"upper": "Going together", "lower": "Avoiding each other", "both": "Either"}
_TABLE_NAMES = {"row": "First characteristic", "column": "Second characteristic"}
_EVENT_NAMES = {"event": "What is counted", "no_event": "Its opposite"}
_GUESS = "A guess is enough: the rule does not use it. The risks and costs shown do."


_SHIFTS = {"upper": "A rise", "lower": "A fall", "both": "Either", "differs": "Any shift"}
_LIMIT = "Give one to state the hypotheses as fractions beyond it."
_TUNED = Sprt(tune=True)


def _wanted(value: float) -> Alternative:
    return Alternative(value, alpha=0.05, beta=0.10)


def _restated_link(spec: Spec) -> str:
    """An odds ratio as shares of the items, and the other way round."""
    null, *others = spec.hypotheses.values.values()
    if spec.scale.key == "odds_ratio":
        share = spec.model.scale("p11")
        found = " or ".join(share.show_parameter(each, 2) for each in others)
        return f"That is, {found} of items have both, against {share.show_parameter(null, 2)}."
    ratio = spec.model.scale("odds_ratio")
    return f"That is an odds ratio of {' or '.join(ratio.show_parameter(each, 3) for each in others)}."


_PAGES = (
    Page(
        Spec(Binomial(), Hypotheses(0.01, _wanted(0.06)), _TUNED, 165),
        (("{event}", "{no_event}"), ("the rate", "the rest")),
        (
            Field(
                "lot_size", "Lot size", "whole", "Give it when the sample is a sizeable part of the lot.", optional=True
            ),
        ),
        {"null": "Acceptable rate (AQL)", "upper": "Rejectable rate (LTPD)", "lower": "Better rate"},
        {"upper": "A higher rate", "lower": "A lower rate", "both": "Either"},
        _EVENT_NAMES,
    ),
    Page(
        Spec(KnownMargins(0.5, 0.5), Hypotheses(0.25, _wanted(0.40)), _TUNED, 35),
        _TABLE,
        (
            Field("row", "Rate of {row}", "percent", "The row margin p₁.: the share of items that have it."),
            Field("column", "Rate of {column}", "percent", "The column margin p.₁: the share of items that have it."),
        ),
        _TABLE_VALUES,
        _TABLE_DIRECTIONS,
        _TABLE_NAMES,
        lambda model: float(f"{model.row * model.column:.14g}"),
        _restated_link,
    ),
    Page(
        Spec(UnknownMargins(0.3, 0.2), Hypotheses(1, _wanted(6)), _TUNED, 185),
        _TABLE,
        (
            Field("row", "{row}: assumed rate", "percent", _GUESS),
            Field("column", "{column}: assumed rate", "percent", _GUESS),
        ),
        _TABLE_VALUES,
        _TABLE_DIRECTIONS,
        _TABLE_NAMES,
        lambda model: 1.0,
        _restated_link,
    ),
    Page(
        Spec(TwoProportions(0.08), Hypotheses(1, lower=_wanted(3 / 97 / (8 / 92))), _TUNED, 779, shown_as="rate"),
        (("", "{event}", "{no_event}"), ("{a}", "its rate", "the rest"), ("{b}", "its rate", "the rest")),
        (
            Field(
                "baseline",
                "Usual rate of {a}",
                "percent",
                "The test compares odds, so it stays valid if this guess is off.",
            ),
        ),
        {"null": "With no difference", "upper": "If {b} is higher", "lower": "If {b} is lower"},
        {"upper": "{b} higher", "lower": "{b} lower", "both": "Either"},
        {"a": "Process A", "b": "Process B", **_EVENT_NAMES},
        lambda model: 1.0,
    ),
    Page(
        Spec(Poisson(), Hypotheses(0.5, _wanted(1)), _TUNED, 39),
        (),
        (Field("lot_size", "Lot size (units)", "whole", "Needed only for the total inspection (ATI).", optional=True),),
        {"null": "Acceptable mean count", "upper": "Rejectable mean count", "lower": "Better mean count"},
        {"upper": "More defects", "lower": "Fewer defects", "both": "Either"},
        {"event": "What is counted"},
    ),
    Page(
        Spec(FractionOutside(24.95, 25.05), Hypotheses(0.01, _wanted(0.06)), _TUNED, 63),
        (),
        (
            Field("lower_limit", "Lower spec. limit", "number", "A part below it does not conform.", optional=True),
            Field("upper_limit", "Upper spec. limit", "number", "A part above it does not conform.", optional=True),
            Field(
                "sigma", "Known σ", "number", "Of single values. Empty: it is estimated from the sample.", optional=True
            ),
        ),
        {"null": "Acceptable outside (AQL)", "upper": "Rejectable outside (LTPD)", "lower": ""},
        {"upper": "More outside"},
        {"value": "What is measured"},
    ),
    Page(
        Spec(NormalMean(0.01), Hypotheses(74, _wanted(74.005)), _TUNED, 53),
        (),
        (
            Field("sigma", "Standard deviation σ", "number", "Of single values, in your own units."),
            Field("upper_limit", "Upper spec. limit", "number", _LIMIT, optional=True),
            Field("lower_limit", "Lower spec. limit", "number", _LIMIT, optional=True),
        ),
        {
            "null": "On target",
            "upper": "If the mean has risen",
            "lower": "If the mean has fallen",
            "differs": "If the mean moves to",
        },
        _SHIFTS,
        {"value": "What is measured"},
    ),
    Page(
        Spec(TTest(0), Hypotheses(0, _wanted(0.5)), _TUNED, 54),
        (),
        (Field("reference", "Target value", "number", "For the differences of pairs it is usually 0."),),
        {
            "null": "On target (in σ)",
            "upper": "A rise (in σ) of",
            "lower": "A fall (in σ) to",
            "differs": "A shift (in σ) of",
        },
        _SHIFTS,
        {"value": "What is measured", "paired": "What is subtracted"},
    ),
    Page(
        Spec(MeanVector((10, 25), (0.1, 0.2)), Hypotheses(0, _wanted(0.7)), Mixture(tune=True), 39),
        (),
        (
            Field("targets", "Targets", "list", "One for each characteristic, between semicolons."),
            Field(
                "sigmas", "Standard deviations", "list", "In the same order. The characteristics must be independent."
            ),
        ),
        {"null": "", "differs": "A distance (in σ) of", "lower": ""},
        {"differs": "Any shift"},
        {"value": "What is measured"},
    ),
)

PAGES = {page.starter.model.kind: page for page in _PAGES}
FIRST_PLAN = PAGES["binomial"].starter
