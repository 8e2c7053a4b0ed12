"""The lots as a table that can be searched, filtered and sorted. A cell is worded only when it is shown."""

import math
import re
from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from engine.records.history import History, LotRow
from engine.support.progress import checkpoint
from engine.support.text import plain, rounded
from seqgui.presentation import lot_wording
from seqgui.presentation.run_wording import clock

NUMBER, VERDICT, REMARK = "No.", "Verdict", "Remark"
EVERY, RESUBMITTED = "Every verdict", "Resubmitted"

_DIGITS = re.compile("[0-9]+")
_SAMPLED = 50
_LONGEST_NUMBER = 20  # digits in a lot's name, as in the longest GS1 batch number


@dataclass(frozen=True)
class Column:
    """`is_words`: the text is not ours to put into the locale's numbers. With no `key` it sorts by its text."""

    heading: str
    text: Callable[[LotRow], str]
    key: Callable[[LotRow], Any] | None
    is_words: bool = False


@dataclass(frozen=True)
class LotTable:
    """For each row, `_kinds` has the filters that it passes, and `_words` what a search looks through.
    `_ranks` has each column's order, so that sorting costs the window no more than filtering does.
    `widest` has each column's longest text."""

    rows: list[LotRow]
    columns: list[Column]
    widest: list[str]
    _kinds: list[tuple[str, ...]]
    _words: list[str]
    _ranks: dict[str, list[int]]

    @classmethod
    def of(cls, found: History) -> "LotTable":
        rows, shown, ranks, widest = found.rows, _columns(found), {}, []
        for column in shown:
            checkpoint()
            texts = list(map(column.text, rows)) if column.is_words else []
            keys = list(map(column.key, rows)) if column.key else list(map(str.casefold, texts))
            ranks[column.heading] = order = sorted(range(len(rows)), key=keys.__getitem__)
            # Wording every number would take long, and the greatest are about the longest.
            widest.append(max(texts or [column.text(rows[place]) for place in order[-_SAMPLED:]], key=len, default=""))
        return cls(rows, shown, widest, list(map(_kinds, rows)), list(map(_words, rows)), ranks)

    @property
    def kinds(self) -> list[str]:
        """The filters that some lot passes: verdicts first."""
        distinct = set(self._kinds)
        verdicts = sorted({kinds[0] for kinds in distinct})
        return [EVERY, *verdicts, *sorted({kind for kinds in distinct for kind in kinds[1:]})]

    def listed(self, search: str, kind: str, heading: str, descending: bool) -> list[LotRow]:
        places = self._ranks[heading][:: -1 if descending else 1]
        if kind != EVERY:
            places = [place for place in places if kind in self._kinds[place]]
        for word in search.casefold().split():
            places = [place for place in places if word in self._words[place]]
        return [self.rows[place] for place in places]


def _kinds(row: LotRow) -> tuple[str, ...]:
    severity = [f"On {row.run.severity}"] if row.run.severity else []
    return lot_wording.verdict_text(row), *[RESUBMITTED] * row.run.resubmitted, *severity


def _words(row: LotRow) -> str:
    """A renamed lot is also found by its earlier names, which may be on paper, and any lot by its parts."""
    checkpoint()
    run = row.run
    texts = [run.lot, run.inspector, run.notes, run.began[:10], lot_wording.remark(row)]
    for event in run.packed_log:
        texts += [event.amendment.was] if event.amendment else []
        texts += [*event.provenance.identifiers, *event.provenance.defects] if event.provenance else []
    return "\n".join(texts).casefold()


def number(found: History, row: LotRow) -> int:
    """Its place in the whole file, as `seqgui report --run` counts."""
    return found.plan_file.place_after(row.run.id) + 1


def name(row: LotRow) -> str:
    return f"{row.run.lot} (resubmitted)".lstrip() if row.run.resubmitted else row.run.lot


def tone(row: LotRow) -> str:
    return row.verdict.decision if row.verdict and row.status != "void" else "muted"


