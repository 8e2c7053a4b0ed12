"""The dialog's questions, each of which stays in view once it is answered."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QFormLayout, QWidget

from engine.importing import Account, Answers, Question
from engine.importing.reading.selection import column_answer
from engine.importing.tables.phrases import rows_phrase
from seqgui.tabs.importing import answering
from seqgui.tabs.importing.attempt import Attempt
from seqgui.widgets.fields import Choice
from seqgui.widgets.text import Text, shortened

_CAPTIONS = {
    "sheet": "Sheet",
    "encoding": "Character set",
    "delimiter": "Separator",
    "header": "First row holds names",
    "decimal": "Decimal mark",
    "empty": "An empty cell means",
    "sizes": "Group sizes",
    "hidden": "Hidden rows",
}
_UNCHOSEN = {"": "Choose…"}
_COUNTS = "counts"


class ImportForm(QWidget):
    """`changed` carries the new `Answers`. `choices` are by caption."""

    changed = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self._form = QFormLayout(self)
        self._form.setContentsMargins(0, 0, 0, 0)
        self.choices: dict[str, Choice] = {}
        self._effects: dict[str, Callable[[str], Answers]] = {}
        self._asked: dict[str, Question] = {}
        self._table_form = Answers()

    def show_attempt(self, attempt: Attempt) -> None:
        answers, account, question = attempt.answers, attempt.account, attempt.fault
        self._effects = {}
        if answers.form != self._table_form or answers == Answers():
            self._table_form = answers.form
            self._asked = {key: each for key, each in self._asked.items() if getattr(answers.form, each.topic, None)}
        if account:
            self._offer_table(attempt, account)
        if isinstance(question, Question) and question.topic != "columns":
            self._asked[_caption(question, attempt)] = question
        for caption, asked in self._asked.items():
            current = "" if asked is question else self.choices[caption].key
            if asked is question or asked.topic not in ("event", "skip"):
                effect = partial(answering.answered, answers, account, asked)
                self._offer(caption, answering.choices_for(asked), current, effect)
            if asked is question:
                self.choices[caption].setFocus()
        for caption, choice in self.choices.items():
            self._form.setRowVisible(choice, caption in self._effects)

    def _offer(self, caption: str, options: dict[str, str], current: str, effect: Callable[[str], Answers]) -> None:
        if caption not in self.choices:
            self.choices[caption] = choice = Choice(narrow=True)
            choice.setAccessibleName(caption)
            choice.chosen.connect(lambda: self.changed.emit(self._effects[caption](choice.key)) if choice.key else None)
            self._form.addRow(Text(caption), choice)
        self.choices[caption].offer(options if current in options else _UNCHOSEN | options, current)
        self._effects[caption] = effect

    def _offer_table(self, attempt: Attempt, account: Account) -> None:
        answers, table, expected = attempt.answers, account.table, attempt.expected
        if len(table.sheets) > 1:
            sheets = {name: name for name in table.sheets}
            self._offer("Sheet", sheets, table.sheet or "", partial(answering.with_answer, answers, "sheet"))
        if len(ways := _ways_to_read_a_row(attempt, account)) > 1:
            current = answers.several or (_COUNTS if answers.counts or answers.sizes not in (None, "none") else "one")
            self._offer("Each row is", ways, current, partial(_with_way, answers))
        if answers.several or len(table.columns) == 1:
            return
        options = {column_answer(table, index): shortened(name, 40) for index, name in enumerate(table.names)}
        chosen = [column_answer(table, index) for index in account.results] or list(answers.columns)
        least = min(expected.count)
        for position, name in enumerate(expected.names):

            def choose(key: str, position: int = position) -> Answers:
                if key not in options:
                    return answering.with_columns(answers, chosen[:position])
                return answering.with_result(answers, account, [*options].index(key), position, least)

            current = chosen[position] if position < len(chosen) else " " * (position >= least)
            optional = {" ": "(none)"} if position >= least else {}
            self._offer(f"Column for “{shortened(name, 24)}”", optional | options, current, choose)


def _ways_to_read_a_row(attempt: Attempt, account: Account) -> dict[str, str]:
    spec = attempt.request.spec
    recording, ways = spec.model.recording, {"one": f"One {spec.model.unit}"}
    if recording.total_names and (spec.looks.size < spec.max_n or len(account.table.columns) > 1):
        ways[_COUNTS] = "A group, with its counts"
    if len(recording.names) - recording.optional == 1 and len(account.table.columns) > 1:
        ways["across"] = f"Several {spec.model.unit}s, left to right"
        if recording.kind == "yes-no":
            ways["any"] = "Checks, of which any can fail the item"
    return ways


def _with_way(answers: Answers, way: str) -> Answers:
    answers = answering.with_answer(answering.with_answer(answers, "sizes", None), "counts", way == _COUNTS)
    return answering.with_answer(answers, "several", way if way in ("across", "any") else None)


def _caption(question: Question, attempt: Attempt) -> str:
    if question.topic == "skip":
        return shortened(rows_phrase(question.rows).capitalize(), 28)
    if question.topic == "event":
        event, account = shortened(attempt.expected.event(question.position or 0), 24), attempt.account
        if account and len(account.results) > 1 and question.column is not None:
            return f"“{event}” under “{shortened(account.table.names[question.column], 16)}”"
        return f"Label for “{event}”"
    if question.topic == "where" and attempt.account and question.column is not None:
        return f"Rows by “{shortened(attempt.account.table.names[question.column], 24)}”"
    return _CAPTIONS[question.topic]
