"""Shows how a file or the clipboard is read, and asks what cannot be told from it."""

from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QDialog, QDialogButtonBox, QFrame, QPushButton, QScrollArea, QWidget

from engine.importing import NO_EVENT, Answers, Explanation, Question
from engine.importing.importer import Imported
from engine.support.text import counted
from seqgui.state.jobs import Jobs
from seqgui.tabs.importing.answering import with_event
from seqgui.tabs.importing.attempt import Attempt, Request, attempt
from seqgui.tabs.importing.form import ImportForm
from seqgui.tabs.importing.sheet import Sheet
from seqgui.widgets.activity import Activity
from seqgui.widgets.layouts import boxed, button, column, row
from seqgui.widgets.text import Text

_MOST_WARNINGS = 5


class ImportDialog(QDialog):
    def __init__(self, parent: QWidget, request: Request) -> None:
        super().__init__(parent)
        source = request.source
        self.setWindowTitle(f"Import {source.name}" if isinstance(source, Path) else "Import from the clipboard")
        self.imported: Imported | None = None
        self.jobs = Jobs(self)
        self._request = request
        self.message, self.warnings = Text(wrap=True, bold=True), Text(wrap=True, tone="missed")
        self.notes = Text(wrap=True, tone="muted")
        self.form, self.sheet = ImportForm(), Sheet()
        self.form.changed.connect(self._change)
        self.sheet.changed.connect(self._change)
        self.sentences: list[tuple[Text, QPushButton]] = []
        self._sentences = column()
        self._switched: list[Answers] = []
        self.afresh = button("Start afresh", lambda: self._change(Answers()), "Forgets every answer for this file.")
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        self.confirm = buttons.button(QDialogButtonBox.StandardButton.Ok)
        side = QScrollArea(widgetResizable=True)
        side.setFrameShape(QFrame.Shape.NoFrame)
        side.setWidget(boxed(column(self.form, self._sentences, self.notes, None, spacing=10)))
        hint = Text(
            "Click a column's heading or a row's number, or press Space, to change how it is read. "
            "A wrong cell must be mended at its source.",
            tone="muted",
            wrap=True,
        )
        body = row((side, 2), (column((self.sheet, 1), hint), 3), spacing=12)
        foot = row(self.afresh, Activity(self.jobs, self.reject), None, buttons)
        self.setLayout(column(self.message, self.warnings, (body, 1), foot, margin=10))
        self.resize(1080, 600)
        self._read()

    def _change(self, answers: Answers) -> None:
        earlier = self._request.answers
        table = self._request.table if earlier and earlier.form == answers.form else None
        self._request = replace(self._request, answers=answers, table=table)
        self._read()

    def _read(self) -> None:
        request, self.imported = self._request, None
        self.confirm.setEnabled(False)
        self.message.say("Reading…", "muted")
        self.jobs.start("import", lambda token: attempt(request, token), self._show, "Reading")

    def _show(self, found: Attempt) -> None:
        self._request, self.imported = found.request, found.imported
        imported = found.imported
        self.confirm.setEnabled(imported is not None)
        self.afresh.setEnabled(found.answers != Answers())
        if imported:
            self.message.say(_ready(imported, found.is_remembered), "" if imported.warnings else "met")
        elif isinstance(found.fault, Question):
            self.message.say(_asking(found.fault), "")
        else:
            self.message.say(str(found.fault), "missed")
        warnings = imported.warnings if imported else []
        more = [f"And {len(warnings) - _MOST_WARNINGS:,} more."] * (len(warnings) > _MOST_WARNINGS)
        self.warnings.setText("\n".join([*(f"Warning: {each}" for each in warnings[:_MOST_WARNINGS]), *more]))
        self.warnings.setVisible(bool(warnings))
        self.notes.setText("\n".join(found.account.notes if found.account else ()))
        self._show_sentences(found, imported.reading.explanations if imported else ())
        self.sheet.show_attempt(found)
        self.form.show_attempt(found)
        if imported and found.is_remembered:
            self.confirm.setFocus()

    def _show_sentences(self, found: Attempt, explanations: tuple[Explanation, ...]) -> None:
        """How each column was read. Labels have a switch, since the file may mean them the other way round."""
        while len(self.sentences) < len(explanations):
            switch = button("Switch", partial(self._switch, len(self.sentences)))
            self.sentences.append((Text(wrap=True, bold=True), switch))
            self._sentences.addLayout(row((self.sentences[-1][0], 1), switch))
        results = found.account.results if found.account else ()
        self._switched = [
            with_event(
                found.answers,
                len(results),
                results.index(each.column),
                next((label.label for label in each.labels if not label.is_event), NO_EVENT),
            )
            for each in explanations
        ]
        for place, (text, switch) in enumerate(self.sentences):
            each = explanations[place] if place < len(explanations) else None
            text.say(each.text if each else "", "missed" if each and each.doubt else "")
            text.setVisible(each is not None)
            switch.setVisible(bool(each and each.labels))

    def _switch(self, place: int) -> None:
        self._change(self._switched[place])

    def done(self, result: int) -> None:
        self.jobs.shut_down()
        super().done(result)


def _asking(question: Question) -> str:
    ways = " or if ".join(question.other_ways.values())
    return f"{question} If {ways}, change “Each row is”." if ways else str(question)


def _ready(imported: Imported, is_remembered: bool) -> str:
    count, lots = sum(len(lot.entries) for lot in imported.lots), len(imported.lots)
    runs = f", as {counted(lots, 'run')}" * (lots > 1)
    advice = (
        "They were read with your answers for the last file like this."
        if is_remembered
        else "Check how they were read."
    )
    return f"{count:,} {'entry is' if count == 1 else 'entries are'} ready{runs}. {advice}"
