"""The part of a sheet on which a 2×2 test is followed by its score."""

from engine.rules.score import ScoreRegion
from engine.spec import Spec
from engine.support.text import Shown, rounded
from seqgui.documents.blocks import Block, Paragraph, Table
from seqgui.presentation import scores

_STOP = "Stop at the first decision that fits, from the left. If none fits, go on."


def score_blocks(spec: Spec, region: ScoreRegion, to_fill: bool) -> list[Block]:
    """A sum of points that is checked after every item is kept as it runs. Any other score is worked out from tallies."""
    is_running = not spec.model.unknown_rates and len(region.looks) == spec.max_n
    blocks, blanks = _running(spec, region) if is_running else _from_tallies(spec, region, to_fill)
    blanks = [*blanks, *scores.distinct_scores(region)] * to_fill
    order = scores.decision_order(region)
    rows = [
        [rounded(n), *[""] * len(blanks), *(scores.condition(spec.model, region, look, name) for name in order)]
        for look, n in enumerate(region.looks)
    ]
    headings = [f"{spec.model.unit.capitalize()}s so far", *blanks, *map(spec.label, order)]
    return [*blocks, Table("Limits", headings, rows)]


def _running(spec: Spec, region: ScoreRegion) -> tuple[list[Block], list[str]]:
    named = scores.distinct_scores(region)
    rows = [
        [
            spec.worded(cell),
            *(Shown(f"{'+' * (each[i] > 0)}{scores.signed(each[i])}", each[i]) for each in named.values()),
        ]
        for i, cell in enumerate(spec.model.table_cells)
    ]
    kept = "the score" if len(named) == 1 else "the scores S and T"
    text = f"Start {kept} at 0. After each item, add its points, and compare {kept} with that row. {_STOP}"
    headings = ["Points"] if len(named) == 1 else [f"Points for {name}" for name in named]
    return [Paragraph(text), Table("Points", ["Item", *headings], rows)], ["Result"]


def _from_tallies(spec: Spec, region: ScoreRegion, to_fill: bool) -> tuple[list[Block], list[str]]:
    model, unit = spec.model, spec.model.unit
    cells = [
        f"{letter}: {spec.worded(cell)}" for letter, cell in zip(scores.TALLY_LETTERS, model.table_cells, strict=True)
    ]
    formulas = [
        Paragraph(f"{name} = {scores.formula(model, weights)}", strong=True)
        for name, weights in scores.distinct_scores(region).items()
    ]
    if not to_fill:
        return [Paragraph(f"The counts so far are {'; '.join(cells)}. {_STOP}"), *formulas], []
    marks = "two marks for each pair, one for each of its items" if unit == "pair" else "one mark for each item"
    starts = (0, *region.looks[:-1])
    tally = [[f"{start + 1:,}–{end:,}", *[""] * len(cells)] for start, end in zip(starts, region.looks, strict=True)]
    blocks: list[Block] = [
        Paragraph(f"1. Fill one row of this tally: make {marks}."),
        Table("Tally", [f"{unit.capitalize()}s", *cells], tally, for_marks=True),
        Paragraph("2. Below, write the totals a, b, c and d of all the rows so far, and work out:"),
        *formulas,
        Paragraph(f"3. Compare with the limits in that row. {_STOP}"),
    ]
    # The page's width has room for the two products of one score only.
    [weights, *others] = scores.distinct_scores(region).values()
    products = [term for _, term in scores.summands(model, weights) if model.unknown_rates and not others]
    return blocks, [*scores.TALLY_LETTERS, *products]
