"""Plans for public inspection data, which is not part of the project. Tests skip where it is absent."""

from dataclasses import dataclass
from pathlib import Path

import pytest

from tests.effort import sample_of
from tests.plans import BINOMIAL, known, normal, tree, unknown

FOLDER = Path(__file__).resolve().parents[2] / "shared" / "data"
needed = pytest.mark.skipif(not FOLDER.is_dir(), reason="the public data is not beside the project")


@dataclass
class Case:
    file: str
    columns: list
    plan: dict
    decision: str
    n: int
    event: str = ""
    counts: bool = False


CASES = [
    Case("secom_labels.data", ["1"], tree(BINOMIAL, 0.05, 0.10, max_n=400), "upper", 41, event="1"),
    Case("secom_pass_fail.csv", ["night", "fail"], tree(known(0.5, 0.07), 0.035, 0.055, max_n=500), "null", 39),
    Case("secom_pass_fail.csv", ["night", "fail"], tree(unknown(0.5, 0.07), 1, 3, max_n=500), "null", 41),
    Case("orangejuice.csv", ["D"], tree(BINOMIAL, 0.15, 0.25, max_n=500, group=50), "upper", 100, counts=True),
    Case("pistonrings.csv", ["diameter"], tree(normal(0.01), 74.000, 74.005, max_n=60), "upper", 20),
]
each_case = pytest.mark.parametrize(
    "case",
    sample_of(CASES, lambda case: "margins" not in case.plan["model"]["kind"]),
    ids=[case.plan["model"]["kind"] for case in CASES],
)
