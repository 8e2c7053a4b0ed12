"""The 2×2 tests at real defect rates, against the released version.

Each command has a process of its own. Ratios are of processor time, which other work on the machine disturbs less.
"""

import json
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

import engine
from benchmarks.released import ROOT, SKIPPED, released_copy
from engine.records.storage import decode
from engine.spec import Spec
from engine.studies.figures import Figures, figures, fixed_figures
from engine.support.progress import watched

# Runs in either version: `seqgui evaluate --json`, with the design within it timed apart.
_EVALUATE = """
import contextlib, io, json, sys, time
began = time.process_time(), time.perf_counter()
from seqgui import cli
from seqgui.commands import evaluate

def since(start):
    return time.process_time() - start[0], time.perf_counter() - start[1]

def timed(spec, design=evaluate.design):
    start = time.process_time(), time.perf_counter()
    try:
        return design(spec)
    finally:
        found["design"] = since(start)

found, printed, evaluate.design = {}, io.StringIO(), timed
sys.argv = ["seqgui", "evaluate", sys.argv[1], "--json"]
with contextlib.redirect_stdout(printed), contextlib.suppress(SystemExit):
    cli.main()
found |= {"evaluate": since(began), "output": json.loads(printed.getvalue() or "null"), "megabytes": 0}
if sys.platform == "linux":
    import resource
    found["megabytes"] = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
print(json.dumps(found))
"""


def _request(model: dict[str, Any], side: str, value: Any, max_n: int, null: float = 1, tune: bool = True) -> Any:
    hypotheses = {"null": null, side: {"value": value, "alpha": 0.05, "beta": 0.1}}
    return {
        "format": 1,
        "model": model,
        "hypotheses": hypotheses,
        "rule": {"kind": "sprt", "tune": tune},
        "max_n": max_n,
    }


def _margins(row: float, column: float, kind: str = "unknown-margins") -> dict[str, Any]:
    return {"kind": kind, "row": row, "column": column}


def _pairs(baseline: float) -> dict[str, Any]:
    return {"kind": "two-proportions", "baseline": baseline}


_COMPARED = {
    "margins of 30 % and 20 %": _request(_margins(0.3, 0.2), "upper", 3, 489),
    "margins of 10 %": _request(_margins(0.1, 0.1), "upper", 5, 945),
    "2 % against 1 %": _request(_pairs(0.02), "lower", {"rate": 0.01}, 5000),
}
_RARE = {
    "margins of 2 %": _request(_margins(0.02, 0.02), "upper", 10, 100),
    "1 % against 0.5 %": _request(_pairs(0.01), "lower", {"rate": 0.005}, 100),
}
_LONG = {
    "known margins of 2 %": _request(_margins(0.02, 0.02, "known-margins"), "upper", 0.0012, 20_000, 0.0004, False),
    "0.4 % against 0.2 %": _request(_pairs(0.004), "lower", {"rate": 0.002}, 25_000, tune=False),
}


def _spec(request: Any) -> Spec:
    return decode(json.dumps(request).encode()).spec


def _evaluate(request: Any, source: Path, scratch: Path) -> Any:
    path = scratch / "request.seqplan"
    path.write_text(json.dumps(request), encoding="utf-8")
    return json.loads(subprocess.check_output([sys.executable, "-c", _EVALUATE, str(path)], cwd=source))


def _times(taken: list[float]) -> str:
    return f"{taken[0]:.1f} s ({taken[1]:.1f} s on the clock)"


def _worst(found: Any) -> str:
    [risks] = found["output"]["worst_case"]["risks"].values()
    return f"worst α′ {risks['alpha']:.5f} and β′ {risks['beta']:.5f}; {found['megabytes']:,.0f} MB"


def _against_released() -> Iterator[str]:
    with released_copy() as released:
        if released is None:
            yield SKIPPED
            return
        budget = 0.0
        for name, request in _COMPARED.items():
            theirs, ours = (_evaluate(request, source, released) for source in (released, ROOT))
            budget = budget or theirs["design"][0]
            for task in ("design", "evaluate"):
                ratio = theirs[task][0] / ours[task][0]
                yield f"{name}, {task}: {ratio:.1f} times faster (target 8): {_times(ours[task])} against {_times(theirs[task])}"
            points = zip(ours["output"]["points"], theirs["output"]["points"], strict=True)
            yield f"{name}: ASN {max(a['asn'] / b['asn'] for a, b in points) - 1:+.2%} (target +1 %); {_worst(ours)}"
        for name, request in _RARE.items():
            spec, started = _spec(request), time.process_time()
            size = fixed_figures(spec).suggested_max_n(spec)
            yield f"{name}: a largest sample of {size:,} is suggested in {time.process_time() - started:.1f} s"
            ours = _evaluate(request | {"max_n": size}, ROOT, released)
            yield (
                f"{name}, design: {ours['design'][0] / budget:.2f} of the released version's first (target 1): "
                f"{_times(ours['design'])}; evaluate {_times(ours['evaluate'])}; {_worst(ours)}"
            )
            refused = _evaluate(request | {"max_n": int(0.6 * (size or 0))}, ROOT, released)
            yield f"{name}, too short: refused in {refused['design'][0] / ours['design'][0]:.2f} of the design's time"


def _timed_figures(spec: Spec) -> str:
    started, shown = (time.process_time(), time.perf_counter()), list[list[float]]()

    def note(_: Figures) -> None:
        shown.append([time.process_time() - started[0], time.perf_counter() - started[1]])

    checks = [time.process_time()]
    with watched(lambda: checks.append(time.process_time())):
        note(figures(spec, preview=note))
        fixed_figures(spec)
    return (
        f"provisional figures in {_times(shown[0])}, exact ones in {_times(shown[-1])}; the fixed-size test in "
        f"{checks[-1] - started[0] - shown[-1][0]:.1f} s; a cancel waits at most {np.diff(checks).max():.2f} s"
    )


def _long() -> Iterator[str]:
    engine.design(replace(_spec(_LONG["known margins of 2 %"]), max_n=5)).risks()  # loads SciPy
    for name, request in _LONG.items():
        yield f"{name}, {request['max_n']:,} trials: {_timed_figures(_spec(request))}"


BENCHMARKS: dict[str, Callable[[], Iterator[str]]] = {"tables-released": _against_released, "tables-long": _long}
