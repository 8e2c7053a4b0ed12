"""The tolerable risks and the largest sample."""

from engine.hypotheses import SIDES, Alternative, Hypotheses
from engine.plan import GOALS
from engine.spec import Spec
from engine.studies.figures import FixedFigures
from engine.support.text import counted
from seqgui.presentation.wording import SYMBOLS, fixed_size, risk_meaning, risk_name
from seqgui.widgets.fields import NumberField
from seqgui.widgets.layouts import boxed, button, row
from seqgui.widgets.numbers import local
from seqgui.widgets.text import Text, tip
from seqgui.wizard.panel import Draft, Panel


class RisksPanel(Panel):
    def __init__(self) -> None:
        super().__init__("3. Risks and size", "risks")
        self.risks = {
            (side, goal): self.watch(NumberField("percent", f"hypotheses.{side}.{goal}"))
            for side in SIDES
            for goal in GOALS
        }
        for edit in self.risks.values():
            self.form.add(edit)
        self.max_n = self.watch(NumberField("whole", "max_n"))
        self.form.add(self.max_n)
        self.suggested: int | None = None
        self._fixed_note = Text(tone="muted", wrap=True)
        self.suggestion = button(
            "", self._take_suggestion, "The suggested largest sample, from the size of the fixed test."
        )
        self.form.add_wide(boxed(row((self._fixed_note, 1), self.suggestion)))

    def load(self, spec: Spec) -> None:
        alternatives = spec.hypotheses.alternatives
        first = next(iter(alternatives.values()))
        for (side, goal), edit in self.risks.items():
            edit.set_value(getattr(alternatives.get(side, first), goal))
            self.form.show_row(edit, side in alternatives)
            if side in alternatives:
                prefix = f"{side.capitalize()}: " if len(alternatives) > 1 else ""
                self.form.describe(
                    edit,
                    f"{prefix}{risk_name(spec, side, goal)} {SYMBOLS[goal]}",
                    local(risk_meaning(spec, side, goal)),
                )
        self.max_n.set_value(spec.max_n)
        self.max_n.setEnabled(not spec.rule.has_stages)
        self.form.describe(
            self.max_n, f"Largest sample ({spec.model.unit}s)", "The test is cut off here, and must decide (max_n)."
        )

    def suggest(self, spec: Spec, fixed: FixedFigures | None) -> None:
        test = fixed.test if fixed else None
        self.suggested = fixed.suggested_max_n(spec) if fixed else None
        needs = counted(test.n, spec.model.unit) if test else "far more" if fixed else "…"
        counting = f"; only counting, {test.by_counting.n:,}" if test and test.by_counting else ""
        self._fixed_note.setText(local(f"A fixed size needs {needs}{counting}"))
        self._fixed_note.setToolTip(tip(local(fixed_size(spec, test))) if fixed else "")
        self.suggestion.setText(local(f"Use {self.suggested:,}") if self.suggested else "Use …")
        self.suggestion.setEnabled(self.suggested not in (None, spec.max_n) and self.max_n.isEnabled())

    def _take_suggestion(self) -> None:
        self.max_n.setText(str(self.suggested))
        self.finished.emit()

    def read(self, draft: Draft) -> None:
        alternatives = {
            side: Alternative(
                draft.alternatives[side], self.risks[side, "alpha"].value(), self.risks[side, "beta"].value()
            )
            for side in SIDES
            if side in draft.alternatives
        }
        draft.parts["hypotheses"], draft.parts["max_n"] = Hypotheses(draft.null, **alternatives), self.max_n.value()
