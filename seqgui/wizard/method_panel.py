"""How the limits are drawn."""

from dataclasses import replace

from PySide6.QtCore import QSignalBlocker, Signal

from engine.hypotheses import SIDES, Hypotheses
from engine.rules import Rule, Table
from engine.rules.table_text import looks_text, parse_looks
from engine.spec import Spec
from engine.support.text import plain
from seqgui.widgets.fields import Choice, NumberField
from seqgui.widgets.form import Form
from seqgui.widgets.layouts import boxed, button, check_box, column
from seqgui.widgets.numbers import local
from seqgui.widgets.text import Text, tip
from seqgui.wizard.methods import METHODS, Method, method_of
from seqgui.wizard.panel import Draft, FieldRows, Fold, Panel, Stages

_IF_RATES_DRIFT = "If the rates drift during the test, choose “Wald's untied pairs”."
_LOG_LIMITS = {"accept": "Accept at L ≤", "reject": "Reject at L ≥", "final": "At the end: L >"}


class MethodPanel(Panel):
    method_chosen = Signal(object)
    epsilon_asked = Signal()

    def __init__(self) -> None:
        super().__init__("4. Method", "methods")
        self.method, self._hint = Choice(narrow=True), Text(tone="muted", wrap=True)
        self.method.setAccessibleName("Method")
        self.method.chosen.connect(lambda: self.method_chosen.emit(self._chosen))
        self.tune = check_box(
            "Tune the limits to meet both risks",
            lambda _: self.finished.emit(),
            True,
            "Clear this for the classical limits of the textbooks.",
        )
        for widget in (self.method, self.tune, self._hint):
            self.form.add_wide(widget)
        self.fields = FieldRows(self, "rule", most=4)
        self.stages = Stages(self)
        self.form.add(self.stages, "Items so far, Ac, Re")

        self._more = self.add_form(Form())
        self.group = self.watch(NumberField("whole", "group"))
        self._more.add(self.group)
        self.curtail = check_box(
            "Stop once the decision is certain",
            lambda _: self.finished.emit(),
            False,
            "Curtailing saves inspection, and leaves the risks as they are. A table stops within a stage; a group is finished.",
        )
        self._more.add_wide(self.curtail)
        self.log_limits = {
            (side, name): self.watch(NumberField("number", f"hypotheses.{side}.log_limits.{name}", optional=True))
            for side in SIDES
            for name in _LOG_LIMITS
        }
        for edit in self.log_limits.values():
            self._more.add(edit)
        self.epsilon = NumberField("number", "epsilon")
        self.epsilon.set_value(1e-5)
        self.epsilon.setAccessibleName("ε")
        self.use_epsilon = button("Set", self.epsilon_asked.emit)
        self._epsilon_row = boxed(column(self.epsilon, self.use_epsilon, spacing=2))
        self._more.add(
            self._epsilon_row, "End where the chance of going on is below", "Causey's choice of the largest sample."
        )
        self.more = Fold("Groups and other options", self._more)
        self.form.add_wide(self.more)

    @property
    def _chosen(self) -> Method:
        return next(each for each in METHODS if each.title == self.method.key)

    def load(self, spec: Spec) -> None:
        rule, method, alternatives = spec.rule, method_of(spec.rule), spec.hypotheses.alternatives
        offered = [
            each
            for each in METHODS
            if each is method or each.fits(spec.model, list(alternatives), spec.working_model.is_two_sided)
        ]
        self.method.offer({each.title: each.title for each in offered}, method.title)
        self.method.setToolTip(tip(method.explanation))
        drifting = _IF_RATES_DRIFT * any(each.rule.kind == "untied-pairs" for each in offered)
        self._hint.setText(method.explanation if method is not METHODS[0] else drifting)
        self._hint.setVisible(bool(self._hint.text()))
        self.tune.setVisible(rule.can_tune)
        self.fields.load(method.fields_for(spec.model), rule, spec)
        with QSignalBlocker(self.tune), QSignalBlocker(self.curtail), QSignalBlocker(self.stages):
            self.tune.setChecked(rule.tunes or not rule.can_tune)
            self.curtail.setChecked(spec.curtail)
            if rule.has_stages and self.stages.toPlainText() != (typed := looks_text(getattr(rule, "looks", ()))):
                self.stages.setPlainText(typed)
        self.form.show_row(self.stages, rule.has_stages)
        self.curtail.setVisible(spec.model.can_curtail)
        self._more.show_row(self._epsilon_row, rule.can_be_lengthened)

        self.group.set_value(spec.group)
        self._more.show_row(self.group, not rule.has_stages)
        self._more.describe(
            self.group,
            f"Decide every … {spec.model.unit}s",
            "For inspection in groups: the plan decides only after each.",
        )
        for (side, name), edit in self.log_limits.items():
            alternative = alternatives.get(side)
            edit.set_value(getattr(alternative, name, None))
            classical = alternative is not None and not rule.tunes and not rule.corrects_overshoot
            edit.setPlaceholderText(
                local(plain(getattr(alternative.log_limits(), name), 5)) if alternative and classical else ""
            )
            self._more.show_row(
                edit, alternative is not None and rule.takes_log_limits and (not rule.tunes or bool(edit.text()))
            )
            prefix = f"{side.capitalize()}: " if len(alternatives) > 1 else ""
            self._more.describe(
                edit,
                prefix + _LOG_LIMITS[name],
                "A limit on the log likelihood ratio L. Empty: it follows from the risks.",
            )
        if spec.group > 1 or spec.curtail or any(edit.text() for edit in self.log_limits.values()):
            self.more.toggle.setChecked(True)

    def read(self, draft: Draft) -> None:
        rule = draft.parts["rule"] = self._rule(draft)
        hypotheses = draft.parts["hypotheses"]
        limited = {
            side: replace(each, **{name: self.log_limits[side, name].value_if_any() for name in _LOG_LIMITS})
            for side, each in hypotheses.alternatives.items()
        }
        if rule.takes_log_limits:
            draft.parts["hypotheses"] = Hypotheses(hypotheses.null, **limited)
        draft.parts["group"], draft.parts["curtail"] = self.group.value(), self.curtail.isChecked()
        if rule.has_stages and (looks := parse_looks(self.stages.toPlainText())):
            draft.parts["max_n"] = looks[-1].n

    def _rule(self, draft: Draft) -> Rule:
        """A change of direction can leave the method behind; then the first that fits takes over."""
        rule, wanted = draft.current.rule, (draft.parts["model"], list(draft.alternatives), draft.two_sided)
        if not method_of(rule).fits(*wanted):
            return next(each for each in METHODS if each.fits(*wanted)).rule_for(draft.current, self.tune.isChecked())
        if rule.has_stages:
            return Table(parse_looks(self.stages.toPlainText()))
        return replace(rule.tuned(self.tune.isChecked()), **self.fields.values())
