"""A plan's own limits, in the most compact form in which they can be applied."""

import itertools

from engine.counts.plan import CountPlan
from engine.counts.scorecard import own_score
from engine.plan import Plan
from engine.rules.score import ScoreRegion
from engine.spec import Spec
from engine.support.text import counted, plain, rounded
from seqgui.documents.blocks import Block, Paragraph, Table
from seqgui.documents.score_form import score_blocks
from seqgui.presentation.limits import limit_table
from seqgui.presentation.terms import terms
from seqgui.presentation.zones import Zones, zones_of

_MOST_ROWS_TO_FILL = 1_500  # About ten pages; beyond them, equal rows are merged and the blanks left out.
# To stay on two pages, a sheet for specification limits gives up its columns for sums, and then those for values.
_MOST_ROWS_WITH_SUMS, _MOST_ROWS_WITH_VALUES = 55, 100
_SHORT_TABLE = 0.5  # Equal rows of a rate's table are merged where that leaves at most this share of them.
_NUMBERS_IN_A_ROW = 20  # Of the list on which items are crossed off: as many as the page's width holds.
_MOST_TO_CROSS_OFF = 300  # More would not leave the sheet on one page.


def limit_blocks(plan: Plan, to_fill: bool) -> list[Block]:
    """With `to_fill`, there is room to write each result down."""
    spec = plan.spec
    if not spec.working_model.margin_names:
        return _by_trial(plan, to_fill)
    plan = CountPlan.of(plan).uncurtailed
    if plan.model.estimates_order:
        return _by_untied_pairs(plan, to_fill)
    score = own_score(plan)
    if score:
        return score_blocks(spec, score, to_fill)
    edits = [Paragraph("At the last trial, the edits listed above come first.")] * bool(spec.edits)
    return edits + (
        score_blocks(spec, ScoreRegion.of(plan.region), False) if spec.rule.keeps_score else _on_log_ratio(plan)
    )


def _units(spec: Spec) -> str:
    return f"{spec.model.unit.capitalize()}s so far"


def _how_often(spec: Spec) -> str:
    return f"After each {spec.model.unit}" if spec.group == 1 else f"After every {spec.group} {spec.model.unit}s"


def _when(spec: Spec) -> str:
    unit = spec.model.unit
    return f"After each {unit}" if spec.stopping_trials.size == spec.max_n else f"At each number of {unit}s listed"


def _merged(rows: list[list[str]]) -> list[list[str]]:
    """Joins neighbouring rows that differ only in their first cell."""
    runs = (list(run) for _, run in itertools.groupby(rows, key=lambda row: row[1:]))
    return [[run[0][0] if len(run) == 1 else f"{run[0][0]}–{run[-1][0]}", *run[0][1:]] for run in runs]


def _filled_in(title: str, headings: list[str], rows: list[list[str]], blanks: list[str]) -> Table:
    return Table(
        title, [headings[0], *blanks, *headings[1:]], [[row[0], *[""] * len(blanks), *row[1:]] for row in rows]
    )


def _by_trial(plan: Plan, to_fill: bool) -> list[Block]:
    spec, table = plan.spec, limit_table(plan, plan.spec.max_n)
    rows = [[table.text(row, column) for column in range(len(table.headings))] for row in range(table.rows)]
    headings, statistic = [_units(spec), *table.headings[1:]], spec.working_model.statistic(spec.hypotheses.null)
    text = f"x: {terms(plan).x}{f'. {statistic.by_hand}' if statistic.by_hand else ' so far.'}"
    if statistic.decimals is not None:
        # Else an x could fall between the two limits of the last row.
        text += " Round x to as many decimals as the limits have."
    advice = Paragraph(
        f"{text} {_when(spec)}, compare x with that row. Stop at the first decision that fits; if none does, go on."
    )
    # A merged row would seem to hold between the looks too.
    short = _merged(rows) if len(rows) == spec.max_n else rows
    is_rate = not statistic.by_hand
    if not to_fill or len(rows) > _MOST_ROWS_TO_FILL:
        return [advice, Table("Limits", headings, short)]
    if is_rate and len(short) <= _SHORT_TABLE * len(rows):
        return [advice, Table("Limits", headings, short), *_to_cross_off(spec)]
    recording = spec.model.recording
    results = ["Result"] if is_rate else recording.names[: len(recording.names) - recording.optional]
    if spec.model.specification and len(rows) > _MOST_ROWS_WITH_VALUES:
        return [advice, Table("Limits", headings, rows)]
    sums = () if spec.model.specification and len(rows) > _MOST_ROWS_WITH_SUMS else statistic.columns
    return [advice, _filled_in("Limits", headings, rows, [*map(spec.worded, [*results, *sums]), "x"])]


def _to_cross_off(spec: Spec) -> list[Block]:
    if spec.max_n > _MOST_TO_CROSS_OFF:
        return []
    numbers = [rounded(n) for n in range(1, spec.max_n + 1)] + [""] * (-spec.max_n % _NUMBERS_IN_A_ROW)
    rows = [numbers[start : start + _NUMBERS_IN_A_ROW] for start in range(0, len(numbers), _NUMBERS_IN_A_ROW)]
    rings = "if it is" if spec.model.recording.kind == "yes-no" else "once for each of its"
    text = f"Cross off each {spec.model.unit}'s number, and ring it {rings} “{spec.label('event')}”. x is the number of rings."
    return [Paragraph(text, keep_with_next=True), Table("Tally", [""] * _NUMBERS_IN_A_ROW, rows)]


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
        rows = _zone_rows(zones_of(plan, int(spec.looks[-2])))
        with_blanks = to_fill and len(rows) <= _MOST_ROWS_TO_FILL
        blocks.append(
            _filled_in("Limits", headings, rows, ["x"]) if with_blanks else Table("Limits", headings, _merged(rows))
        )
    last_table = Table("Last trial", headings, _merged(_zone_rows(last)))
    return [*blocks, Paragraph(f"At pair {spec.max_n:,}:", strong=True), last_table]


def _on_log_ratio(plan: CountPlan) -> list[Block]:
    """This defines the plan for the file. It is no form to follow by hand."""
    spec = plan.spec
    text = (
        f"{_how_often(spec)}, the program compares the log likelihood ratio L with these limits. The Limits tab gives "
        "them as counts. The inspection sheet has a rule of its own, which can be followed with a pencil."
    )
    blocks: list[Block] = [Paragraph(text)]
    for side in spec.hypotheses.alternatives:
        if limits := plan.region.by_trial(side, spec.max_n):
            rows = [[rounded(n), *(plain(each[n - 1], 9) for each in limits)] for n in spec.looks.tolist()]
            headings = [_units(spec), f"Against “{spec.label(side)}”: L up to", "For it: L from"]
            blocks.append(Table(f"Limits, {side}", headings, _merged(rows)))
    return blocks
