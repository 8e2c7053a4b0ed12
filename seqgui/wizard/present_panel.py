"""Today's plan, and the one click that matches it. While it is open it stands in for the panels that design freely."""

from dataclasses import dataclass, replace

from PySide6.QtCore import QSignalBlocker, Signal

from engine import InputError, design
from engine.baselines import standard
from engine.models import Binomial, Poisson
from engine.records.adopting import standard_plan, starting_from
from engine.records.plan_file import PlanFile
from engine.rules import Table
from engine.rules.table_text import looks_text, parse_looks
from engine.schemes.matching import Matching, default_max_n
from engine.schemes.present import PresentPlan
from engine.schemes.protection import at_its_own_rates, judges_lots, provisional_table
from engine.schemes.scheme import Scheme
from engine.spec import Spec
from engine.support.progress import Progress
from seqgui.presentation.present_wording import counts_defects
from seqgui.state.analysis import Analysis
from seqgui.widgets import numbers, style
from seqgui.widgets.fields import Choice, NumberField
from seqgui.widgets.form import Form
from seqgui.widgets.layouts import button
from seqgui.widgets.text import Text
from seqgui.wizard.panel import Draft, Fold, Panel, Stages

_LANE = "present"
_FIRST_ROW = Scheme(1000, 1.0)
_SOURCES = {"standard": standard.NAME, "table": "My own table, or c = 0"}


@dataclass(frozen=True)
class _Request:
    """A `Spec` that is not resolved is a table that has just been typed."""

    source: Scheme | Spec
    matching: Matching
    matched: bool


def _fulfil(request: _Request, plan_file: PlanFile, progress: Progress) -> PlanFile:
    source = request.source
    if isinstance(source, Scheme):
        present = standard_plan(source, progress)
    else:
        present = PresentPlan(design(source).spec if source.approved_region else at_its_own_rates(source, progress))
    return starting_from(plan_file, replace(present, matching=request.matching), request.matched, progress)


