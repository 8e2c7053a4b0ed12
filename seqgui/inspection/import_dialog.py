"""Shows how a file or the clipboard is read, and asks what cannot be told from it."""

from dataclasses import dataclass, replace
from pathlib import Path

from PySide6.QtWidgets import QDialog, QDialogButtonBox, QFormLayout, QWidget

from engine import InputError
from engine.data import NO_EVENT, Question, Table, read_table, table_from_text
from engine.inspection.entries import Entries
from engine.inspection.transfer import Imported, expected, has_group_sizes, import_entries
from engine.progress import part
from engine.spec import Spec
from seqgui.jobs import Jobs, Token
from seqgui.widgets.activity import Activity
from seqgui.widgets.fields import Choice
from seqgui.widgets.layouts import check_box, column, row
from seqgui.widgets.tables import TextTable
from seqgui.widgets.text import Text, shortened

_LAYOUT_TOPICS = {
    "sheet": "Sheet",
    "encoding": "Character set",
    "delimiter": "Separator",
    "header": "First row holds names",
}
_TOPICS = _LAYOUT_TOPICS | {"decimal": "Decimal mark", "empty": "An empty cell means"}
_UNCHOSEN = {"": "Choose…"}


@dataclass(frozen=True)
class _Request:
    """Empty strings stand for what the user has not settled."""

    source: Path | str
    spec: Spec
    after: int
    answers: dict[str, str]
    columns: tuple[str, ...] = ()
    events: tuple[str, ...] = ()
    counts: bool = False
    table: Table | None = None


@dataclass(frozen=True)
class _Attempt:
    table: Table | None
    imported: Imported | None = None
    fault: InputError | None = None