def remark(row: LotRow) -> str:
    run = row.run
    renamed = f"It began as “{run.as_begun('lot')}”." if run.as_begun("lot") not in ("", run.lot) else ""
    return " ".join(filter(None, (lot_wording.remark(row), renamed, run.notes)))


def details(row: LotRow) -> str:
    run = row.run
    state = lot_wording.given(run.spec, run.verdict) if run.verdict else lot_wording.verdict_text(row)
    sentences = remark(row) if run.void else f"{state}. {remark(row)}"
    return " ".join(f"{run.lot or 'No name'}, {clock(run.began)[:-3]}: {sentences}".split())


def result_heading(found: History) -> str:
    """What is counted or averaged in each lot, if all lots record the same."""
    specs = {id(row.run.spec): row.run.spec for row in found.rows}.values()
    recordings = ((spec, spec.model.recording) for spec in specs)
    headings = {
        ("Mean difference" if recording.optional and _is_paired(found) else f"Mean {spec.worded(recording.names[0])}")
        if recording.kind == "number"
        else spec.worded(recording.total_names[0])
        for spec, recording in recordings
    }
    return headings.pop() if len(headings) == 1 else "Count or mean"


def _is_paired(found: History) -> bool:
    return any(row.run.spec.model.recording.optional and row.run.entries.values[:, -1].any() for row in found.rows)


def result(row: LotRow) -> float | None:
    """Its count of defectives or defects, or its mean."""
    return row.observed if row.events is None else row.events


def result_text(row: LotRow) -> str:
    value = result(row)
    return "" if value is None else plain(value, 6) if row.events is None else rounded(value)


def _numeric(
    heading: str, value: Callable[[LotRow], float | None], text: Callable[[LotRow], str] | None = None
) -> Column:
    def whole(row: LotRow) -> str:
        return "" if (found := value(row)) is None else rounded(found)

    return Column(heading, text or whole, lambda row: -math.inf if (found := value(row)) is None else found)


def _worded(heading: str, text: Callable[[LotRow], str]) -> Column:
    return Column(heading, text, None, is_words=True)


def _began(row: LotRow) -> datetime:
    return datetime.fromisoformat(row.run.began).replace(tzinfo=None)


def _in_natural_order(row: LotRow) -> str:
    """L9 comes before L10."""
    return _DIGITS.sub(lambda digits: digits[0].zfill(_LONGEST_NUMBER), row.run.lot.casefold())


def _columns(found: History) -> list[Column]:
    """Only those in which some lot has something to tell."""
    runs, plan_file = [row.run for row in found.rows], found.plan_file
    units = {run.spec.model.unit for run in runs}
    columns = [
        _numeric(NUMBER, lambda row: number(found, row)),
        Column("Lot", name, _in_natural_order, is_words=True),
        Column("Date", lambda row: str(_began(row).date()), _began, is_words=True),
        _worded(VERDICT, lot_wording.verdict_text),
    ]
    if any(run.severity for run in runs):
        columns.append(_worded("Severity", lambda row: (row.run.severity or "").capitalize()))
    columns.append(_numeric(f"{units.pop().capitalize()}s" if len(units) == 1 else "Sample", lambda row: row.n))
    if (heading := result_heading(found)) in (*(each.heading for each in columns), *_LATER_HEADINGS):
        heading = f"“{heading}”"
    columns.append(_numeric(heading, result, result_text))
    if any(run.lot_size for run in runs):
        columns.append(_numeric("Lot size", lambda row: row.run.lot_size))
    if any(run.inspector for run in runs):
        columns.append(_worded("Inspector", lambda row: row.run.inspector))
    if len({plan_file.revision_of(run.spec) for run in runs}) > 1:
        columns.append(_numeric("Revision", lambda row: plan_file.revision_of(row.run.spec)))
    return [*columns, _worded(REMARK, remark)]


_LATER_HEADINGS = "Lot size", "Inspector", "Revision", REMARK
