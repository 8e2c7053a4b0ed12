"""A plan's limits in the most compact form in which they can be applied by hand."""

import itertools
from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from engine import InputError
from engine.counts.likely_cells import LEFT_OUT, likely_cells
from engine.counts.plan import CountPlan
from engine.counts.scorecard import scorecard
from engine.hypotheses import Decision
from engine.plan import Plan
from engine.spec import Spec
from engine.support.progress import Progress
from engine.support.text import Shown, counted, percent, rounded
from seqgui.documents.blocks import Block, Paragraph, Table
from seqgui.presentation.limits import limit_table
from seqgui.presentation.terms import terms
from seqgui.presentation.zones import AT_LEAST, Zones, zones_of

_MOST_ROWS_TO_FILL = 1_500  # About ten pages; beyond them, equal rows are merged and the blanks left out.
_MOST_CELLS = 15_000  # Pairs of margins: about a hundred pages.
_MOST_LINES_IN_A_REPORT = 300  # More would bury the report.
_TALLY_ROWS = 66  # Fills the first page.


def limit_blocks(plan: Plan, to_fill: bool, progress: Progress) -> list[Block]:
    """With `to_fill`, there is room to write each result down."""
    if not plan.spec.working_model.margin_names:
        return _by_trial(plan, to_fill)
    blocks: list[Block] = []
    if plan.spec.curtail:
        blocks.append(Paragraph("By hand the test may run a little longer than in the program, to the same decision."))
    plan = CountPlan.of(plan).uncurtailed
    if plan.model.estimates_order:
        return blocks + _by_untied_pairs(plan, to_fill)
    return blocks + (_by_margins if plan.model.unknown_rates else _by_score)(plan, to_fill, progress)


def _units(spec: Spec) -> str:
    return f"{spec.model.unit.capitalize()}s so far"


def _when(spec: Spec) -> str:
    return (
        f"After each {spec.model.unit}"
        if spec.stopping_trials.size == spec.max_n
        else f"At each number of {spec.model.unit}s listed"
    )


def _how_often(spec: Spec) -> str:
    return f"After each {spec.model.unit}" if spec.group == 1 else f"After every {spec.group} {spec.model.unit}s"


def _span(first: str, last: str) -> str:
    return first if first == last else f"{first}–{last}"


def _merged(rows: list[list[str]]) -> list[list[str]]:
    """Joins neighbouring rows that differ only in their first cell."""
    runs = (list(run) for _, run in itertools.groupby(rows, key=lambda row: row[1:]))
    return [[_span(run[0][0], run[-1][0]), *run[0][1:]] for run in runs]


def _filled_in(title: str, headings: list[str], rows: list[list[str]], blanks: list[str], to_fill: bool) -> Table:
    if to_fill and len(rows) <= _MOST_ROWS_TO_FILL:
        return Table(
            title, [headings[0], *blanks, *headings[1:]], [[row[0], *[""] * len(blanks), *row[1:]] for row in rows]
        )
    return Table(title, headings, _merged(rows))


def _by_trial(plan: Plan, to_fill: bool) -> list[Block]:
    spec, table = plan.spec, limit_table(plan, plan.spec.max_n)
    rows = [[table.text(row, column) for column in range(len(table.headings))] for row in range(table.rows)]
    statistic = spec.working_model.statistic(spec.hypotheses.null)
    text = f"x: {terms(plan).x}{f'. {statistic.by_hand}' if statistic.by_hand else ' so far.'}"
    blanks = [spec.model.recording.names[0] if statistic.by_hand else "Result", *statistic.columns, "x"]
    advice = (
        f"{text} {_when(spec)}, compare x with that row. Stop at the first decision that fits; if none does, go on."
    )
    return [
        Paragraph(advice),
        _filled_in("Limits", [_units(spec), *table.headings[1:]], rows, list(map(spec.worded, blanks)), to_fill),
    ]


def _by_score(plan: CountPlan, to_fill: bool, progress: Progress) -> list[Block]:
    spec, scores = plan.spec, scorecard(plan, progress)
    names = {side: "Score" if len(scores) == 1 else f"{side.capitalize()} score" for side in scores}
    outcomes = [
        [spec.worded(cell), *(Shown(f"{each.points[i]:+d}", each.points[i]) for each in scores.values())]
        for i, cell in enumerate(spec.model.table_cells)
    ]
    if len(scores) == 1:
        [side] = scores
        rule = f"{_when(spec)}, compare the score with that row. Stop at the first decision that fits; if neither does, go on."
        headings = [spec.label("null"), spec.label(side)]
    else:
        rule = (
            f"{_when(spec)}, compare both scores with that row. Go on until each has either won or lost. Then decide "
            f"“{spec.label('upper')}” if the upper score has won, “{spec.label('lower')}” if the lower one has, "
            f"and else “{spec.label('null')}”."
        )
        headings = [f"{side.capitalize()} {word}" for side in scores for word in ("lost", "won")]
    rows = [
        [
            rounded(n),
            *(
                Shown(f"{sign} {limit[i]}", limit[i])
                for each in scores.values()
                for sign, limit in (("≤", each.accept), ("≥", each.reject))
            ),
        ]
        for i, n in enumerate(spec.looks.tolist())
    ]
    blocks: list[Block] = [
        Paragraph(f"Start at 0, and add the points of each item. {rule}"),
        Table("Points", ["Item", *(f"{name}: points" for name in names.values())], outcomes),
        _filled_in("Limits", [_units(spec), *headings], rows, ["Result", *names.values()], to_fill),
    ]
    named = terms(plan)
    for side, score in scores.items():
        if score.exceptions.size:
            listed = [
                [rounded(row), rounded(column), Shown(f"{AT_LEAST[side]} {limit}", limit)]
                for row, column, limit in score.exceptions.tolist()
            ]
            when = f"At item {spec.max_n:,} only: if the totals are listed here, ignore the {names[side].lower()}."
            blocks += [
                Paragraph(
                    f"{when} “{spec.label(side)}” then wins just when the count of items with both is as shown.",
                    strong=True,
                ),
                Table("Last trial", [named.row, named.column, named.x], listed),
            ]
    return blocks


