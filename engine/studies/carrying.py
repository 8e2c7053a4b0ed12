"""Another answer to "Are their rates known?" or "Is its σ known?" asks the same question of another model."""

from dataclasses import replace

from engine.hypotheses import Hypotheses
from engine.models import NormalMean, TTest
from engine.models.base import Model
from engine.models.table import TableModel
from engine.rules import Mixture, Sprt
from engine.spec import Spec
from engine.support.errors import InputError


def carried_over(typed: Spec, other: Spec) -> Spec | None:
    """`other`'s model with what was typed for this one, or None if the two do not ask the same."""
    try:
        if (found := _translated(typed, other.model)) is None:
            return None
        model, values, shown_as = found
        null, *others = (float(f"{value:.12g}") for value in values)
        wanted = typed.hypotheses.without_log_limits().alternatives
        alternatives = {side: replace(wanted[side], value=value) for side, value in zip(wanted, others, strict=True)}
        return Spec(
            model,
            Hypotheses(null, **alternatives),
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
