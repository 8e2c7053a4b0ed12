"""The cards: the true risks beside their targets, and the cost."""

from dataclasses import dataclass
from decimal import Decimal

from PySide6.QtCore import Qt
from PySide6.QtGui import QPalette, QResizeEvent
from PySide6.QtWidgets import QFrame, QGridLayout, QSizePolicy, QWidget

from engine.hypotheses import meets
from engine.plan import GOALS, Goal
from engine.studies.figures import Figures
from engine.support.text import chance, counted, percent, plain
from seqgui.presentation import wording
from seqgui.state.analysis import Analysis
from seqgui.widgets.dimmer import Dimmer
from seqgui.widgets.layouts import column, row
from seqgui.widgets.numbers import local
from seqgui.widgets.text import Text, tip

_ARROWS = {"upper": "▲ ", "lower": "▼ "}


@dataclass(frozen=True)
class Line:
    figure: str
    remark: str = ""
    tone: str = ""


class Card(QFrame):
    def __init__(self) -> None:
        super().__init__()
        self.setFrameShape(QFrame.Shape.StyledPanel)
        self.setBackgroundRole(QPalette.ColorRole.Base)
        self.setAutoFillBackground(True)
        self._caption, self._footer = Text(tone="muted"), Text()
        self._lines = [(Text(bold=True), Text()) for _ in range(3)]
        grid = QGridLayout()
        grid.setVerticalSpacing(0)
        grid.setHorizontalSpacing(7)
        grid.setColumnStretch(1, 1)
        for index, (figure, remark) in enumerate(self._lines):
            grid.addWidget(figure, index, 0, Qt.AlignmentFlag.AlignRight)
            grid.addWidget(remark, index, 1)
        self.setLayout(column(self._caption, (grid, 1), self._footer, margin=6, spacing=0))
        self.setFixedHeight(5 * self.fontMetrics().height() + 16)

    def fill(self, caption: str, lines: list[Line], footer: Line, explanation: str) -> None:
        self._caption.setText(caption)
        self._footer.say(local(footer.figure), footer.tone or "muted")
        font = self.font()
        font.setBold(True)
        font.setPointSizeF(font.pointSizeF() * {1: 1.9, 2: 1.3}.get(len(lines), 1))
        for index, (figure, remark) in enumerate(self._lines):
            line = lines[index] if index < len(lines) else Line("")
            if figure.font() != font:
                figure.setFont(font)
            for label, text in ((figure, line.figure), (remark, line.remark)):
                label.say(local(text), line.tone)
                label.setVisible(index < len(lines))
        self.setToolTip(tip(local(explanation)))

    @property
    def text(self) -> str:
        labels = [self._caption, *(label for line in self._lines for label in line), self._footer]
        return " ".join(label.text() for label in labels if label.text())


class Verdict(QWidget):
    def __init__(self, analysis: Analysis) -> None:
        super().__init__()
        self._analysis = analysis
        self.risk_cards = {goal: Card() for goal in GOALS}
        self.asn, self.largest, self.saving = Card(), Card(), Card()
        self.setLayout(
            row(*((card, 5) for card in self.risk_cards.values()), (self.asn, 4), (self.largest, 3), (self.saving, 4))
        )
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        for signal in (analysis.figures_changed, analysis.fixed_changed, analysis.map_changed):
            signal.connect(self._refresh)
        self.dimmer = Dimmer(self)
        analysis.freshness_changed.connect(lambda: self.dimmer.follow(analysis.is_invalid, not analysis.fresh))

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fit()

    def _fit(self) -> None:
        """A clipped figure reads as another number, so a narrow window loses its least important cards instead."""
        layout = self.layout()
        assert layout is not None
        room = self.width() + layout.spacing()
        for card in (*self.risk_cards.values(), self.asn, self.saving, self.largest):
            room -= card.minimumSizeHint().width() + layout.spacing()
            card.setVisible(room >= 0 or card in self.risk_cards.values())

    def _refresh(self) -> None:
        figures = self._analysis.figures
        if figures is None or not self._analysis.fresh:
            return
        spec = figures.spec
        for goal, card in self.risk_cards.items():
            self._fill_risk(card, figures, goal)
        at = {name: wording.at(spec, value) for name, value in spec.hypotheses.values.items()}
        self.asn.fill(
            "Average sample (ASN)",
            [Line(f"{asn:,.1f}", at[name]) for name, asn in figures.asn.items()],
            Line(f"{'simulated; ' if figures.curves.errors else ''}peak {figures.curves.asn.max():,.1f}"),
            f"How many {spec.model.unit}s the plan inspects on average, at each hypothesis and at the top of the ASN curve.",
        )
        edits = Line(f"{counted(len(spec.edits), 'limit')} edited" if spec.edits else "")
        self.largest.fill(
            "Largest sample", [Line(f"{spec.max_n:,}", f"{spec.model.unit}s")], edits, "The plan always ends here."
        )
        fixed = self._analysis.fixed
        if fixed and fixed.test:
            lines = [Line(f"{100 * (1 - asn / fixed.test.n):.0f} %", at[name]) for name, asn in figures.asn.items()]
            footer = Line(f"fixed size: {counted(fixed.test.n, spec.model.unit)}")
        else:
            lines, footer = [Line("–" if fixed else "…")], Line("fixed size: out of reach" if fixed else "")
        self.saving.fill("Saving on fixed size", lines, footer, wording.fixed_size(spec, fixed.test) if fixed else "")
        self._fit()

    def _fill_risk(self, card: Card, figures: Figures, goal: Goal) -> None:
        spec, risk_map = figures.spec, self._analysis.risk_map
        targets = {side: getattr(each, goal) for side, each in spec.hypotheses.alternatives.items()}
        lines = []
        for side, target in targets.items():
            risk = getattr(figures.risks[side], goal)
            verdict = "met" if meets(risk, target) else "missed"
            shown = chance(risk, target)
            if len(targets) > 1:
                lines.append(Line(_ARROWS[side] + shown, f"target {plain(target)}: {verdict}", verdict))
            else:
                lines.append(Line(shown, f"{_in_percent(shown)}\ntarget {percent(target)}: {verdict}", verdict))
        explanation = " ".join(wording.risk_meaning(spec, side, goal) for side in targets)
        footer = Line("exact")
        if errors := figures.curves.risk_errors(spec.hypotheses):
            footer = Line(f"simulated, ± {plain(2 * max(getattr(each, goal) for each in errors.values()), 1)}")
        if spec.model.unknown_rates:
            footer = Line("worst case: …")
            explanation += f" The worst case is with {wording.rate_range(spec)}."
        if risk_map and self._analysis.map_is_fresh:
            worst = {side: getattr(risks, goal) for side, risks in risk_map.worst().items()}
            verdict = "met" if all(meets(worst[side], target) for side, target in targets.items()) else "missed"
            footer = Line(
                f"worst case {', '.join(chance(worst[s], targets[s]) for s in targets)}: {verdict}", tone=verdict
            )
        names = {wording.risk_name(spec, side, goal) for side in targets}
        card.fill(f"{names.pop() if len(names) == 1 else 'Risk'} {wording.SYMBOLS[goal]}′", lines, footer, explanation)


def _in_percent(shown: str) -> str:
    """Risks are typed in percent. This keeps the digits of the figure as it is shown."""
    return "" if "e" in shown else f"= {Decimal(shown).scaleb(2):f} %"
