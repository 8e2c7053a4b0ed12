"""The `seqgui` command."""

import argparse
import errno
import importlib
import io
import os
import re
import sys
from collections.abc import Sequence
from typing import NoReturn

COMMANDS = {
    "evaluate": "print a plan's true risks and costs",
    "run": "apply a plan to a data file",
    "lots": "list a plan file's lots, or record a decision about them",
    "standard": "write the scheme of MIL-STD-105E / Z1.4 for a lot size, level and AQL",
    "match": "write the sequential plan that protects as a plan does",
    "report": "write a plan's documents as PDF or xlsx",
    "verify": "recompute the published tables",
}
BAD_INPUT = 2


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(BAD_INPUT, f"{self.prog}: {message} (see {self.prog} --help)\n")


def main(arguments: Sequence[str] | None = None) -> int:
    _prepare_streams()
    # The matrices here are small, and threads that wait for work on them take the processor from the window.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    from engine import InputError

    words = list(sys.argv[1:] if arguments is None else arguments)
    try:
        return _run_command(words[0], words[1:]) if words and words[0] in COMMANDS else _open_window(words)
    except InputError as error:
        print(f"seqgui: {error}", file=sys.stderr)
        return BAD_INPUT
    except OSError as error:
        # The reader of our output has left. Windows reports that as EINVAL, as CPython's subprocess.py notes.
        is_closed_pipe = sys.platform == "win32" and error.errno == errno.EINVAL and error.filename is None
        if not (is_closed_pipe or isinstance(error, BrokenPipeError)):
            raise
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    except KeyboardInterrupt:
        return 130


def _prepare_streams() -> None:
    """A windowed program has no streams, and a console may lack Greek letters."""
    for name in ("stdout", "stderr"):
        stream = getattr(sys, name)
        if stream is None:
            setattr(sys, name, io.StringIO())
        elif isinstance(stream, io.TextIOWrapper):
            # Windows would give a pipe or a file the ANSI code page, which has no α.
            by_default = sys.platform == "win32" and not stream.isatty() and "PYTHONIOENCODING" not in os.environ
            stream.reconfigure(encoding="utf-8" if by_default else None, errors="replace")


def _run_command(name: str, words: list[str]) -> int:
    command = importlib.import_module(f"seqgui.commands.{name}")
    parser = _Parser(prog=f"seqgui {name}", description=command.__doc__, allow_abbrev=False)
    command.add_arguments(parser)
    status = command.execute(parser.parse_args(_join_negative_values(words)))
    sys.stdout.flush()  # so that a closed pipe shows here, and not as Python exits
    return status or 0


def _join_negative_values(words: list[str]) -> list[str]:
    """argparse takes a value such as -0.25,0 for an option unless it is joined to its flag."""
    joined: list[str] = []
    for word in words:
        if joined and joined[-1] in ("--at", "--event") and re.match(r"-[\d.]", word):
            joined[-1] += f"={word}"
        else:
            joined.append(word)
    return joined


def _open_window(words: list[str]) -> int:
    from engine import InputError
    from engine.support.version import __version__

    listed = "\n".join(f"  {name:10}{purpose}" for name, purpose in COMMANDS.items())
    parser = _Parser(
        prog="seqgui",
        usage="seqgui [PLAN]\n       seqgui COMMAND …",
        description="Design, check and run sequential sampling plans. With no command, opens the window.",
        epilog=f"commands, each with its own --help:\n{listed}",
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("plan", nargs="?", metavar="PLAN", help="a .seqplan file to open")
    parser.add_argument("--version", action="version", version=f"SeqGUI {__version__}")
    if len(words) > 1 and not words[0].startswith("-"):
        parser.error(f"“{words[0]}” is not a command. The commands are: {', '.join(COMMANDS)}")
    options = parser.parse_args(words)
    if sys.platform == "linux" and not any(map(os.environ.get, ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"))):
        raise InputError(f"There is no display for the window. These commands need none: {', '.join(COMMANDS)}.")

    from seqgui.application import run

    return run(options.plan)
