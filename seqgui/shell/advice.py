"""The line under the cards: whether both risks are met, and the cure if not."""

from collections.abc import Callable

from PySide6.QtWidgets import QWidget

from engine.search.too_short import TooShort
from engine.support.text import counted, percent_range
from seqgui.presentation import wording
from seqgui.state.analysis import Analysis
from seqgui.tabs.rebalance.consent import balance_with_consent
from seqgui.widgets.layouts import button, column, row
from seqgui.widgets.numbers import local
from seqgui.widgets.text import Text


class AdviceBar(QWidget):
    """Always one line high, so that nothing moves under the pointer when a risk becomes met."""

    def __init__(self, analysis: Analysis) -> None:
        super().__init__()
        self._analysis = analysis
        self._action: Callable[[], None] = analysis.update
        self.message, self.warning = Text(wrap=True), Text(tone="missed", wrap=True)
        self.offer = button("", lambda: self._action())
        line = row((self.message, 1), self.offer)
        line.addStrut(self.offer.sizeHint().height())
        self.setLayout(column(line, self.warning, spacing=0))
        analysis.jobs.activity_changed.connect(self._refresh)
        for signal in (analysis.freshness_changed, analysis.advice_changed, analysis.map_changed):
            signal.connect(self._refresh)

    def _refresh(self) -> None:
        analysis = self._analysis
        if analysis.plan is not None and analysis.jobs.running("edits"):
            return
        text, tone, offer, self._action = self._advice()
        self.message.say(local(text), tone)
        self.offer.setText(local(offer))
        self.offer.setVisible(bool(offer))
        self.warning.setText(" ".join(analysis.warnings))
        self.warning.setVisible(analysis.fresh and bool(analysis.warnings))

    def _advice(self) -> tuple[str, str, str, Callable[[], None]]:
        """The message, its tone, and the caption and action of its button."""
        analysis, resume = self._analysis, self._analysis.update
        figures, advice, risk_map = analysis.figures, analysis.advice, analysis.risk_map
        if analysis.document.draft_is_wrong:
            return "A value on the left needs correcting. The last good plan is shown, dimmed.", "missed", "", resume
        if analysis.refusal:
            size = analysis.refusal.works_at if isinstance(analysis.refusal, TooShort) else None
            offer = f"Use {size:,}" if size else ""
            return str(analysis.refusal), "missed", offer, lambda: analysis.set_max_n(size or 1)
        waiting = analysis.judges_worst_case and not analysis.map_is_fresh
        if analysis.stopped:
            return "The calculation was stopped.", "missed", "Resume", resume
        unfinished = (
            "The figures are provisional. Working out the exact ones…" if analysis.provisional else "Working…",
            "muted",
            "",
        )
        if figures is None or not analysis.fresh or waiting:
            return *unfinished, resume
        spec = figures.spec
        scope = ""
        if spec.model.unknown_rates:
            ranges = " and ".join(map(percent_range, spec.worst_case_range.values()))
            ranges = (
                f"with {wording.rate_range(spec)}" if len(spec.model.unknown_rates) == 1 else f"at rates of {ranges}"
            )
            scope = f" {ranges}" if analysis.judges_worst_case else " at the assumed rates"
        if spec.hypotheses.are_met_by(risk_map.worst() if analysis.judges_worst_case and risk_map else figures.risks):
            more = wording.assurance(figures) or wording.moving_alternatives(spec) * analysis.judges_worst_case
            return f"Both risks are met{scope}. {more}".strip(), "met", "", resume
        if advice is None or not advice.settled:
            return *unfinished, resume
        if advice.met_unedited:
            return f"With your edits a risk is missed{scope}.", "", "Reset the edits", analysis.document.reset_edits
        if goal := advice.goal:
            text = f"A risk is missed. Rebalancing meets both{scope}{wording.at_no_cost(spec)}."
            return text, "", f"Balance to {wording.SYMBOLS[goal]}", lambda: balance_with_consent(self, analysis, goal)
        text = f"No rebalancing meets both risks{scope} with {counted(spec.max_n, spec.model.unit)}."
        if longer := advice.longer:
            return text, "", f"Use {counted(longer, spec.model.unit)}, balanced", lambda: analysis.lengthen(longer)
        return text + " Nor was a larger sample found that does." * spec.rule.can_be_lengthened, "", "", resume
