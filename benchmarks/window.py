"""The real window, on the display if there is one."""

import os
import sys
import time
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from benchmarks.measuring import faster, spec
from engine.models import KnownMargins, TwoProportions, UnknownMargins
from engine.records.plan_file import PlanFile
from engine.rules import Sprt
from engine.spec import Spec
from engine.studies.figures import fixed_figures


class Driver:
    """Runs the application's own event loop, and notes how long it goes without a turn."""

    def __init__(self) -> None:
        if sys.platform == "linux" and not os.environ.get("DISPLAY"):
            os.environ["QT_QPA_PLATFORM"] = "offscreen"
        from PySide6.QtWidgets import QApplication

        from seqgui.application import share_the_interpreter
        from seqgui.shell.window import MainWindow

        self.application = QApplication([])
        self.application.setStyle("Fusion")
        share_the_interpreter(self.application)
        self.window: MainWindow = MainWindow()
        self.window.resize(1366, 740)
        self.window.show()
        self.stalls: list[float] = []
        self.until(lambda: self.window.analysis.fresh and not self.window.jobs.busy)
        self.application.processEvents()

    def until(self, holds: Callable[[], bool], act: Callable[[], object] | None = None) -> None:
        from PySide6.QtCore import QEventLoop, QTimer

        loop, turns = QEventLoop(), [time.perf_counter()]

        def turn() -> None:
            turns.append(time.perf_counter())
            if holds():
                loop.quit()

        pulse, hand = QTimer(loop, interval=1), QTimer(loop, interval=60)
        pulse.timeout.connect(turn)
        pulse.start()
        if act:
            hand.timeout.connect(act)
            hand.start()
        loop.exec()
        pulse.stop()
        hand.stop()
        self.stalls = np.diff(turns).tolist()

    def open(self, wanted: Spec) -> None:
        self.window.document.open(PlanFile(wanted))
        self.application.processEvents()

    def settle(self) -> None:
        self.until(lambda: not self.window.jobs.busy)

    def close(self) -> None:
        from PySide6.QtCore import QEvent

        self.window.document.mark_saved(None)
        self.window.close()
        self.window.deleteLater()
        self.application.sendPostedEvents(None, QEvent.Type.DeferredDelete)

    def stalled(self) -> str:
        return f"longest stall {1000 * max(self.stalls):.0f} ms (target 50), over {sum(self.stalls):.1f} s"


def _first_chart() -> Iterator[str]:
    driver = Driver()
    yield f"from the first window to the first chart, while libraries load: longest stall {1000 * max(driver.stalls):.0f} ms"
    driver.close()


def _grid_edit() -> Iterator[str]:
    driver = Driver()
    window, tab = driver.window, driver.window.truncation
    window.tabs.setCurrentWidget(tab)
    for wanted in (spec(KnownMargins(0.5, 0.45), 0.225, 0.3, 100), spec(UnknownMargins(0.5, 0.45), 1, 3.5, 100)):
        driver.open(wanted)
        driver.settle()

        def to_the_plot(act: Callable[[], None]) -> float:
            """Until the OC curve has been painted with the whole new figures."""

            painted = []

            def note_the_time() -> None:
                if not window.analysis.jobs.running("design"):
                    while not tab.oc.is_drawn:
                        driver.application.processEvents()
                    tab.oc.view.viewport().repaint()
                    painted.append(time.perf_counter())

            window.analysis.figures_changed.connect(note_the_time)
            started = time.perf_counter()
            act()
            driver.settle()
            window.analysis.figures_changed.disconnect(note_the_time)
            return painted[0] - started

        edits = [to_the_plot(tab.editor.steppers.buttons[way].click) for way in (1, -1) * 10]
        whole = [to_the_plot(partial(driver.open, wanted)) for _ in range(5)]
        yield f"{wanted.model.kind}: {faster(float(np.median(edits)), float(np.median(whole)), 20)}"
    driver.close()


def _stalls() -> Iterator[str]:
    from PySide6.QtCore import Qt
    from PySide6.QtTest import QTest

    driver = Driver()
    window, large = driver.window, spec(KnownMargins(0.5, 0.45), 0.225, 0.25, 1000)
    count = 0

    def typing() -> None:
        nonlocal count
        count += 1
        field = window.wizard.risks.max_n
        # Bursts with pauses, so that each new size starts a job.
        if count % 12 == 0:
            field.selectAll()
            QTest.keyClicks(field, str(900 + count % 100))

    def dragging() -> None:
        nonlocal count
        count += 1
        window.curves.oc.cursor_dragged.emit(0.22 + 0.001 * (count % 30))

    def scrolling() -> None:
        nonlocal count
        count += 1
        QTest.keyClick(table, (Qt.Key.Key_PageDown, Qt.Key.Key_Plus, Qt.Key.Key_PageUp, Qt.Key.Key_Minus)[count % 4])

    driver.open(large)
    driver.until(lambda: count > 80, typing)
    yield f"typing during a design at max_n 1,000: {driver.stalled()}"
    driver.open(large)
    driver.until(lambda: window.analysis.provisional is not None)
    driver.until(lambda: not window.analysis.jobs.running("design"), dragging)
    yield f"dragging the cursor over its provisional curves: {driver.stalled()}"
    window.tabs.setCurrentWidget(window.truncation)
    table, count = window.truncation.editor.table, 0
    driver.until(lambda: table.grid is not None)
    driver.until(lambda: count > 80, scrolling)
    yield f"scrolling and editing its grid while the balance is checked: {driver.stalled()}"
    driver.close()


def _two_processes() -> Iterator[str]:
    driver = Driver()
    for rule in (Sprt(), Sprt(tune=True)):
        wanted = spec(TwoProportions(0.05), 1, 0.025 / 0.975 * 19, 100, rule)
        max_n = fixed_figures(wanted).suggested_max_n(wanted)
        assert max_n is not None
        driver.open(replace(wanted, max_n=max_n))
        driver.settle()
        yield f"5 % against 2.5 %, {'tuned' if rule.tune else 'classical'}, at its suggested {max_n:,} pairs: {driver.stalled()}"
    driver.close()


def _typing_with_redraws() -> Iterator[str]:
    """Slow enough that each value's curves are drawn, while the map of its unknown rates is worked out."""
    from PySide6.QtTest import QTest

    driver, count = Driver(), 0
    driver.open(spec(TwoProportions(0.05), 1, 2, 1500))
    driver.until(lambda: driver.window.analysis.fresh)
    driver.application.processEvents()

    def typing() -> None:
        nonlocal count
        count += 1
        if count % 45 == 0:
            field = driver.window.wizard.hypotheses.values["upper"]
            field.selectAll()
            QTest.keyClicks(field, f"{1.6 + count / 300:.1f}")

    redraws: list[None] = []
    driver.window.analysis.figures_changed.connect(lambda: redraws.append(None))
    driver.until(lambda: count > 300, typing)
    yield f"typing a hypothesis at 1,500 pairs, with {len(redraws)} redraws of every chart: {driver.stalled()}"
    driver.close()


BENCHMARKS = {
    "window-redraws": _typing_with_redraws,
    "window-first-chart": _first_chart,
    "window-grid-edit": _grid_edit,
    "window-stalls": _stalls,
    "window-two-processes": _two_processes,
}
