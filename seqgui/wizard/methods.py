"""The rules that the wizard offers, in the order in which it offers them."""

from dataclasses import dataclass

from engine.models.base import Model
from engine.rules import Rule, Sprt, UntiedSprt


@dataclass(frozen=True)
class Method:
    key: str
    title: str
    rule: Rule
    hint: str = ""


_METHODS = (
    Method("sprt", "Wald's limits", Sprt()),
    Method(
        "untied-pairs",
        "Wald's untied pairs",
        UntiedSprt(),
        "Prefer “untied pairs” when the rates drift during the test: it compares within each pair alone.",
    ),
)


def methods_for(model: Model) -> dict[str, Method]:
    return {method.key: method for method in _METHODS if model.kind in method.rule.models}


def method_of(rule: Rule) -> Method:
    return next(method for method in _METHODS if method.rule == rule)
