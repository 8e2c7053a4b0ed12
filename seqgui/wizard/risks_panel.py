"""The tolerable risks, the largest sample and the rule."""

from engine.figures import FixedFigures
from engine.hypotheses import SIDES, Alternative, Hypotheses
from engine.plan import GOALS, suggested_max_n
from engine.spec import Spec
from engine.text import counted, plain
from seqgui.widgets.fields import Choice, Form, NumberField
from seqgui.widgets.layouts import boxed, button, row
from seqgui.widgets.numbers import local
from seqgui.widgets.text import Text, tip
from seqgui.wizard.methods import method_of, methods_for
from seqgui.wizard.panel import Draft, Fold, Panel
from seqgui.wording import SYMBOLS, fixed_size, risk_meaning, risk_name

_LOG_LIMITS = {"accept": "Accept at L ≤", "reject": "Reject at L ≥", "final": "Last trial: L >"}


class RisksPanel(Panel):
    def __init__(self) -> None:
        super().__init__("3. Risks and size")
        self.risks = {
            (side, goal): self.watch(NumberField("percent", f"hypotheses.{side}.{goal}"))
            for side in SIDES
            for goal in GOALS
        }
        for edit in self.risks.values():
            self.form.add(edit)
        self.max_n = self.watch(NumberField("whole", "max_n"))
        self.form.add(self.max_n)
        self._suggested = 0
        self._fixed_note = Text(tone="muted", wrap=True)
        self.suggestion = button("", self._take_suggestion)
        self.form.add_wide(boxed(row((self._fixed_note, 1), self.suggestion)))
        self.method, self._hint = Choice(narrow=True), Text(tone="muted", wrap=True)
        self.method.chosen.connect(self.finished)
        self.form.add(self.method, "Method")
        self.form.add_wide(self._hint)

        self._more = self.add_form(Form())
        self.group = self.watch(NumberField("whole", "group"))
        self._more.add(self.group)
        self.log_limits = {
            (side, name): self.watch(NumberField("number", f"hypotheses.{side}.log_limits.{name}", optional=True))
            for side in SIDES
            for name in _LOG_LIMITS
        }
        for edit in self.log_limits.values():
            self._more.add(edit)
        self.more = Fold("Groups and custom limits", self._more)
        self.form.add_wide(self.more)

    def load(self, spec: Spec) -> None:
        alternatives, units = spec.hypotheses.alternatives, f"{spec.model.unit}s"
        first = next(iter(alternatives.values()))
        prefixes = {side: f"{side.capitalize()}: " if len(alternatives) > 1 else "" for side in SIDES}
        for (side, goal), edit in self.risks.items():
            edit.set_value(getattr(alternatives.get(side, first), goal))
            self.form.show_row(edit, side in alternatives)
            if side in alternatives:
                name = f"{prefixes[side]}{risk_name(spec, side, goal)} {SYMBOLS[goal]}"
                self.form.describe(edit, name, local(risk_meaning(spec, side, goal)))
        self.max_n.set_value(spec.max_n)
        self.form.describe(
            self.max_n, f"Largest sample ({units})", "The test is cut off here, and must decide (max_n)."
        )
        methods = methods_for(spec.model)
        self.method.offer({key: each.title for key, each in methods.items()}, method_of(spec.rule).key)
        self.form.show_row(self.method, len(methods) > 1)
        self._hint.setText(" ".join(each.hint for each in methods.values() if each.hint))
        self._hint.setVisible(bool(self._hint.text()))

        self.group.set_value(spec.group)
        self._more.describe(
            self.group, f"Decide every … {units}", "For inspection in groups: the plan decides only after each."
        )
        for (side, name), edit in self.log_limits.items():
            alternative = alternatives.get(side)
            edit.set_value(getattr(alternative, name, None))
            edit.setPlaceholderText(local(plain(getattr((alternative or first).log_limits(), name), 5)))
            self._more.show_row(edit, alternative is not None)
            explanation = "A limit on the log likelihood ratio L. Leave it empty to have it follow from the risks."
            self._more.describe(edit, prefixes[side] + _LOG_LIMITS[name], explanation)
        if spec.group > 1 or any(edit.text() for edit in self.log_limits.values()):
            self.more.toggle.setChecked(True)

    def suggest(self, spec: Spec, fixed: FixedFigures | None) -> None:
        test = fixed.test if fixed else None
        self._suggested = suggested_max_n(spec, test.n) if test else 0
        needs = counted(test.n, spec.model.unit) if test else "far more" if fixed else "…"
        self._fixed_note.setText(local(f"A fixed size needs {needs}"))
        self._fixed_note.setToolTip(tip(local(fixed_size(spec, test))) if fixed else "")
        self.suggestion.setText(local(f"Use {self._suggested:,}") if test else "Use …")
        self.suggestion.setToolTip(tip("The suggested largest sample: one and a half times the fixed size."))
        self.suggestion.setEnabled(bool(test) and self._suggested != spec.max_n)

    def _take_suggestion(self) -> None:
        self.max_n.setText(str(self._suggested))
        self.finished.emit()

    def read(self, draft: Draft) -> None:
        alternatives = {
            side: Alternative(
                draft.alternatives[side],
                self.risks[side, "alpha"].value(),
                self.risks[side, "beta"].value(),
                **{name: self.log_limits[side, name].value_if_any() for name in _LOG_LIMITS},
            )
            for side in SIDES
            if side in draft.alternatives
        }
        draft.parts["hypotheses"] = Hypotheses(draft.null, **alternatives)
        draft.parts["rule"] = methods_for(draft.current.model)[self.method.key].rule
        draft.parts["max_n"], draft.parts["group"] = self.max_n.value(), self.group.value()
