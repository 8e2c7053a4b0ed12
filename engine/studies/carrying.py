"""Another answer to "Are their rates known?" or "Is its σ known?" asks the same question of another model."""

from contextlib import suppress
from dataclasses import replace

from engine.hypotheses import Alternative, Hypotheses
from engine.models import FractionOutside, NormalMean, TTest
from engine.models.base import SMALLEST_RATE, Model
from engine.models.specification import Specification
from engine.models.table import TableModel
from engine.rules import Mixture, Sprt
from engine.sample_space.edits import Edits
from engine.spec import Spec
from engine.support.errors import InputError


def carried_over(typed: Spec, other: Spec, limits: Specification | None = None) -> Spec | None:
    """`other`'s model with what was typed for this one, or None if the two do not ask the same.

    `limits` go to any model that holds them, and its target is kept inside them.
    """
    if limits and isinstance(other.model, FractionOutside):
        is_as_left = typed.model.specification is None and other.model.specification == limits
        return None if is_as_left else _against(limits, typed, other)
    if limits and isinstance(other.model, NormalMean):
        other = replace(other, model=NormalMean(other.model.sigma, **limits.fields), shown_as=None)
    carried = _same_question(typed, other)
    if carried is None and limits and isinstance(other.model, NormalMean | TTest):
        carried = replace(_with_sigma(other, getattr(typed.model, "sigma", None)), title=other.title or typed.title)
    return carried and within(carried, limits)


def within(spec: Spec, limits: Specification | None) -> Spec:
    """Moves a target that lies outside the limits to their centre, or inside the only one. The shifts move with it."""
    model, null = spec.model, spec.hypotheses.null
    if limits and isinstance(model, TTest) and limits.outside(model.reference):
        return replace(spec, model=TTest(limits.centre), edits=Edits())
    if limits and isinstance(model, NormalMean) and limits.outside(null):
        shift = limits.inner_point(model.sigma) - null
        return _with_values(spec, [each + shift for each in spec.hypotheses.values.values()])
    return spec


def _with_values(spec: Spec, values: list[float]) -> Spec:
    return replace(spec, hypotheses=_hypotheses(spec, values), edits=Edits())


def _hypotheses(spec: Spec, values: list[float]) -> Hypotheses:
    """The plan's risks at other values, the null first."""
    null, *others = (float(f"{value:.12g}") for value in values)
    wanted = spec.hypotheses.without_log_limits().alternatives
    return Hypotheses(
        null, **{side: replace(wanted[side], value=value) for side, value in zip(wanted, others, strict=True)}
    )


def _with_sigma(spec: Spec, sigma: float | None) -> Spec:
    """A normal mean's plan for the same shifts in another σ."""
    if sigma is None or not isinstance(spec.model, NormalMean):
        return spec
    null, factor = spec.hypotheses.null, sigma / spec.model.sigma
    values = [null + factor * (each - null) for each in spec.hypotheses.values.values()]
    with suppress(InputError):
        return replace(_with_values(spec, values), model=replace(spec.model, sigma=sigma))
    return spec


def _against(limits: Specification, typed: Spec, other: Spec) -> Spec:
    """Keeps the risks, and hypotheses that were stated as fractions. A σ that cannot meet them is left out."""
    null, *alternatives = typed.hypotheses.values.values()
    fractions, risks = list(other.hypotheses.values.values()), next(iter(typed.hypotheses.alternatives.values()))
    if typed.scale.key.startswith("fraction_"):
        stated = [typed.scale.stated(null), max(map(typed.scale.stated, alternatives))]
        fractions = stated if SMALLEST_RATE < stated[0] < stated[1] < 1 - SMALLEST_RATE else fractions
    acceptable, rejectable = (float(f"{each:.9g}") for each in fractions)
    unknown = Spec(
        FractionOutside(**limits.fields),
        Hypotheses(acceptable, Alternative(rejectable, risks.alpha, risks.beta)),
        Sprt(tune=True),
        other.max_n,
        title=typed.title,
        labels={key: label for key, label in typed.labels.items() if key == "value"},
    )
    with suppress(InputError):
        return replace(unknown, model=FractionOutside(**limits.fields, sigma=getattr(typed.model, "sigma", None)))
    return unknown


def _same_question(typed: Spec, other: Spec) -> Spec | None:
    try:
        if (found := _translated(typed, other.model)) is None:
            return None
        model, values, shown_as = found
        return Spec(
            model,
            _hypotheses(typed, values),
            (Mixture if typed.working_model.is_two_sided else Sprt)(
                tune=typed.rule.tunes or not isinstance(typed.rule, Sprt)
            ),
            max(typed.max_n, model.first_look),
            typed.group,
            typed.curtail,
            title=typed.title,
            labels={key: label for key, label in typed.labels.items() if key in model.default_labels},
            shown_as=shown_as,
        )
    except InputError:
        return None


def _translated(typed: Spec, model: Model) -> tuple[Model, list[float], str | None] | None:
    """The model, the hypotheses' values on its own scale, and the scale to show."""
    old, values = typed.model, list(typed.hypotheses.values.values())
    if isinstance(old, TableModel) and isinstance(model, TableModel):
        table = replace(model, row=old.row, column=old.column)
        key = typed.scale.key if typed.scale.key in (each.key for each in table.scales) else "p11"
        return table, [float(table.scale(key).to_parameter(old.scale(key).stated(each))) for each in values], key
    if isinstance(old, NormalMean) and isinstance(model, TTest):
        return TTest(values[0]), [(each - values[0]) / old.sigma for each in values], None
    if isinstance(old, TTest) and isinstance(model, NormalMean):
        return model, [old.reference + each * model.sigma for each in values], None
    return None
