"""Uses an installed SeqGUI, away from the checkout, in every way that needs another part of the bundle.

On Linux it needs a display and xdotool: run it under `xvfb-run`.
"""

import argparse
import json
import os
import shutil
import subprocess
import sys
import tempfile
import time
import zipfile
from pathlib import Path

import openpyxl

import desktop
from product import EXAMPLES, ROOT

_DISPLAY_SETTINGS = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
_FIXTURES = ROOT / "tests" / "fixtures"
_SECONDS_TO_DRAW_THE_CURVES = 4


class Trial:
    def __init__(self, program: Path, folder: Path) -> None:
        self._program = program
        self._folder = folder
        self._home = folder / "home"
        self._environment = {**os.environ, "SEQGUI_HOME": str(self._home)}
        for name in ("PYTHONPATH", "QT_QPA_PLATFORM"):
            self._environment.pop(name, None)
        self._plan = Path(shutil.copy(EXAMPLES / "01-incoming-lot.seqplan", folder / "smoke test.seqplan"))

    def _command(self, *words: str | Path) -> bytes:
        headless = {name: value for name, value in self._environment.items() if name not in _DISPLAY_SETTINGS}
        done = subprocess.run([self._program, *words], cwd=self._folder, env=headless, capture_output=True, timeout=600)
        if done.returncode or b"Traceback" in done.stderr:
            printed = (done.stdout + done.stderr).decode(errors="replace")
            raise SystemExit(f"seqgui {words[0]} ended with status {done.returncode}:\n{printed}")
        return done.stdout

    def verify(self) -> None:
        self._command("verify")

    def evaluate(self) -> None:
        for example in sorted(EXAMPLES.glob("*.seqplan")):
            _expect(b"0." in self._command("evaluate", example), f"figures for {example.name}")

    def optimise(self) -> None:
        """A plan without its region is designed afresh, which needs SciPy's linear programming."""
        plan = json.loads((EXAMPLES / "02-least-inspection.seqplan").read_bytes())
        del plan["region"]
        (self._folder / "unsaved.seqplan").write_text(json.dumps(plan))
        risks = json.loads(self._command("evaluate", "unsaved.seqplan", "--json"))["risks"]["upper"]
        target = plan["hypotheses"]["upper"]
        _expect(risks["alpha"] <= target["alpha"] and risks["beta"] <= target["beta"], "the optimal plan's risks met")

    def run(self) -> None:
        rows = ["Geprüft", *["1"] * 10]
        (self._folder / "lot.csv").write_text("\n".join(rows), encoding="cp1252")
        workbook = openpyxl.Workbook()
        for row in rows:
            workbook.worksheets[0].append([row])
        workbook.save(self._folder / "lot.xlsx")
        for data in ("lot.csv", "lot.xlsx"):
            outcome = json.loads(self._command("run", self._plan, data, "--json"))
            _expect(outcome["decision"] == "upper" and outcome["inference"], f"a rejection from {data}")

    def formats(self) -> None:
        """Each of these readers needs a library, a parser or a code page of its own."""
        plan = EXAMPLES / "09-diameter.seqplan"
        page = '<html><meta charset="gb2312"><table><tr><th>直径<tr><td>74.012<tr><td>74.009</table>'
        (self._folder / "lot.mht").write_text(f"MIME-Version: 1.0\nContent-Type: text/html\n\n{page}", encoding="gbk")
        first_lot = ("--columns", "3", "--where", "1=A", "--hidden", "skip", "--skip", "5-20")
        for data, *options in (
            (_FIXTURES / "marked.xls", *first_lot),
            (_FIXTURES / "marked.ods", *first_lot),
            (_FIXTURES / "cases" / "two_values.dfq",),
            (self._folder / "lot.mht", "--columns", "直径"),
        ):
            _expect(json.loads(self._command("run", plan, data, *options, "--json"))["n"], f"readings from {data}")

    def lots(self) -> None:
        """From the standard's scheme to the record of a lot under the plan that matches it."""
        plan = "scheme.seqplan"
        (self._folder / "bad lot.csv").write_text("Result\n" + "Defective\n" * 8)
        self._command("standard", "--lot-size", "100", "--aql", "4", "--output", plan)
        self._command("match", plan, "--output", plan)
        self._command("run", plan, "bad lot.csv", "--record", "--lot", "Los ä1")
        [lot] = json.loads(self._command("lots", plan, "--verify", "--json"))["lots"]
        _expect((lot["lot"], lot["decision"]) == ("Los ä1", "upper"), "the rejected lot in the record")
        for document in ("record", "equivalence"):
            self._command("report", plan, "--document", document, "--output", f"{document}.pdf")

    def report(self) -> None:
        pdf, workbook = self._folder / "Prüfplan α.pdf", self._folder / "Prüfplan α.xlsx"
        for output in (pdf, workbook):
            self._command("report", self._plan, "--output", output)
        _expect(b"/FontFile" in pdf.read_bytes(), "a PDF with a font in it")
        with zipfile.ZipFile(workbook) as parts:
            _expect(any("charts/" in name for name in parts.namelist()), "a workbook with charts")

    def window(self, program: Path) -> None:
        process = subprocess.Popen([program, self._plan], cwd=self._folder, env=self._environment)
        try:
            desktop.wait_for(self._lists_plan_as_recent, process)
            time.sleep(_SECONDS_TO_DRAW_THE_CURVES)
            _expect(process.poll() is None, "the window to stay open")
            if (log := self._home / "seqgui.log").exists():
                raise SystemExit(log.read_text(encoding="utf-8"))
            if sys.platform != "darwin":  # which lets no script at another program's window without permission
                desktop.close_window(desktop.wait_for(lambda: desktop.find_window(self._plan.name), process))
                _expect(process.wait(60) == 0, "a clean exit")
        finally:
            process.kill()
            process.wait()

    def _lists_plan_as_recent(self) -> bool:
        settings = self._home / "settings.ini"
        return settings.exists() and self._plan.name.encode() in settings.read_bytes()


def _expect(holds: object, what: str) -> None:
    if not holds:
        raise SystemExit(f"Expected {what}.")


def main() -> None:
    steps = ["verify", "evaluate", "optimise", "run", "formats", "lots", "report", "window"]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program", type=Path, help="the seqgui command")
    parser.add_argument("--windowed", type=Path, help="the program for the window, if it is another")
    parser.add_argument("--only", nargs="+", choices=steps, default=steps)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder, desktop.display_held_open():
        trial = Trial(options.program.absolute(), Path(folder))
        for step in options.only:
            if step == "window":
                trial.window((options.windowed or options.program).absolute())
            else:
                getattr(trial, step)()
            print(f"{step}: ok", flush=True)


if __name__ == "__main__":
    main()
