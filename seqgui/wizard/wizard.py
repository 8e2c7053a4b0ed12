"""Keeps the panels and the document in step."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import fields, replace

from PySide6.QtCore import QSignalBlocker, Qt, QTimer, Signal
from PySide6.QtWidgets import QApplication, QFrame, QLineEdit, QScrollArea

from engine import InputError
from engine.designing import design, natural_max_n
from engine.models import FractionOutside
from engine.models.specification import Specification
from engine.records.adopting import in_the_words_of
from engine.records.plan_file import PlanFile
from engine.sample_space.edits import Edits
from engine.schemes.protection import judges_lots
from engine.spec import Spec
from engine.studies.carrying import carried_over, within
from engine.support.text import plain
from seqgui.state.analysis import Analysis
from seqgui.state.document import AMEND
from seqgui.state.jobs import PAUSE_WORKERS
from seqgui.widgets.layouts import boxed, button, column
from seqgui.widgets.numbers import local
from seqgui.widgets.text import Text
from seqgui.wizard.hypotheses_panel import HypothesesPanel
from seqgui.wizard.method_panel import MethodPanel
from seqgui.wizard.methods import Method, method_of
from seqgui.wizard.model_panel import ModelPanel
from seqgui.wizard.names_panel import NamesPanel
from seqgui.wizard.pages import PAGES
from seqgui.wizard.panel import Draft, Panel
from seqgui.wizard.present_panel import PresentPanel
from seqgui.wizard.risks_panel import RisksPanel

_PAUSE_IN_TYPING = 350  # milliseconds: longer than the gap between two digits of one number


class Wizard(QScrollArea):
    noted = Signal(str)

    def __init__(self, analysis: Analysis) -> None:
        super().__init__()
        self._analysis = analysis
        self._document = document = analysis.document
        self._committing = False
        self._shown = document.spec
        self._by_model: dict[str, Spec] = {}
        self._last_limits: Specification | None = None
        self.model, self.hypotheses, self.risks = ModelPanel(), HypothesesPanel(), RisksPanel()
        self.names, self.method = NamesPanel(), MethodPanel()
        self.present = PresentPanel(analysis)
        self._designing: list[Panel] = [self.model, self.hypotheses, self.risks, self.method]
        self._panels = [self.present, *self._designing, self.names]
        self.from_today = button("Start from the plan that I use today…", self.start_from_today)
        self._follows_suggestion = self._awaits_suggestion = False
        self._other_problem = Text(tone="missed", wrap=True)
        self._message: Text | None = None
        self.setWidget(boxed(column(self._other_problem, self.from_today, *self._panels, None, margin=6)))
        self.setWidgetResizable(True)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setMinimumWidth(self.fontMetrics().horizontalAdvance("n" * 43))

        self._pause = QTimer(self, singleShot=True, interval=_PAUSE_IN_TYPING)
        self._pause.timeout.connect(self._commit)
        for panel in self._panels:
            panel.typed.connect(self._pause.start)
            panel.finished.connect(self._finish)
        self.model.model_chosen.connect(self._change_model)
        self.hypotheses.scale_chosen.connect(self._change_scale)
        self.method.method_chosen.connect(self._change_method)
        self.method.epsilon_asked.connect(self._use_epsilon)
        self.present.opened.connect(self._show_panels)
        self.present.arrived.connect(self._adopt)
        self.present.refused.connect(self._explain)
        document.changed.connect(self._follow_document)
        document.opened.connect(self._forget)
        document.about_to_read.connect(self._finish_typing)
        analysis.fixed_changed.connect(self._suggest)
        self._load()

    @property
    def problem(self) -> str:
        return self._message.text() if self._message else ""

    @property
    def _set_aside(self) -> Specification | None:
        """The limits that were given for an earlier model, while this one has no field for them."""
        return None if hasattr(self._document.spec.model, "upper_limit") else self._last_limits

    def _forget(self) -> None:
        self._by_model.clear()
        self._last_limits = None
        self.model.note_limits(self._document.spec, None)

    def start_from_today(self) -> None:
        """Asks for the plant's present plan: a row of Z1.4, or a typed table."""
        self._finish_typing()
        self._load()
        self.present.start()

    def measure_instead(self) -> None:
        """A plan for measurements that tells the same two rates apart, at the same risks."""
        current, starter = self._document.spec, PAGES[FractionOutside.kind].starter
        try:
            spec = replace(starter, hypotheses=current.hypotheses.without_log_limits(), title=current.title)
        except InputError as error:
            self._analysis.jobs.refused.emit(str(error))
            return
        self._document.redesign(spec, "measure instead")
        if self._document.is_locked:
            return
        self._follows_suggestion = self._awaits_suggestion = True
        self.noted.emit("Today's rates and risks are kept. Now enter your own specification limits.")

    def _show_panels(self) -> None:
        spec, is_open = self._document.spec, self.present.is_open
        self.present.setVisible(is_open)
        self.from_today.setVisible(not is_open and (judges_lots(spec) or self._document.present is not None))
        for panel in self._designing:
            panel.setVisible(not is_open)

    def _adopt(self, plan_file: PlanFile) -> None:
        """Leaves alone the panels in view, in which the user may have typed on meanwhile."""
        before = self._document.spec
        self._follows_suggestion = self._awaits_suggestion = False
        with self._own_change():
            self._document.start_from(
                replace(plan_file, spec=in_the_words_of(before, plan_file.spec)), "start from today's plan"
            )
        for panel in self._designing + [self.names] * (before.model.kind != plan_file.spec.model.kind):
            panel.load(self._document.spec)

    def _follow_document(self) -> None:
        spec, shown = self._document.spec, self._shown
        self._shown = spec
        only_edits_changed = spec.edits != shown.edits and all(
            getattr(spec, each.name) is getattr(shown, each.name) for each in fields(spec) if each.name != "edits"
        )
        if only_edits_changed and not self._document.draft_is_wrong:
            return
        if not self._committing:
            self._follows_suggestion = self._awaits_suggestion = False
            self._load()
        self._suggest()

    def _suggest(self) -> None:
        """Keeps the largest sample at its suggested value as the plan changes, until the user types another."""
        spec = self._document.spec
        self.risks.suggest(spec, self._analysis.fixed)
        suggested = self.risks.suggested
        if suggested is None or self._committing:
            return
        awaited, self._awaits_suggestion = self._awaits_suggestion, False
        if awaited and suggested != spec.max_n and not self.risks.max_n.touched:
            with suppress(InputError), self._own_change():
                self._document.redesign(replace(spec, max_n=suggested, edits=Edits()), "change the plan", gesture=AMEND)
                self.risks.max_n.set_value(suggested)
        self._follows_suggestion = self._document.spec.max_n == suggested and not spec.rule.is_given

    @contextmanager
    def _own_change(self) -> Iterator[None]:
        self._committing = True
        try:
            yield
        finally:
            self._committing = False

    @PAUSE_WORKERS
    def _load(self) -> None:
        self._pause.stop()
        for panel in self._panels:
            with QSignalBlocker(panel):  # A field that is hidden while it has the focus would commit half a plan.
                panel.load(self._document.spec)
        self.model.note_limits(self._document.spec, self._set_aside)
        self._show_panels()
        self._explain(None)

    def _explain(self, error: InputError | None) -> None:
        self._message = next(filter(None, [panel.explain(error) for panel in self._panels]), None)
        unplaced = error is not None and self._message is None
        self._other_problem.setText(local(str(error)) if unplaced else "")
        self._other_problem.setVisible(unplaced)
        self._message = self._other_problem if unplaced else self._message
        if self._message:
            QTimer.singleShot(0, self, self._reveal_message)
        self._document.set_draft_is_wrong(error is not None)

    def _reveal_message(self) -> None:
        if self._message:
            self.ensureWidgetVisible(self._message, 0, 10)

    @PAUSE_WORKERS
    def _commit(self) -> bool:
        self._pause.stop()
        draft = Draft(self._document.spec)
        try:
            for panel in self._panels:
                panel.read(draft)
            spec = replace(draft.current, edits=Edits(), **draft.parts)
        except InputError as error:
            self._explain(error)
            return False
        self._explain(None)
        self._follows_suggestion &= spec.max_n == draft.current.max_n
        self._awaits_suggestion = self._follows_suggestion
        with self._own_change():
            self._document.redesign(spec, "change the plan", gesture="wizard")
        self._suggest()
        self.present.apply()
        return True

    def _finish(self) -> None:
        if self._commit():
            self._move_leftover_target()
            focused = QApplication.focusWidget()
            selected = isinstance(focused, QLineEdit) and focused.selectedText() == focused.text()
            self._load()
            if selected and isinstance(focused, QLineEdit):
                focused.selectAll()
        self._document.end_gesture()

    def _move_leftover_target(self) -> None:
        """A target that is still the page's example follows the limits that were typed."""
        spec, edits = self._document.spec, self.model.fields.by_key
        is_typed = any(edit.touched for key, edit in edits.items() if key.endswith("_limit"))
        if is_typed and spec.hypotheses.null == PAGES[spec.model.kind].starter.hypotheses.null:
            with self._own_change():
                self._document.redesign(within(spec, spec.model.specification), "change the plan", gesture="wizard")

    def _finish_typing(self) -> None:
        if self._pause.isActive():
            self._finish()

    def _change_model(self, kind: str) -> None:
        """Typed values carry over to a model with the same parameters. Any other model returns with its own last values."""
        current, carried = self._document.spec, None
        if kind != current.model.kind:
            self._by_model[current.model.kind] = replace(current, edits=Edits())
            left = self._by_model.get(kind, PAGES[kind].starter)
            is_typed = current != PAGES[current.model.kind].starter
            self._last_limits = self._set_aside or (current.model.specification if is_typed else None)
            if is_typed or self._last_limits:
                carried = carried_over(current, left, self._last_limits)
            self._document.redesign(carried or left, "change the model")
        self._load()
        if carried:
            self._follows_suggestion = self._awaits_suggestion = True
            self._suggest()
            self._retype_sigma(current)

    def _retype_sigma(self, earlier: Spec) -> None:
        """A σ with which the process cannot meet its limits is put back in its field, where that is explained."""
        sigma, edit = getattr(earlier.model, "sigma", None), self.model.fields.by_key.get("sigma")
        if sigma and edit and not edit.text():
            edit.setText(local(plain(sigma, 12)))
            self._commit()

    def _change_method(self, method: Method) -> None:
        spec = self._document.spec
        if method is not method_of(spec.rule):
            rule = method.rule_for(spec, self.method.tune.isChecked())
            hypotheses = spec.hypotheses if rule.takes_log_limits else spec.hypotheses.without_log_limits()
            group = 1 if rule.has_stages else spec.group
            try:
                self._document.redesign(
                    replace(spec, rule=rule, hypotheses=hypotheses, group=group, edits=Edits()), "change the method"
                )
            except InputError as error:
                self._explain(error)
                return
        self._load()

    def _use_epsilon(self) -> None:
        try:
            epsilon, spec = self.method.epsilon.value(), self._document.resolved_spec
        except InputError as error:
            self._analysis.jobs.refused.emit(str(error))
            return
        self._analysis.jobs.start(
            "balance",
            lambda token: natural_max_n(design(spec, token), epsilon, token),
            self._analysis.set_max_n,
            "Finding the end",
        )

    def _change_scale(self, key: str) -> None:
        self._document.change(replace(self._document.spec, shown_as=key), "change the scale")
        self._load()
