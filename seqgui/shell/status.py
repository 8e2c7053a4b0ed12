"""What the window says about its own state: progress and notices."""

from collections.abc import Callable

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QFrame, QProgressBar, QWidget

from seqgui.jobs import Jobs
from seqgui.widgets.layouts import button, row
from seqgui.widgets.text import Text
from seqgui.widgets.veil import GRACE


class Activity(QWidget):
    def __init__(self, jobs: Jobs, stop: Callable[[], None]) -> None:
        super().__init__()
        self._jobs = jobs
        self._label, self.bar = Text(), QProgressBar()
        self.bar.setMaximumWidth(180)
        self.stop = button("Stop", stop)
        for widget in (self.bar, self.stop):
            widget.setFixedHeight(self.fontMetrics().height() + 3)
        self.setLayout(row(self._label, self.bar, self.stop))
        policy = self.sizePolicy()
        policy.setRetainSizeWhenHidden(True)
        self.setSizePolicy(policy)
        self.hide()
        self._poll = QTimer(self, interval=GRACE)
        self._poll.timeout.connect(self._show_progress)
        jobs.activity_changed.connect(self._follow)

    def _follow(self) -> None:
        if not self._jobs.busy:
            self._poll.stop()
            self.hide()
        elif not self._poll.isActive():
            self._poll.start()

    def _show_progress(self) -> None:
        if found := self._jobs.activity():
            self._label.setText(f"{found[0]}…")
            self.bar.setValue(int(100 * found[1]))
            self.show()


class Notice(QFrame):
    """Stays until it is dismissed or replaced."""

    def __init__(self) -> None:
        super().__init__()
        self.setObjectName("notice")
        self.setStyleSheet("#notice { background: rgba(230, 159, 0, 60); border: 1px solid rgb(230, 159, 0); }")
        self.message = Text(wrap=True)
        self._action: Callable[[], object] = self.hide
        self.offer = button("", self._act)
        self.setLayout(row((self.message, 1), self.offer, button("Dismiss", self.hide), margin=4))
        self.hide()

    def announce(self, text: str, offer: str = "", action: Callable[[], object] | None = None) -> None:
        self.message.setText(text)
        self.offer.setText(offer)
        self.offer.setVisible(bool(offer))
        self._action = action or self.hide
        self.show()

    def _act(self) -> None:
        self.hide()
        self._action()
