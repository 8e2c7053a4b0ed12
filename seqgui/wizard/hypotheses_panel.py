"""The values that the plan must tell apart."""

import math
from dataclasses import replace

from PySide6.QtCore import Signal

from engine import InputError
from engine.hypotheses import SIDES, Decision, OnTheWrongSide
from engine.models.base import Model
from engine.spec import Spec
from seqgui.widgets.fields import Choice, NumberField
from seqgui.widgets.form import Form
from seqgui.widgets.layouts import boxed
from seqgui.widgets.numbers import local
from seqgui.widgets.text import Text
from seqgui.wizard.pages import PAGES
from seqgui.wizard.panel import Draft, Panel, caption

_EXPLANATIONS = {
    "null": "The null hypothesis: the value at which no alarm should be raised.",
    "upper": "The upper alternative: a value that the plan must not miss.",
    "lower": "The lower alternative: a value that the plan must not miss.",
}


class HypothesesPanel(Panel):
    scale_chosen = Signal(str)

    def __init__(self) -> None:
        super().__init__("2. What must be told apart?", "hypotheses")
        self.direction, self.scale = Choice(narrow=True), Choice(narrow=True)
        self._choices = Form(field_share=74)
        self.form.add_wide(boxed(self._choices))
        self._choices.add(
            self.direction, "Look for", "“Either” makes a test with three decisions, which says which way it is."
        )
        self._choices.add(self.scale, "Stated as")
        self.values: dict[Decision, NumberField] = {"null": self.watch(NumberField("percent", "hypotheses.null"))}
        for side in SIDES:
            self.values[side] = self.watch(NumberField("percent", f"hypotheses.{side}.value"))
        for edit in self.values.values():
            self.form.add(edit)
        self.gloss = Text(tone="muted", wrap=True)
        self.form.add_wide(self.gloss)
        self._loaded: Spec | None = None
        self.direction.chosen.connect(self._choose_direction)
        self.scale.chosen.connect(lambda: self.scale_chosen.emit(self.scale.key))

    @property
    def sides(self) -> list[str]:
        return [side for side in SIDES if self.direction.key.replace("differs", "upper") in (side, "both")]

    def _choose_direction(self) -> None:
        for side in SIDES:
            self.form.show_row(self.values[side], side in self.sides)
        self.finished.emit()

    def load(self, spec: Spec) -> None:
        self._loaded = spec
        page, scale, values = PAGES[spec.model.kind], spec.scale, spec.hypotheses.values
        self.direction.offer(
            {key: caption(spec, text) for key, text in page.directions.items()},
            "differs" if spec.working_model.is_two_sided else "both" if len(values) == 3 else list(values)[1],
        )
        self._choices.show_row(self.direction, len(page.directions) > 1)
        self.scale.offer({each.key: spec.named(each).heading for each in spec.model.scales}, scale.key)
        self._choices.show_row(self.scale, len(spec.model.scales) > 1)
        self.gloss.setText(local(page.gloss(spec)) if page.gloss else "")
        for name, edit in self.values.items():
            edit.kind = scale.style
            edit.set_value(
                float(scale.from_parameter(values[name])) if name in values else _mirrored(spec),
                derived=not scale.is_measured,
            )
            self.form.describe(
                edit,
                caption(spec, page.values["differs" if spec.working_model.is_two_sided and name == "upper" else name]),
                _EXPLANATIONS[name],
            )
            self.form.show_row(edit, name in values and not (name == "null" and spec.working_model.null_is_zero))

    def explain(self, error: InputError | None) -> Text | None:
        if isinstance(error, OnTheWrongSide) and not self.values["null"].isHidden():
            names = (f"“{self.values[name].accessibleName()}”" for name in (error.side, "null"))
            error = InputError(error.calling_them(*names), error.field)
        self.gloss.setVisible(error is None and bool(self.gloss.text()))
        return super().explain(error)

    def read(self, draft: Draft) -> None:
        model = draft.parts["model"]
        draft.two_sided = self.direction.key == "differs"
        assert self._loaded is not None
        if self._loaded.shown_as not in (None, *(scale.key for scale in model.scales)):
            # The field that this scale needs has been emptied.
            draft.parts["shown_as"] = None
            self.load(replace(self._loaded, model=model, shown_as=None))
        self._follow_neutral(model)
        is_fixed = draft.two_sided and model.two_sided().null_is_zero
        draft.null = 0 if is_fixed else self._parameter("null", model)
        draft.alternatives = {side: self._parameter(side, model) for side in SIDES if side in self.sides}

    def _neutral(self, model: Model) -> float | None:
        """The null value that means "no effect", if the null was that and the user has left it alone."""
        loaded, neutral = self._loaded, PAGES[model.kind].neutral
        if loaded and neutral and not self.values["null"].touched and model != loaded.model:
            return neutral(model) if math.isclose(loaded.hypotheses.null, neutral(loaded.model)) else None
        return None

    def _follow_neutral(self, model: Model) -> None:
        assert self._loaded is not None
        if not self.values["null"].touched:
            neutral, scale = self._neutral(model), model.scale(self._loaded.shown_as)
            stated = (
                self._loaded.scale.from_parameter(self._loaded.hypotheses.null)
                if neutral is None
                else scale.from_parameter(neutral)
            )
            self.values["null"].set_value(float(stated), derived=not scale.is_measured)

    def _parameter(self, name: Decision, model: Model) -> float:
        """An untouched field gives back the very number that it was loaded from, so the design does not drift."""
        loaded, edit = self._loaded, self.values[name]
        assert loaded is not None
        if name == "null" and (neutral := self._neutral(model)) is not None:
            return neutral
        if not edit.touched and model == loaded.model and name in loaded.hypotheses.values:
            return loaded.hypotheses.values[name]
        return model.parameter(edit.value(), model.scale(loaded.shown_as), edit.path)


def _mirrored(spec: Spec) -> float:
    """A first value, on the shown scale, for the alternative that the plan lacks."""
    null, other = list(spec.hypotheses.values.values())[:2]
    low, high = spec.model.parameter_range
    if null == low:
        return low
    mirrored = null * null / other if spec.model.scales[0].style == "ratio" else 2 * null - other
    if not low < mirrored < high:
        mirrored = null + 0.75 * ((low if mirrored < null else high) - null)
    stated, at_null = (float(spec.scale.from_parameter(value)) for value in (mirrored, null))
    gap = min(abs(stated - each) for each in (at_null, *(float(spec.scale.from_parameter(end)) for end in (low, high))))
    return round(stated, 1 - math.floor(math.log10(max(gap, 1e-15))))