class ImportDialog(QDialog):
    def __init__(self, parent: QWidget, source: Path | str, spec: Spec, after: int) -> None:
        super().__init__(parent)
        self.setWindowTitle(f"Import {source.name}" if isinstance(source, Path) else "Import from the clipboard")
        self.entries: Entries | None = None
        self.jobs = Jobs(self)
        self._request = _Request(source, spec, after, {})
        recording = spec.model.recording

        self._form = QFormLayout()
        self.answers = {topic: Choice(narrow=True) for topic in _TOPICS}
        for topic, choice in self.answers.items():
            self._add(_TOPICS[topic], choice)
            choice.chosen.connect(lambda topic=topic: self._answer(topic))
        self.counts = check_box("Each row holds the counts of one group", self._choose_counts)
        self._form.addRow(self.counts)
        self._form.setRowVisible(self.counts, bool(recording.total_names) and spec.looks.size < spec.max_n)
        self.columns = [Choice(narrow=True) for _ in range(recording.width)]
        self.events = [Choice(narrow=True) for _ in self.columns]
        for chosen_column, event in zip(self.columns, self.events, strict=True):
            self._add("", chosen_column)
            self._add("", event)
            chosen_column.chosen.connect(self._choose_columns)
            event.chosen.connect(self._choose_events)

        self.message, self.explanation = Text(wrap=True, bold=True), Text(wrap=True)
        self.preview = TextTable("Preview")
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        self.confirm = buttons.button(QDialogButtonBox.StandardButton.Ok)
        activity = Activity(self.jobs, self.reject)
        left = column(self._form, self.explanation, None)
        self.setLayout(
            column(
                self.message,
                (row((left, 2), (self.preview, 3), spacing=12), 1),
                row(activity, None, buttons),
                margin=10,
            )
        )
        self.resize(940, 520)
        self._read()

    def _add(self, caption: str, choice: Choice) -> None:
        self._form.addRow(Text(caption), choice)
        self._form.setRowVisible(choice, False)

    def _offer(self, choice: Choice, caption: str, options: dict[str, str], current: str) -> None:
        choice.offer(options if current in options else _UNCHOSEN | options, current)
        label = self._form.labelForField(choice)
        assert isinstance(label, Text)
        label.setText(caption)
        choice.setAccessibleName(caption)
        self._form.setRowVisible(choice, True)

    def _answer(self, topic: str) -> None:
        answers = self._request.answers | {topic: self.answers[topic].key}
        self._request = replace(self._request, answers=answers)
        if topic in _LAYOUT_TOPICS:
            self._request = replace(self._request, table=None)
        if topic in ("sheet", "delimiter"):
            self._request = replace(self._request, columns=(), events=())
        self._read()

    def _choose_counts(self, counts: bool) -> None:
        self._request = replace(self._request, counts=counts, columns=(), events=())
        self._read()

    def _choose_columns(self) -> None:
        chosen = tuple(each.key for each in self.columns if self._form.isRowVisible(each))
        self._request = replace(self._request, columns=chosen, events=())
        self._read()

    def _choose_events(self) -> None:
        events = tuple(each.key if self._form.isRowVisible(each) else "" for each in self.events)
        self._request = replace(self._request, events=events)
        self._read()

    def _read(self) -> None:
        request, self.entries = self._request, None
        self.confirm.setEnabled(False)
        self.message.say("Reading…", "muted")
        self.jobs.start("import", lambda token: _attempt(request, token), self._show, "Reading")

    def _show(self, attempt: _Attempt) -> None:
        self._request = replace(self._request, table=attempt.table)
        imported, fault = attempt.imported, attempt.fault
        table = imported.reading.table if imported else attempt.table
        self.entries = imported.entries if imported else None
        self.confirm.setEnabled(imported is not None)
        if imported:
            count = len(imported.entries)
            self.message.say(
                f"{count:,} {'entry is' if count == 1 else 'entries are'} ready. Check how they were read, then press OK.",
                "met",
            )
        else:
            self.message.say(str(fault), "" if isinstance(fault, Question) else "missed")
        lines = [
            *(each.text for each in (imported.reading.explanations if imported else ())),
            *(table.notes if table else ()),
        ]
        self.explanation.setText("\n".join(lines))
        if table:
            self._offer_layout(table)
            self._offer_columns(table, imported)
            self._show_table(table, imported)
        else:
            self.preview.show_rows([], [])
        if isinstance(fault, Question):
            self._ask(fault)

    def _offer_layout(self, table: Table) -> None:
        if len(table.sheets) > 1:
            self._offer(
                self.answers["sheet"], _TOPICS["sheet"], {name: name for name in table.sheets}, table.sheet or ""
            )
        self._offer(
            self.answers["header"], _TOPICS["header"], {"yes": "yes", "no": "no"}, "yes" if table.has_header else "no"
        )

    def _offer_columns(self, table: Table, imported: Imported | None) -> None:
        request = self._request
        wanted = expected(request.spec, request.counts or has_group_sizes(table))
        options = {_column_key(index): shortened(name, 40) for index, name in enumerate(table.names)}
        chosen = [_column_key(index) for index in imported.reading.columns] if imported else list(request.columns)
        for index, (choice, event) in enumerate(zip(self.columns, self.events, strict=True)):
            self._form.setRowVisible(choice, False)
            if imported or not request.events:
                self._form.setRowVisible(event, False)
            if index < len(wanted.names):
                optional = {"": "(none)"} if index >= min(wanted.count) else {}
                self._offer(
                    choice,
                    f"Column for “{shortened(wanted.names[index], 24)}”",
                    optional | options,
                    [*chosen, *[""] * (index + 1)][index],
                )
            if imported and wanted.kind == "yes-no" and index < len(chosen):
                labels = imported.reading.explanations[index].labels
                self._offer_event(
                    index,
                    [each.label for each in labels],
                    next((each.label for each in labels if each.is_event), NO_EVENT),
                )

    def _offer_event(self, index: int, labels: list[str], current: str) -> None:
        spec = self._request.spec
        options = {label: label for label in labels} | (
            {NO_EVENT: NO_EVENT} if len(labels) == 1 or current == NO_EVENT else {}
        )
        self._offer(
            self.events[index],
            f"    Label for “{shortened(spec.worded(spec.model.recording.words[1]), 20)}”",
            options,
            current,
        )

    def _ask(self, question: Question) -> None:
        if question.topic == "event":
            self._offer_event(question.position or 0, list(question.choices), "")
        elif question.topic != "columns":
            self._offer(
                self.answers[question.topic], _TOPICS[question.topic], {each: each for each in question.choices}, ""
            )

    def _show_table(self, table: Table, imported: Imported | None) -> None:
        spec, rows = self._request.spec, len(table.row_numbers)
        read = imported.entries if imported and len(imported.entries) == rows else None

        def text(line: int, place: int) -> str:
            if place == 1:
                return read.describe(spec, line) if read else ""
            return str(table.columns[place - 2][line] if place else table.row_numbers[line])

        self.preview.content.show(rows, ["Row", "Read as", *table.names], text)
        self.preview.fit_columns()

    def done(self, result: int) -> None:
        self.jobs.shut_down()
        super().done(result)


def _column_key(index: int) -> str:
    return str(index + 1)


def _attempt(request: _Request, token: Token) -> _Attempt:
    table, answers = request.table, {topic: answer or None for topic, answer in request.answers.items()}
    try:
        if table is None:
            layout = {topic: answers.get(topic) for topic in _LAYOUT_TOPICS}
            if isinstance(request.source, Path):
                table = read_table(request.source, **layout, progress=part(token, 0, 0.7))
            else:
                table = table_from_text(
                    request.source, delimiter=layout["delimiter"], header=layout["header"], progress=part(token, 0, 0.7)
                )
        columns = [int(each) for each in request.columns if each]
        if columns and not all(request.columns[: min(expected(request.spec, request.counts).count)]):
            raise Question("Choose the other columns too.", "columns", ())
        events = [each or None for each in request.events[: len(columns) or len(request.spec.model.recording.names)]]
        imported = import_entries(
            request.spec,
            table,
            counts=request.counts,
            columns=columns or None,
            events=events if any(events) else None,
            decimal=answers.get("decimal"),
            empty=answers.get("empty"),
            after=request.after,
            progress=part(token, 0.7, 1),
        )
    except InputError as fault:
        return _Attempt(table, fault=fault)
    return _Attempt(table, imported)
