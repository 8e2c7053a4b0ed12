import csv
from pathlib import Path

import pytest

from engine import InputError
from engine.baselines import standard
from engine.schemes.scheme import Scheme


def rows(name):
    with (Path(__file__).parents[2] / "fixtures" / "standard" / name).open(encoding="utf-8") as stream:
        return list(csv.DictReader(stream))


def test_every_code_letter_at_both_ends_of_its_range():
    cells = rows("code-letters.csv")
    assert len(cells) == 105
    for cell in cells:
        for lot_size in (cell["lot_min"], cell["lot_max"] or 10**12):
            assert standard.code_letter(int(lot_size), cell["level"]) == cell["letter"], cell


def test_every_single_plan_and_every_arrow():
    cells = rows("single.csv")
    assert len(cells) == 1248
    for cell in cells:
        expected = standard.SinglePlan(cell["plan_letter"], *(int(cell[key]) for key in ("n", "ac", "re")))
        assert standard.single_plan(cell["letter"], float(cell["aql"]), cell["severity"]) == expected, cell
        assert standard.printed_aql(float(cell["aql"])) == cell["aql"]


@pytest.mark.parametrize(
    ("asked", "offer"),
    [
        ((3000, 0.5), "are 0.40 and 0.65"),
        ((3000, 0.0065), "is 0.010. An AQL is in percent: if you meant a fraction, enter 0.65"),
        ((3000, 15), "is 10. Higher ones are for defects"),
        ((3000, 2000, "II", True), "is 1000"),
        ((3000, -1), "is 0.010"),
        ((3000, float("nan")), "no AQL"),
        ((1, 0.65), "is 2"),
        ((3000, 0.65, "IV"), "is III"),
        ((3000, 0.65, "2"), "is II;"),
        ((3000, 0.65, "S-5"), "is S-4"),
        ((3000, 0.65, ""), "is II;"),
    ],
)
def test_what_the_standard_lacks_is_refused_with_the_nearest(asked, offer):
    with pytest.raises(InputError) as refusal:
        Scheme(*asked)
    assert offer in str(refusal.value)


def test_a_level_is_read_whatever_its_case_and_hyphen():
    assert [Scheme(50, 1, typed).level for typed in ("iii", "s3", " S 2")] == ["III", "S-3", "S-2"]
