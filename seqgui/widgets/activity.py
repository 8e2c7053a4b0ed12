"""The progress of the oldest job, with a button to stop it."""

from collections.abc import Callable

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QProgressBar, QWidget

from seqgui.state.jobs import Jobs
from seqgui.widgets.dimmer import UNNOTICED_DELAY
from seqgui.widgets.layouts import button, row
from seqgui.widgets.text import Text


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
        self._poll = QTimer(self, interval=UNNOTICED_DELAY)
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
