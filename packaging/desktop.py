"""Finds and closes another process's window, on X11 (through xdotool) and on Windows."""

import contextlib
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from typing import TypeVar

Found = TypeVar("Found")

if sys.platform == "win32":
    import ctypes
    from ctypes import wintypes

    _user32 = ctypes.windll.user32
    _WM_CLOSE = 0x0010

    def find_window(title: str) -> int | None:
        found = []

        def visit(window: int, _: int) -> bool:
            text = ctypes.create_unicode_buffer(512)
            _user32.GetWindowTextW(wintypes.HWND(window), text, len(text))
            if title in text.value and _user32.IsWindowVisible(wintypes.HWND(window)):
                found.append(window)
            return True

        _user32.EnumWindows(ctypes.WINFUNCTYPE(wintypes.BOOL, wintypes.HWND, wintypes.LPARAM)(visit), 0)
        return next(iter(found), None)

    def close_window(window: int) -> None:
        _user32.PostMessageW(wintypes.HWND(window), _WM_CLOSE, 0, 0)

else:

    def find_window(title: str) -> int | None:
        found = subprocess.run(["xdotool", "search", "--onlyvisible", "--name", title], capture_output=True)
        return next(map(int, found.stdout.split()), None)

    def close_window(window: int) -> None:
        subprocess.run(["xdotool", "windowfocus", "--sync", str(window), "sleep", "0.5", "key", "ctrl+q"], check=True)


@contextlib.contextmanager
def display_held_open() -> Iterator[None]:
    """Xvfb restarts whenever its last client leaves, and turns away a program that connects just then."""
    with contextlib.ExitStack() as stack:
        if sys.platform == "linux":
            stack.callback(stack.enter_context(subprocess.Popen(["xdotool", "sleep", "3600"])).kill)
        yield


def wait_for(look: Callable[[], Found | None], process: subprocess.Popen[bytes], seconds: float = 90) -> Found:
    deadline = time.monotonic() + seconds
    while not (found := look()):
        if process.poll() is not None:
            raise SystemExit(f"The program ended with status {process.returncode} before it showed its window.")
        if time.monotonic() > deadline:
            raise SystemExit(f"No window after {seconds:.0f} s.")
        time.sleep(0.01)
    return found