def _zone_rows(zones: Zones) -> list[list[str]]:
    return [
        [rounded(place), *(zones.text(name, (place, 0)) for name in zones.ranges)] for place in range(len(zones.least))
    ]


def _by_untied_pairs(plan: CountPlan, to_fill: bool) -> list[Block]:
    spec, named = plan.spec, terms(plan)
    last = zones_of(plan, spec.max_n)
    headings = [named.row, *(spec.label(name) for name in last.ranges)]
    blocks: list[Block] = [
        Paragraph(
            f"A pair is untied when its two items differ. x: {named.x}. {_how_often(spec)}, compare x with the row for the "
            f"untied pairs so far. Stop at the first decision that fits. After {counted(spec.max_n, 'pair')} in all, "
            "tied ones too, use the last table."
        )
    ]
    if spec.looks.size > 1:
        blocks.append(_filled_in("Limits", headings, _zone_rows(zones_of(plan, int(spec.looks[-2]))), ["x"], to_fill))
    return [
        *blocks,
        Paragraph(f"At pair {spec.max_n:,}:", strong=True),
        Table("Last trial", headings, _merged(_zone_rows(last))),
    ]


def _by_margins(plan: CountPlan, to_fill: bool, progress: Progress) -> list[Block]:
    """A conditional L is no running score, but its limits change seldom while the margins stay the same."""
    spec, named, lattice = plan.spec, terms(plan), plan.model.lattice
    listed: dict[tuple[int, int], list[tuple[int, str]]] = defaultdict(list)
    order: list[Decision] = []
    for n, rows, columns in likely_cells(plan, progress):
        if not rows.size:
            continue
        window = np.ix_(np.arange(rows.min(), rows.max() + 1), np.arange(columns.min(), columns.max() + 1))
        zones = Zones.of(spec, plan.limits_in(n, *window), *lattice.support(n, *window))
        order = list(zones.ranges)
        for cell in zip(rows.tolist(), columns.tolist(), strict=True):
            place = cell[0] - window[0].item(0), cell[1] - window[1].item(0)
            listed[cell].append(
                (n, " | ".join(zones.text(name, place) for name in order).replace("≤ ", "≤").replace("≥ ", "≥"))
            )
        if len(listed) > _MOST_CELLS:
            raise InputError("This plan has too many different samples to be listed on paper. Run it in the program.")
    table = [
        [*map(rounded, cell[: lattice.margins]), ";  ".join(_limits_by_look(spec, listed[cell]))]
        for cell in sorted(listed)
    ]
    margins = [named.row, named.column][: lattice.margins]
    advice = (
        f"Keep these counts: {spec.model.unit}s so far; {'; '.join(margins)}; and x: {named.x}. "
        f"{_how_often(spec)}, find the line for the totals, "
        f"and in it the number of {spec.model.unit}s so far. It gives the x that decides, in this order: "
        f"{' | '.join(f'“{spec.label(name)}”' for name in order)}. With any other x, go on. At the assumed rates, fewer than "
        f"{percent(LEFT_OUT)} of runs reach totals that are not listed; enter such a run in the program."
    )
    blocks: list[Block] = [Paragraph(advice), Table("Limits", [*margins, f"{_units(spec)}: limits on x"], table)]
    if to_fill:
        tally = [[""] * (3 + len(margins))] * _TALLY_ROWS
        blocks.insert(1, Table("Tally", [_units(spec), "Result", *margins, "x"], tally))
    elif len(table) > _MOST_LINES_IN_A_REPORT:
        return [
            Paragraph(
                f"The limits on L, under Method, define the plan. On the inspection sheet they fill {len(table):,} lines."
            )
        ]
    return blocks


def _limits_by_look(spec: Spec, limits: list[tuple[int, str]]) -> Iterator[str]:
    """One entry for each run of consecutive looks with the same limits, such as "12–15: ≤3 | ≥7"."""
    places = np.searchsorted(spec.looks, [n for n, _ in limits]).tolist()
    for (_, text), run in itertools.groupby(
        enumerate(limits), key=lambda each: (places[each[0]] - each[0], each[1][1])
    ):
        trials = [str(n) for _, (n, _) in run]
        yield f"{_span(trials[0], trials[-1])}: {text}".replace(" ", "\N{NO-BREAK SPACE}")
