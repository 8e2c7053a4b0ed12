"""From a table to the entries of one run, or of a run for each lot."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from engine.importing.memory import layout_digest, worth_remembering
from engine.importing.reading.account import Account
from engine.importing.reading.expected import Expected
from engine.importing.reading.observations import read_observations
from engine.importing.reading.part_details import details_of
from engine.importing.reading.result import Reading
from engine.importing.tables import column_names
from engine.importing.tables.cells import name_key
from engine.importing.tables.phrases import quoted
from engine.importing.tables.table import Table
from engine.inspection.entries import Entries
from engine.inspection.inspector import Inspector
from engine.inspection.plausibility import implausible_values
from engine.records.answers import NO_COLUMN, Answers
from engine.records.export import SIZE_COLUMN
from engine.records.provenance import Provenance
from engine.records.run import Run
from engine.spec import Spec
from engine.support.errors import InputError
from engine.support.progress import Progress, part, silent
from engine.support.text import counted


@dataclass(frozen=True)
class ImportedLot:
    name: str
    """Empty if the table names no lot."""
    entries: Entries
    provenance: Provenance
    row_numbers: Sequence[int]


@dataclass(frozen=True)
class Imported:
    """One lot, unless `Answers.lot` asks for a run for each."""

    lots: tuple[ImportedLot, ...]
    reading: Reading

    @property
    def warnings(self) -> list[str]:
        return list(dict.fromkeys(warning for lot in self.lots for warning in lot.provenance.warnings))


def rows_are_groups(table: Table, answers: Answers) -> bool:
    """Our own exports say so by their column of group sizes."""
    return answers.counts or (answers.sizes or (SIZE_COLUMN if SIZE_COLUMN in table.names else NO_COLUMN)) != NO_COLUMN


def expected_by(spec: Spec, grouped: bool, after: int = 0) -> Expected:
    recording = spec.model.recording
    names = tuple(map(spec.worded, recording.total_names if grouped else recording.names))
    # Plain "yes" and "no" are left to the reader, which asks about a column such as "Passed".
    no, yes = (((spec.worded(word),) if "{" in word else ()) for word in recording.words)
    common = Expected(
        "count",
        (len(names),),
        names,
        event_names=yes or names,
        has_good_items=bool(yes),
        may_be_grouped=bool(recording.total_names),
    )
    if not grouped:
        return replace(
            common,
            kind=recording.kind,
            count=tuple(range(len(names) - recording.optional, len(names) + 1)),
            event_labels=yes,
            other_labels=no,
            typical=spec.working_model.typical(spec.hypotheses.null),
            is_difference=bool(recording.optional),
            expects_pairs=not spec.working_model.typical(spec.hypotheses.null),
        )
    if not names:
        raise InputError("This plan takes measurements one by one, so rows cannot be counts of groups.")
    sizes = np.diff(spec.looks[spec.looks > after], prepend=after)
    return replace(common, usual_size=int(sizes[0]) if len(set(sizes[:-1].tolist() or sizes.tolist())) == 1 else None)


def import_entries(
    inspector: Inspector, account: Account, answers: Answers, run: Run | None = None, progress: Progress = silent
) -> Imported:
    """The entries go on from those of `run`, unless each lot is to be a run of its own."""
    spec = inspector.spec
    run = run if run and not answers.lot else Run.begin(spec)
    grouped = rows_are_groups(account.table, answers)
    if grouped and answers.several == "across":
        answers = replace(answers, counts=True)
    reading = read_observations(
        account, expected_by(spec, grouped, run.entries.observed), answers, part(progress, 0, 0.9)
    )
    if grouped and reading.sizes is None:
        size = counted(int(spec.looks_after(run.entries.observed, 1)[0]) - run.entries.observed, spec.model.unit)
        account.remarks.append(
            f"No column gives the sizes, so each row is one of the plan's groups: the first has {size}."
        )
    remembered = Provenance(layout_digest(spec, account.table, answers), worth_remembering(answers, reading))
    details = [details_of(reading.parts, account, role) for role in ("identifier", "time", "comment")]
    lots = []
    for name, chosen in _by_lot(reading).items():
        rows = reading.rows[chosen].tolist()
        numbers = [reading.parts.row_numbers[row] for row in rows]
        if reading.sizes is not None:
            entries = Entries(reading.sizes[chosen], reading.values[chosen])
        elif grouped:
            entries = Entries.groups(spec, reading.values[chosen], run.entries.observed)
        else:
            entries = Entries.singles(spec, reading.values[chosen])
        entries.check(spec, run.entries.observed, numbers)
        inspector.check_order(entries, run.entries, numbers)
        lot = f"Lot {quoted(name)}: " if answers.lot else ""
        warnings = [*account.warnings, *(lot + each for each in implausible_values(spec, entries, numbers))]
        if name and run.lot and name_key(name) != name_key(run.lot):
            warnings.append(f"The table is of lot {quoted(name)}, but this run is of lot {quoted(run.lot)}.")
        identifiers, times, comments = (tuple(map(texts.__getitem__, rows)) if texts else () for texts in details)
        provenance = replace(
            remembered, warnings=tuple(warnings), identifiers=identifiers, times=times, comments=comments
        )
        lots.append(ImportedLot(name, entries, provenance, numbers))
    progress(1.0)
    return Imported(tuple(lots), reading)


def _by_lot(reading: Reading) -> dict[str, list[int] | slice]:
    """The observations of each lot."""
    parts, account = reading.parts, reading.account
    if (column := account.column_of("lot")) is None:
        named = (parts.filled_down(index) for index, name in enumerate(parts.names) if column_names.names_lots(name))
        return {next((cells[0] for cells in named if len(set(cells)) == 1), ""): slice(None)}
    cells, spellings, found = parts.filled_down(column), dict[str, str](), defaultdict(list)
    for index, row in enumerate(reading.rows.tolist()):
        found[spellings.setdefault(name_key(cells[row]), cells[row])].append(index)
    return dict(found)