class PresentPanel(Panel):
    """Its plans take a search, so it does not fill in the draft: it checks its fields there, and `apply` starts a job."""

    opened = Signal(bool)
    arrived = Signal(object)
    refused = Signal(object)

    def __init__(self, analysis: Analysis) -> None:
        super().__init__("Which plan do you use today?", "standard")
        self._analysis, self._document = analysis, analysis.document
        self.is_open = self._matched = self._is_pending = False
        self._loaded: tuple[PresentPlan | None, str] = None, ""
        self._own_plan: Spec | None = None
        self._asked: _Request | None = None
        self._refusal: InputError | None = None

        self.source, self.level = Choice(_SOURCES, narrow=True), Choice({each: each for each in standard.LEVELS})
        self.source.setAccessibleName("Today's plan")
        self.counting = Choice({"defectives": "Defective items", "defects": "Defects"}, narrow=True)
        self.lot_size, self.aql = (
            self.watch(NumberField("whole", "lot_size")),
            self.watch(NumberField("percent", "aql")),
        )
        self.aql.greatest_fraction = standard.GREATEST_AQL_FOR_DEFECTIVES / 100
        self.stages = Stages(self)
        self.usual = self.watch(NumberField("percent", "usual", optional=True))
        self.max_n = self.watch(NumberField("whole", "max_n", optional=True))
        self.group = self.watch(NumberField("whole", "group"))
        self.match = button("", self._toggle_match)
        self.leave = button("Design a plan freely…", self._leave, "Keeps today's plan for comparison.")
        for choice in (self.source, self.level, self.counting):
            choice.chosen.connect(self._choose)
        self._lay_out()
        self._document.unfinished_inputs.append(lambda: ["the plan that is still being worked out"] * self._is_pending)
        analysis.freshness_changed.connect(self._follow_stop)
        self._document.opened.connect(self._forget)

    def _lay_out(self) -> None:
        self.form.add_wide(self.source)
        self.form.add(self.lot_size, "Lot size")
        self.form.add(self.level, "Inspection level", "II, unless your contract names another.")
        self.form.add(self.aql)
        self.form.add(self.stages, "Items so far, Ac, Re", "One line a stage. A c = 0 plan of 50 items is: 50 0 1")
        self.form.add(self.counting, "You count")
        self.form.add_wide(self.match)
        options = self.add_form(Form())
        options.add(self.usual)
        options.add(self.max_n, "Largest sample", "A cap for the new plan. Empty: half as much again as today's.")
        options.add(self.group, "Inspect in trays of", "The new plan decides only after each tray.")
        self.options = Fold("Usual rate, largest sample, trays", options)
        self.form.add_wide(self.options)
        self.form.add_wide(self.leave)

    def start(self) -> None:
        """From the plan that the file names, or a plan that the user has typed, or else a first row of the standard."""
        present, spec = self._document.present, self._document.resolved_spec
        if present:
            self._fill(present.standard or present.spec, present.matching, present.matched is not None)
        elif spec.rule.is_given and judges_lots(spec):
            self._fill(spec.approving(spec.approved_region or spec.rule), Matching(), False)  # type: ignore[arg-type]
        else:
            lot_size = getattr(spec.model, "lot_size", None) or _FIRST_ROW.lot_size
            self._fill(replace(_FIRST_ROW, lot_size=lot_size, defects=counts_defects(spec)), Matching(), False)
        self._asked = None
        self._set_open(True)
        self.finished.emit()
        self.take_focus()

    def take_focus(self) -> None:
        self.lot_size.setFocus()
        self.lot_size.selectAll()

    def _leave(self) -> None:
        self._set_open(False)
        self.finished.emit()

    def _set_open(self, is_open: bool) -> None:
        if is_open != self.is_open:
            self.is_open = is_open
            self.opened.emit(is_open)

    def _forget(self) -> None:
        self._loaded = None, ""
        with QSignalBlocker(self.stages):
            self.stages.clear()

    def load(self, spec: Spec) -> None:
        present, (earlier, earlier_key) = self._document.present, self._loaded
        if self._is_pending and present == earlier and spec.design_key == earlier_key:
            return
        self._analysis.jobs.cancel(_LANE)
        self._is_pending, self._refusal, self._loaded = False, None, (present, spec.design_key)
        if present is None or spec.design_key not in (present.spec.design_key, present.matched):
            self._set_open(False)
            return
        self._fill(present.standard or present.spec, present.matching, present.matched == spec.design_key)
        self._asked = self._request()
        self._set_open(self.is_open or present != earlier)

    def _fill(self, source: Scheme | Spec, matching: Matching, matched: bool) -> None:
        row = source if isinstance(source, Scheme) else None
        own = self._own_plan = source if isinstance(source, Spec) else None
        sources, key = _SOURCES, "standard" if row else "table"
        if own and not isinstance(own.rule, Table):
            sources, key = {**_SOURCES, "other": own.rule.title}, "other"
        self.source.offer(sources, key)
        self.counting.setCurrentIndex(row.defects if row else own is not None and counts_defects(own))
        self._matched = matched
        self._show_fields()
        self.lot_size.set_value(row.lot_size if row else getattr(own and own.model, "lot_size", None))
        if row or not self.aql.text():
            self.level.setCurrentText((row or _FIRST_ROW).level)
            self._set_rate(self.aql, (row or _FIRST_ROW).aql_rate)
        if own and isinstance(own.rule, Table) and self.stages.toPlainText() != (typed := looks_text(own.rule.looks)):
            with QSignalBlocker(self.stages):
                self.stages.setPlainText(typed)
        self._set_rate(self.usual, matching.usual)
        self.max_n.set_value(matching.max_n)
        self.group.set_value(matching.group)
        if matching != Matching():
            self.options.toggle.setChecked(True)
        self._show_defaults()

    def _show_fields(self) -> None:
        source, defects = self.source.key, self.counting.key == "defects"
        for field, shown in (
            (self.lot_size, source != "other"),
            (self.level, source == "standard"),
            (self.aql, source == "standard"),
            (self.stages, source == "table"),
            (self.counting, source != "other"),
        ):
            self.form.show_row(field, shown)
        self.lot_size.optional = source != "standard"
        self.lot_size.setPlaceholderText("optional" * self.lot_size.optional)
        self.aql.kind = self.usual.kind = "number" if defects else "percent"
        per = " (per 100 units)" * defects
        self.form.describe(self.aql, f"AQL{per}", "As your contract states it, such as 0.65.")
        self._forms[1].describe(
            self.usual, f"Usual rate{per}", "What most of your lots have. The match saves most there."
        )
        self.match.setText("Go back to today's plan" if self._matched else "Match it with less inspection")
        self.match.setStyleSheet("" if self._matched else style.MAIN_BUTTON)

    def _show_defaults(self) -> None:
        if present := self._document.present:
            row = present.standard
            self.usual.setPlaceholderText(numbers.show(row.aql / 2, "number") if row else "half the 95 % rate")
            longest = row.lot_size if row else present.spec.longest
            self.max_n.setPlaceholderText(str(min(default_max_n(present.spec.max_n), longest)))

    @staticmethod
    def _set_rate(field: NumberField, rate: float | None) -> None:
        field.set_value(rate if rate is None or field.kind == "percent" else 100 * rate)

    @staticmethod
    def _rate(field: NumberField) -> float:
        """In percent or per 100 units, which read the same, so a change of what is counted keeps the number."""
        try:
            return numbers.parse(field.text(), "percent")
        except InputError:
            raise InputError("Enter a number, such as 0.65.", field.path) from None

    def _choose(self) -> None:
        present = self._document.present
        if self.source.key == "table" and present and isinstance(present.spec.rule, Table):
            with QSignalBlocker(self.stages):
                self.stages.setPlainText(self.stages.toPlainText() or looks_text(present.spec.rule.looks))
        self._show_fields()
        self.finished.emit()

    def _toggle_match(self) -> None:
        self._matched = not self._matched
        self._show_fields()
        self.finished.emit()

    def _request(self) -> _Request:
        usual = self._rate(self.usual) if self.usual.text().strip() else None
        return _Request(
            self._source(), Matching(usual, self.max_n.value_if_any(), int(self.group.value())), self._matched
        )

    def _source(self) -> Scheme | Spec:
        own, defects = self._own_plan, self.counting.key == "defects"
        if self.source.key == "standard":
            return Scheme(int(self.lot_size.value()), 100 * self._rate(self.aql), self.level.key, defects)
        if self.source.key == "other" and own:
            return own
        model = (Poisson if defects else Binomial)(self.lot_size.value_if_any())
        try:
            typed = provisional_table(parse_looks(self.stages.toPlainText()), model)
        except InputError as error:
            raise InputError(str(error), "lot_size" if error.field == "model.lot_size" else Stages.path) from None
        if own and (own.model, own.rule) == (typed.model, typed.rule):
            return own
        return replace(typed, curtail=bool(own and own.curtail))

    def read(self, draft: Draft) -> None:
        if self.is_open and self._request() == self._asked and self._refusal:
            raise self._refusal

    def explain(self, error: InputError | None) -> Text | None:
        if self.is_open and error and error.field in ("usual", "max_n", "group"):
            self.options.toggle.setChecked(True)
        return super().explain(error if self.is_open else None)

    def apply(self) -> None:
        if not self.is_open or (request := self._request()) == self._asked:
            return
        self._asked, self._refusal, self._is_pending = request, None, True
        plan_file = PlanFile(self._document.spec, scheme=self._document.scheme)
        self._analysis.await_plan()
        self._analysis.jobs.start(
            _LANE,
            lambda token: _fulfil(request, plan_file, token),
            self._take,
            "Matching today's plan" if request.matched else "Working out today's plan",
            self._refuse,
        )

    def _take(self, plan_file: PlanFile) -> None:
        self._is_pending = False
        self.arrived.emit(plan_file)
        self._loaded = self._document.present, self._document.spec.design_key
        self._show_defaults()

    def _refuse(self, error: InputError) -> None:
        field = {"usual": "usual", "rule.usual": "usual", "max_n": "max_n", Stages.path: Stages.path}.get(
            error.field, ""
        )
        self._is_pending, self._refusal = False, InputError(str(error), field)
        self._analysis.update()
        self.refused.emit(self._refusal)

    def _follow_stop(self) -> None:
        """The fields must not go on showing a plan whose job the user has cancelled."""
        if self._is_pending and self._analysis.stopped:
            self._is_pending = False
            self.load(self._document.spec)
