"""One try at reading a source with the answers so far. It runs in a worker."""

from dataclasses import dataclass, replace

from engine import InputError, design
from engine.families import inspector_for
from engine.importing import Account, Answers, Expected, Question, Table
from engine.importing.importer import Imported, expected_by, import_entries, rows_are_groups
from engine.importing.memory import Source, load_table, recall
from engine.records.run import Run
from engine.spec import Spec
from engine.support.progress import Progress, part
from seqgui.tabs.importing.answering import with_event


@dataclass(frozen=True)
class Request:
    source: Source
    run: Run
    """The run in hand."""
    plan: Spec
    """The plan as it stands, under which new runs begin."""
    runs: tuple[Run, ...]
    answers: Answers | None = None
    """None at first, when the runs may remember some."""
    table: Table | None = None

    @property
    def spec(self) -> Spec:
        return self.plan if self.answers and self.answers.lot else self.run.spec


@dataclass(frozen=True)
class Attempt:
    request: Request
    answers: Answers
    account: Account | None = None
    imported: Imported | None = None
    fault: InputError | None = None
    is_remembered: bool = False

    @property
    def expected(self) -> Expected:
        spec = self.request.spec
        may_be_grouped = self.account and spec.model.recording.total_names
        return expected_by(
            spec, bool(may_be_grouped and self.account and rows_are_groups(self.account.table, self.answers))
        )


def attempt(request: Request, progress: Progress) -> Attempt:
    answers, table, remembered = request.answers or Answers(), request.table, None
    try:
        if request.answers is None:
            table, remembered = recall(request.source, request.run.spec, request.runs, part(progress, 0, 0.6))
        table = table or load_table(request.source, answers, part(progress, 0, 0.6))
    except InputError as fault:
        return Attempt(replace(request, answers=answers), answers, fault=fault)
    read = _read(replace(request, answers=remembered or answers, table=table), table, part(progress, 0.6, 1))
    return replace(read, is_remembered=remembered is not None)


def _read(request: Request, table: Table, progress: Progress) -> Attempt:
    answers, account = request.answers or Answers(), Account(table, shows_labels=True)
    try:
        if "" in answers.columns:
            raise Question("Choose the other columns too.", "columns", ())
        imported = import_entries(inspector_for(design(request.spec)), account, answers, request.run, progress)
    except InputError as fault:
        if isinstance(fault, Question) and fault.suggestion:
            # The dialog says in a sentence what the suggestion comes to, with a switch beside it.
            suggested = with_event(answers, len(account.results), fault.position or 0, fault.suggestion)
            return _read(replace(request, answers=suggested), table, progress)
        return Attempt(request, answers, account, fault=fault)
    return Attempt(request, answers, account, imported)
