"""The inspection tab."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QKeySequence, QShortcut, QShowEvent
from PySide6.QtWidgets import QAbstractItemView, QGridLayout, QLineEdit, QTabWidget

from engine.inspection.entries import Entries
from engine.records.run import Run
from seqgui.charts.pane import ChartPane
from seqgui.presentation import run_wording
from seqgui.state.analysis import Analysis
from seqgui.state.run_tracker import RunStatus, RunTracker
from seqgui.tabs.inspection.after_stop import AfterStop
from seqgui.tabs.inspection.banner import Banner
from seqgui.tabs.inspection.bench import Bench
from seqgui.tabs.inspection.pad import Pad
from seqgui.tabs.tab import Tab
from seqgui.widgets import dialogs
from seqgui.widgets.fields import Choice, TextField
from seqgui.widgets.layouts import button, column, row
from seqgui.widgets.numbers import local
from seqgui.widgets.tables import TextTable
from seqgui.widgets.text import Text, shortened


class InspectionTab(Tab):
    title = "Inspection"
    help_page = "inspection"
    dims_when_stale = False
    record_asked = Signal()

    def __init__(self, analysis: Analysis) -> None:
        super().__init__(analysis, analysis.figures_changed, analysis.document.changed)
        self.bench = bench = Bench(self.document, self)
        self.tracker = RunTracker(analysis.jobs, self)
        bench.changed.connect(self._refresh_if_shown)
        self.tracker.changed.connect(self._show_status)
        analysis.freshness_changed.connect(lambda: self._show_status() if analysis.stopped else None)
        self._rows_shown = 0

        self.banner, self.pad, self.chart = Banner(), Pad(), ChartPane("Run")
        self.readings = ChartPane("Readings")
        self.readings.hide()
        self.runs = Choice(narrow=True)
        self.runs.setAccessibleName("Run")
        self.runs.chosen.connect(lambda: self._choose(int(self.runs.key) if self.runs.key else None))
        self.new_run = button(
            "Next lot", lambda: self._choose(None), "Starts a new run with the plan as it now stands."
        )
        self.record = button("Print record…", self.record_asked.emit)
        self.details = {name: TextField() for name in ("Lot", "Inspector", "Notes")}
        for name, field in self.details.items():
            field.setPlaceholderText(name)
            field.setAccessibleName(name)
            field.editingFinished.connect(self._describe)
            field.returnPressed.connect(self.pad.take_focus)
        self.document.about_to_read.connect(self._describe)
        self.document.unfinished_inputs.append(self._unfinished_inputs)
        self.revision, self.warnings = Text(tone="missed", wrap=True), Text(tone="missed", wrap=True)

        self.pad.entered.connect(self._add)
        self.pad.undo_asked.connect(bench.undo_entry)
        self.pad.scanning.take_back_asked.connect(bench.undo_entry)
        self.log, self.corrections = TextTable("Entries"), TextTable("Corrections")
        self.log.setSelectionMode(QAbstractItemView.SelectionMode.SingleSelection)
        self.log.doubleClicked.connect(lambda index: bench.correct(index.row()))
        self._records = QTabWidget(documentMode=True)
        self._records.addTab(self.log, "Entries")
        self._records.addTab(self.corrections, "Corrections")

        explanation = "Takes back the last entry or import (Backspace or Ctrl+Z). The log keeps it."
        self.undo = button("Undo entry", bench.undo_entry, explanation)
        self.correct = button(
            "Correct…", self._correct, "Changes the selected entry, or else the last. The log keeps both."
        )
        self.give_up = button("Give up", bench.give_up_or_resume, "Ends the run early, with no decision.")
        self.delete = button("Void…", bench.delete)
        self.import_file = button("Import…", bench.import_file, "From CSV, text, a workbook or a Q-DAS file.")
        self.paste = button("Paste…", bench.paste)
        self.export = button("Export…", self._export, "Writes this run as CSV.")
        on_this_tab = Qt.ShortcutContext.WidgetWithChildrenShortcut
        QShortcut(QKeySequence.StandardKey.Paste, self, self.paste.click, context=on_this_tab)
        commands = QGridLayout()
        commands.setSpacing(4)
        for index, each in enumerate(
            (self.undo, self.correct, self.give_up, self.import_file, self.paste, self.export)
        ):
            commands.addWidget(each, *divmod(index, 3))

        self.findings = AfterStop(self.tracker)
        head = row(
            (self.runs, 5), *zip(self.details.values(), (3, 3, 4), strict=True), self.new_run, self.record, self.delete
        )
        charts = row((self.chart, 1), (self.readings, 1))
        left, right = column(self.pad, commands, (self._records, 1)), column((charts, 1), self.findings)
        self.setLayout(
            column(
                head, self.revision, self.banner, self.warnings, (row((left, 4), (right, 5), spacing=10), 1), margin=6
            )
        )

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self.pad.take_focus()

    def take_focus(self) -> None:
        self.pad.take_focus()

    def takes_undo(self) -> bool:
        """After an entry, Ctrl+Z is for that slip, and must not change the plan."""
        focused = self.window().focusWidget()
        if focused is None or not self.isAncestorOf(focused):
            return False
        if isinstance(focused, QLineEdit) and (focused.isModified() or focused not in self.pad.fields):
            focused.undo()
        elif self.bench.index is None or not self.document.entry_came_last:
            return False
        else:
            self.bench.undo_entry()
        return True

    def in_hand(self) -> tuple[Run, float | None]:
        """The run that is shown, and the confidence level if the user has chosen one."""
        return self.bench.run, self.tracker.confidence

    def _choose(self, index: int | None) -> None:
        self._describe()
        self.bench.choose(index)
        (self.details["Lot"].setFocus if index is None else self.pad.take_focus)()

    def _describe(self) -> None:
        if any(field.isModified() for field in self.details.values()):
            typed = [field.text().strip() for field in self.details.values()]
            for field in self.details.values():
                field.setModified(False)
            self.bench.describe(*typed)

    def _unfinished_inputs(self) -> list[str]:
        run, names = self.bench.run, []
        if typed := " ".join(field.text() for field in self.pad.fields if field.isModified()).strip():
            names.append(f"“{shortened(typed, 40)}”, which is typed on the Inspection tab but not entered")
        if self.bench.index is None and (details := f"{run.lot} {run.notes}".strip()):
            names.append(f"the new run “{shortened(details, 40)}”, which has no entry yet")
        return names

    def _add(self, entries: Entries) -> None:
        self.document.about_to_read.emit()
        run, objection = self.bench.run, ""
        if run.spec.approved_region is not None and entries.spans_a_look(run.spec, run.entries.observed).any():
            checked = dialogs.attempt(self, "Checking the group", self.tracker.order_check(run, entries))
            objection = "The check was cancelled, so the group was not entered." if checked is None else checked
        if objection:
            self.pad.query.say(objection)
        elif self.bench.add(entries, self.pad.serial.text().strip()):
            self.pad.taken()

    def _correct(self) -> None:
        chosen = self.log.selectionModel().selectedIndexes()
        self.bench.correct(chosen[0].row() if chosen else len(self.bench.run.entries) - 1)

    def _export(self) -> None:
        if status := self._status:
            self.bench.export(len(status.sample.used))

    @property
    def _status(self) -> RunStatus | None:
        status = self.tracker.status
        return status if status and status.run is self.bench.run else None

    def refresh(self) -> None:
        run, index, plan_file = self.bench.run, self.bench.index, self.document.plan_file
        names = {
            str(
                place
            ): f"{shortened(each.lot, 24) or run_wording.clock(each.began)}, revision {plan_file.revision_of(each.spec)}"
            for place, each in enumerate(plan_file.runs)
        }
        self.runs.offer(names | {"": "New run"}, "" if index is None else str(index))
        for field, text in zip(self.details.values(), (run.lot, run.inspector, run.notes), strict=True):
            if not field.isModified():
                field.load(text)
        self.revision.say(*run_wording.plan_difference(plan_file, run))
        self.revision.setVisible(bool(self.revision.text()))
        self.pad.prepare(run.spec, run.entries)
        for control in (self.pad, self.import_file, self.paste):
            control.setEnabled(not run.given_up)
        for control in (self.undo, self.correct):
            control.setEnabled(bool(run.entries) and not run.given_up)
        for control in (self.new_run, self.record, self.delete, self.export):
            control.setEnabled(index is not None)
        self.give_up.setText("Resume" if run.given_up else "Give up")

        earlier = self.tracker.status
        if earlier is None or earlier.run.id != run.id or earlier.run.spec is not run.spec:
            self.banner.say("…", "")
            self.chart.show_chart(None)
            self.readings.show_chart(None)
            self._warn(run_wording.import_warnings(run))
            self.log.show_rows([], [])
            self.findings.hide()
        if run.spec.approved_region is not None:
            self.tracker.watch(run)

    def _warn(self, warnings: list[str]) -> None:
        self.warnings.setText(shortened("\n".join(warnings), 700))
        self.warnings.setVisible(bool(warnings))

    def _show_status(self) -> None:
        if (status := self._status) is None:
            if self.tracker.refusal:
                self.banner.say("This run cannot be followed", self.tracker.refusal, "missed")
            return
        run, used = status.run, len(status.sample.used)
        self.banner.show_status(status)
        self._warn([*map(local, status.sample.warnings), *run_wording.import_warnings(run)])
        self.chart.show_chart(status.chart)
        self.readings.setVisible(status.readings is not None)
        self.readings.show_chart(status.readings)
        self.give_up.setEnabled(run.given_up or (bool(run.entries) and not status.sample.decision))
        self.log.content.show(
            len(run.entries),
            run_wording.entry_headings(run),
            lambda line, place: local(run_wording.entry_row(run, line, used)[place]),
        )
        if len(run.entries) != self._rows_shown:
            self._rows_shown = len(run.entries)
            self.log.doItemsLayout()  # or the scroll bar still has the range of the shorter list
            self.log.scrollTo(
                self.log.content.index(min(used + 1, len(run.entries) - 1), 0),
                QAbstractItemView.ScrollHint.PositionAtBottom,
            )
        self.log.fit_columns()
        self.corrections.show_rows(run_wording.CORRECTION_HEADINGS[:2], status.corrections)
        self.corrections.wrap_last_column()
        self._records.setTabText(1, f"Corrections ({len(run.corrections)})")

        self.findings.setVisible(bool(status.sample.decision) and not run.given_up)
        self.findings.refresh(run.spec, status.sample, self.analysis.stopped)
