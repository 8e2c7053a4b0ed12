"""Says what to do next, or the decision, in type that can be read at arm's length."""

from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QSizePolicy, QWidget

from seqgui.widgets.layouts import column
from seqgui.widgets.numbers import local
from seqgui.widgets.text import Text
from seqgui.widgets.theme import colour

_OPACITY = 0.12, 0.45  # while the lot goes on, and once it has stopped: the change must catch the corner of an eye


class Banner(QWidget):
    """An empty line keeps its room, so that the buttons below do not move under the pointer."""

    def __init__(self) -> None:
        super().__init__()
        self._tone = "muted"
        self.headline, self.lead, self.detail = Text(scale=2.6, bold=True), Text(scale=1.7, wrap=True), Text(wrap=True)
        self.headline.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        layout = column(self.headline, self.lead, self.detail, spacing=0)
        layout.setContentsMargins(14, 3, 7, 6)
        self.setLayout(layout)

    @property
    def text(self) -> str:
        return f"{self.headline.text()} / {self.lead.text()} {self.detail.text()}".strip()

    def say(self, headline: str, lead: str = "", detail: str = "", tone: str = "muted") -> None:
        self.headline.setText(headline)
        self.lead.setText(local(lead))
        self.detail.setText(local(detail))
        self._tone = tone
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), colour(self._tone, opacity=_OPACITY[self._tone != "muted"]))
            painter.fillRect(0, 0, 6, self.height(), colour(self._tone))
