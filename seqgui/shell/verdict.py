"""The cards: the true risks beside their targets, and the cost."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QFrame, QGridLayout, QSizePolicy, QWidget

from engine.plan import GOALS
from seqgui.presentation import cards
from seqgui.presentation.cards import Line
from seqgui.state.analysis import Analysis
from seqgui.widgets import style
from seqgui.widgets.dimmer import Dimmer
from seqgui.widgets.layouts import column, row
from seqgui.widgets.numbers import local
from seqgui.widgets.text import Text, tip

_FIGURE_SCALE = {1: 1.9, 2: 1.3}  # by the number of lines, so that they fill the card


class Card(QFrame):
    def __init__(self) -> None:
        super().__init__()
        self.setObjectName("card")
        self.setStyleSheet(style.CARD)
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
        font.setPointSizeF(font.pointSizeF() * _FIGURE_SCALE.get(len(lines), 1))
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
        self._cards = {**dict.fromkeys(self.risk_cards.values(), 5), self.asn: 4, self.largest: 3, self.saving: 4}
        self._first_row, self._second_row = row(*self._cards.items()), row()
        self.setLayout(column(self._first_row, self._second_row))
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        for signal in (
            analysis.figures_changed,
            analysis.provisional_changed,
            analysis.fixed_changed,
            analysis.map_changed,
        ):
            signal.connect(self._refresh)
        self.dimmer = Dimmer(self)
        analysis.freshness_changed.connect(lambda: self.dimmer.follow(analysis.is_invalid, not analysis.current))

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fit()

    def _fit(self) -> None:
        """A clipped figure reads as another number, so cards that do not fit go to a second row."""
        room, wanted = self.width() + self._first_row.spacing(), {}
        for card in self._cards:
            room -= card.minimumSizeHint().width() + self._first_row.spacing()
            wanted[card] = self._first_row if room >= 0 or card in self.risk_cards.values() else self._second_row
        if any(line.indexOf(card) < 0 for card, line in wanted.items()):
            for card, line in wanted.items():
                self._first_row.removeWidget(card)
                self._second_row.removeWidget(card)
                line.addWidget(card, self._cards[card])

    def _refresh(self) -> None:
        if (figures := self._analysis.current) is None:
            return
        risk_map = self._analysis.risk_map if self._analysis.map_is_fresh else None
        for goal, card in self.risk_cards.items():
            card.fill(*cards.true_risk(figures, goal, risk_map))
        self.asn.fill(*cards.average_sample(figures))
        self.largest.fill(*cards.largest_sample(figures.spec))
        found = self._analysis.equivalence
        self.saving.fill(*(cards.saving_on_today(found) if found else cards.saving(figures, self._analysis.fixed)))
        self._fit()
