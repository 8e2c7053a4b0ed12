"""Says "Continue", or the decision."""

from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QSizePolicy, QWidget

from seqgui.presentation import run_wording
from seqgui.presentation.distance_to_go import distance_to_go, small_print
from seqgui.state.run_tracker import RunStatus
from seqgui.widgets.layouts import column
from seqgui.widgets.numbers import local
from seqgui.widgets.text import Text
from seqgui.widgets.theme import colour


class Banner(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self._tone = "muted"
        self.headline, self.detail = Text(scale=1.8, bold=True), Text(wrap=True)
        self.headline.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.setLayout(column(self.headline, self.detail, margin=7, spacing=0))

    def say(self, headline: str, detail: str, tone: str = "muted") -> None:
        self.headline.setText(headline)
        self.detail.setText(local(detail))
        self._tone = tone
        self.update()

    def show_status(self, status: RunStatus) -> None:
        spec, sample = status.run.spec, status.sample
        done = run_wording.inspected(spec, sample)
        if status.run.given_up:
            self.say(
                "Given up: no decision", f"The run was given up after {done}. The plan's risks do not apply to it."
            )
        elif sample.decision:
            detail = " ".join([f"Decided after {done}.", *run_wording.notes(sample)])
            self.say(f"Stop: {spec.label(sample.decision)}", detail, sample.decision)
        elif sample.order_matters:
            self.say("No decision: the order matters", sample.remark, "missed")
        else:
            ways = status.ways or []
            needed = f"{distance_to_go(spec, ways, sample.n)} {small_print(spec, ways, sample.n)}".strip()
            if sample.n >= spec.max_n:
                self.say("No decision", sample.remark)
            elif sample.n:
                self.say("Continue", f"So far {done}. {needed} {sample.remark}".strip(), "accent")
            else:
                self.say("Ready", f"Enter the first result, or import a file. {needed}")

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), colour(self._tone, opacity=0.22))
            painter.fillRect(0, 0, 4, self.height(), colour(self._tone))
