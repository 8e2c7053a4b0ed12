"""Redraws the pictures in docs/images from the real window: `python -m scripts.screenshots`."""

import os
import tempfile
import time
from pathlib import Path

from PySide6.QtWidgets import QApplication, QWidget

from seqgui.assets import examples
from seqgui.shell.window import MainWindow

IMAGES = Path(__file__).parents[1] / "docs" / "images"


def settle(window: MainWindow) -> None:
    quiet_since = time.monotonic()
    while time.monotonic() < quiet_since + 0.5:
        QApplication.processEvents()
        time.sleep(0.01)
        if window.jobs.busy:
            quiet_since = time.monotonic()


def show(window: MainWindow, example: str, tab: QWidget) -> None:
    window.document.mark_saved(None)
    window.files.open(next(path for path in examples() if example in path.name), as_example=True)
    window.tabs.setCurrentWidget(tab)
    settle(window)


def save(window: MainWindow, name: str) -> None:
    settle(window)
    window.grab().save(str(IMAGES / f"{name}.png"))


def draw_all(window: MainWindow) -> None:
    show(window, "incoming-lot", window.curves)
    save(window, "curves")

    show(window, "known-margins", window.truncation)
    window.truncation.balance["alpha"].click()
    save(window, "rebalance")

    show(window, "unknown-margins", window.rates)
    save(window, "unknown-rates")

    show(window, "incoming-lot", window.inspection)
    for item in range(1, 56):
        window.inspection.pad.buttons[item in (17, 38, 55)].click()
        settle(window)
    save(window, "inspection")


def main() -> None:
    with tempfile.TemporaryDirectory() as home:
        os.environ["SEQGUI_HOME"] = home
        application = QApplication([])
        application.setStyle("Fusion")
        window = MainWindow()
        window.resize(1366, 740)
        window.show()
        draw_all(window)
        window.document.mark_saved(None)
        window.close()


if __name__ == "__main__":
    main()
