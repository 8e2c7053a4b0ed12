"""The bench: one screen that asks for the lot, takes its results, and gives the verdict."""

from collections.abc import Callable, Sequence
from functools import partial

from PySide6.QtCore import QEvent, QObject, Qt, Signal
from PySide6.QtGui import QKeyEvent, QKeySequence, QShortcut, QShowEvent
from PySide6.QtWidgets import QApplication, QGridLayout, QLineEdit, QPushButton

from engine.inspection.entries import Entries
from engine.records.events import Event, keyed, now
from engine.records.run import Run
from seqgui.charts.pane import ChartPane
from seqgui.presentation import bench_wording, run_wording
from seqgui.state.analysis import Analysis
from seqgui.state.run_tracker import RunStatus, RunTracker
from seqgui.tabs.inspection.after_stop import AfterStop
from seqgui.tabs.inspection.amendments import Amendments
from seqgui.tabs.inspection.banner import Banner
from seqgui.tabs.inspection.bench import Bench
from seqgui.tabs.inspection.defect_kind import DefectKind
from seqgui.tabs.inspection.lot_header import LotHeader
from seqgui.tabs.inspection.pad import Pad
from seqgui.tabs.inspection.run_log import RunLog
from seqgui.tabs.inspection.transfer import Transfer
from seqgui.tabs.tab import Tab
from seqgui.widgets import dialogs
from seqgui.widgets.layouts import button, column, row
from seqgui.widgets.numbers import local
from seqgui.widgets.text import Text, shortened

_LONGEST_WARNING = 700  # characters: more would push the buttons out of view


class InspectionTab(Tab):
    title = "Inspection"
    help_page = "inspection"
    dims_when_stale = False
    record_asked = Signal()
    show_asked = Signal()

    def __init__(self, analysis: Analysis) -> None:
        document = analysis.document
        super().__init__(
            analysis, analysis.figures_changed, document.changed, document.lock_changed, document.state_changed
        )
        self.bench = bench = Bench(document, analysis.jobs, self)
        self._amendments, self._transfer = Amendments(document, bench, self), Transfer(document, bench, self)
        self.tracker = RunTracker(analysis.jobs, self)
        self._watched: Run | None = None
        bench.changed.connect(self._refresh_if_shown)
        self.tracker.changed.connect(self._show_status)
        analysis.freshness_changed.connect(lambda: self._show_status() if analysis.stopped else None)
        document.unfinished_inputs.append(self._unfinished_inputs)

        self.header, self.banner, self.chart = LotHeader(document, bench), Banner(), ChartPane("Run")
        self.readings = ChartPane("Readings")
        self.readings.hide()
        self.header.finished.connect(self.take_focus)
        self.severity, self.revision = Text(scale=1.2, wrap=True), Text(tone="missed", wrap=True)
        self.warnings = Text(tone="missed", wrap=True)
        self.pad, self.kind, self._records = Pad(), DefectKind(), RunLog()
        self._connect_pad()
        self.log, self.corrections = self._records.entries, self._records.corrections
        self.log.doubleClicked.connect(lambda index: self._command(partial(self._amendments.correct, index.row())))
        for table in (self.log, self.corrections):
            table.installEventFilter(self)
        self.findings = AfterStop(self.tracker)
        left = column(self.pad, self._commands(), (self._records, 1), spacing=4)
        right = column((row((self.chart, 1), (self.readings, 1)), 1), self.findings)
        top = self.header, self.severity, self.revision, self.banner, self.warnings
        self.setLayout(column(*top, (row((left, 1), (right, 1), spacing=10), 1), margin=6, spacing=4))
        QShortcut(QKeySequence("F2"), self, self.header.leave)
        QShortcut(QKeySequence("F3"), self, self._offer_kinds)
        pasting = QShortcut(QKeySequence.StandardKey.Paste, self, self.paste.click)
        pasting.setContext(Qt.ShortcutContext.WidgetWithChildrenShortcut)

    def _connect_pad(self) -> None:
        self.pad.entered.connect(self._add)
        self.pad.undo_asked.connect(self._back_space)
        self.pad.scanning.take_back_asked.connect(self._amendments.take_back_scan)
        self.header.about_to_leave.connect(self.pad.scanning.keys.settle)
        self.pad.scanning.scanned.connect(self._place_code)
        self.pad.part_row.addWidget(self.kind.caption)
        self.pad.part_row.addWidget(self.kind, 1)
        self.kind.given.connect(self._name_defect)
        self.kind.returnPressed.connect(self.take_focus)
        self.document.about_to_read.connect(self.kind.commit)
        self.document.opened.connect(self.pad.clear)

    def _commands(self) -> QGridLayout:
        grid, amendments, transfer = QGridLayout(), self._amendments, self._transfer
        grid.setSpacing(4)

        def add(text: str, action: Callable[[], object], explanation: str = "") -> QPushButton:
            made = button(text, partial(self._command, action), explanation)
            grid.addWidget(made, *divmod(grid.count(), 5))
            return made

        self.undo = add(
            "Undo entry", amendments.undo, "Takes back the last entry or import (Backspace). The log keeps it."
        )
        self.correct = add(
            "Correct…", self._correct, "Changes the selected entry, or else the last. The log keeps both."
        )
        self.import_file = add("Import…", transfer.import_file, "From CSV, text, a workbook or a Q-DAS file.")
        self.paste = add("Paste…", transfer.paste)
        self.export = add("Export…", self._export, "Writes this lot as CSV.")
        self.give_up = add("Give up", self._give_up_or_resume, "Ends the lot early, with no decision.")
        self.rename = add("Rename…", lambda: self.rename_lot(self.bench.run.id), "Corrects the lot's number.")
        self.void = add("Void…", lambda: self.void_lot(self.bench.run.id), "Strikes the lot out. It stays on record.")
        self.record = add("Print record…", self.record_asked.emit)
        return grid

    def _command(self, action: Callable[[], object]) -> None:
        """The focus returns to the results, or the next key or scan would go to a button."""
        action()
        self.take_focus()

    def open_lot(self, run_id: str) -> None:
        """Brings this tab to the front with that lot in hand, to be looked at or resumed."""
        self.document.about_to_read.emit()
        self.bench.open_lot(run_id)
        self.show_asked.emit()
        self.take_focus()

    def void_lot(self, run_id: str) -> None:
        if (run := self.document.run(run_id)) and not run.void:
            self._amendments.void(run)

    def rename_lot(self, run_id: str) -> None:
        if (run := self.document.run(run_id)) and not run.void:
            self._amendments.rename(run)

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self.take_focus()

    def take_focus(self) -> None:
        if self.bench.awaits_lot:
            self.header.take_focus()
        elif self.pad.isEnabled():
            self.pad.take_focus()
        else:
            self.header.next_lot.setFocus()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if not self._redirect(event):
            super().keyPressEvent(event)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        return isinstance(event, QKeyEvent) and event.type() == QEvent.Type.KeyPress and self._redirect(event)

    def _redirect(self, event: QKeyEvent) -> bool:
        """A click on the log or the chart must not leave keys, scans and readings with nowhere to go."""
        before = self.window().focusWidget()
        if not (event.text().strip() and event.text().isprintable()) or isinstance(before, QLineEdit):
            return False
        self.take_focus()
        target = self.window().focusWidget()
        return target is not None and target is not before and QApplication.sendEvent(target, event)

    def takes_undo(self) -> bool:
        """After an entry, Ctrl+Z is for that slip, and must not change the plan."""
        focused = self.window().focusWidget()
        if focused is None or not self.isAncestorOf(focused):
            return False
        if isinstance(focused, QLineEdit) and (focused.isModified() or focused not in self.pad.fields):
            focused.undo()
            return True
        self.pad.scanning.keys.settle()
        if is_for_entry := bool(self.bench.run.id) and (self.document.entry_came_last or self.document.is_locked):
            self._amendments.undo()
        return is_for_entry

    def in_hand(self) -> tuple[Run, float | None]:
        """The run that is shown, and the confidence level if the user has chosen one."""
        return self.bench.run, self.tracker.confidence

    def _unfinished_inputs(self) -> list[str]:
        run, names = self.bench.run, []
        if typed := self.pad.not_entered:
            names.append(f"“{shortened(typed, 40)}”, which is typed on the Inspection tab but not entered")
        if not run.id and (details := f"{run.lot} {run.notes}".strip()):
            names.append(f"the new run “{shortened(details, 40)}”, which has no entry yet")
        return names

    def _place_code(self, code: str) -> None:
        """A scan is the next part's serial number, unless it is a kind of defect, this lot's number, or the next lot's."""
        run, status = self.bench.run, self._status
        if not code or code == run.lot or self.kind.takes(code):
            self.pad.serial.clear()
        elif run.verdict or (status and status.sample.decision):
            self.header.leave(code)

    def _add(self, entries: Entries, again: bool = False) -> None:
        self.document.about_to_read.emit()
        run, serial, query = self.bench.run, self.pad.serial.text().strip(), self.pad.query
        earlier = (
            next((i for i in range(len(run.entries)) if run.part(i).identifier == serial), None) if serial else None
        )
        if serial and len(entries) > 1:
            query.say("A serial number belongs to one reading. Clear it, or enter the readings one by one.")
        elif earlier is not None and not again:
            doubt = f"Not entered yet. “{serial}” is entry {earlier + 1:,} already, and a part must not count twice."
            another = "It is another part", partial(self._command, partial(self._add, entries, again=True))
            query.say(doubt, another, ("Discard", partial(self._command, self.pad.clear)))
        elif objection := self._order_objection(run, entries):
            query.say(objection)
        elif self.bench.record(keyed(entries, serial)):
            self.pad.taken()

    def _order_objection(self, run: Run, entries: Entries) -> str:
        if run.spec.approved_region is None or not entries.spans_a_look(run.spec, run.entries.observed).any():
            return ""
        checked = dialogs.attempt(self, "Checking the group", self.tracker.order_check(run, entries))
        return "The check was cancelled, so the group was not entered." if checked is None else checked

    def _back_space(self) -> None:
        """After a scan it is for that scan, and not for the result of the part before."""
        (self.pad.serial.clear if self.pad.serial.text() else self._amendments.undo)()

    def _offer_kinds(self) -> None:
        self.pad.scanning.keys.settle()
        self.kind.offer()

    def _name_defect(self, index: int, kind: str) -> None:
        if self.kind.hasFocus():
            self.take_focus()
        self.bench.record(self.bench.run.describing_part(index, defect=kind))

    def _correct(self) -> None:
        selected = self._records.selected
        self._amendments.correct(len(self.bench.run.entries) - 1 if selected is None else selected)

    def _give_up_or_resume(self) -> None:
        self.bench.record(Event(now(), "resume" if self.bench.run.given_up else "give-up"))

    def _export(self) -> None:
        if status := self._status:
            self._transfer.export(len(status.sample.used))

    @property
    def _status(self) -> RunStatus | None:
        status = self.tracker.status
        return status if status and status.run is self.bench.run else None

    def refresh(self) -> None:
        bench, plan_file = self.bench, self.document.plan_file
        run, awaits, had_focus = bench.run, bench.awaits_lot, self.pad.isAncestorOf(self.window().focusWidget() or self)
        earlier, self._watched, left_behind = self._watched, run, ""
        if earlier and earlier.id not in ("", run.id):
            left_behind = self.pad.not_entered
            self.pad.clear()  # what was typed for one lot must not go into another
        bench.follow_switching()
        self.header.refresh()
        difference, tone = run_wording.plan_difference(plan_file, run)
        self.severity.say(local(bench_wording.severity(run, bench.switching)))
        self.revision.say(difference, tone)
        for label in (self.severity, self.revision):
            label.setVisible(bool(label.text()))
        self.pad.prepare(run.spec, run.entries)
        if left_behind:
            self.pad.query.say(
                f"“{shortened(left_behind, 40)}” was typed for the lot before, and has not been entered."
            )
        self.kind.follow(run, plan_file.runs)
        self._enable(run, awaits)
        if had_focus and not self.pad.isEnabled():
            self.take_focus()

        if awaits or earlier is None or earlier.id not in ("", run.id) or earlier.spec is not run.spec:
            self.banner.say("…")
            self.chart.show_chart(None)
            self.readings.show_chart(None)
            self._warn(run, ())
            self._records.empty()
            self.findings.hide()
        if awaits:
            lot, needs_size = shortened(run.lot, 40), plan_file.scheme is not None
            self.banner.say(*bench_wording.asking_for_lot(lot, needs_size, bench.switching, bench.last_lot))
        elif run.spec.approved_region is not None:
            self.tracker.watch(run)

    def _warn(self, run: Run, of_the_sample: Sequence[str]) -> None:
        cautions = bench_wording.cautions(self.document.plan_file, run, bool(self.document.path))
        warnings = [cautions, *self.bench.warnings, *map(local, of_the_sample), *run_wording.import_warnings(run)]
        self.warnings.setText(shortened("\n".join(filter(None, warnings)), _LONGEST_WARNING))
        self.warnings.setVisible(bool(self.warnings.text()))

    def _enable(self, run: Run, awaits: bool) -> None:
        is_closed = bool(run.given_up or run.void)
        self.pad.setEnabled(not (is_closed or awaits))
        for controls, enabled in (
            ((self.import_file, self.paste), not is_closed),
            ((self.undo, self.correct), run.entries and not is_closed),
            ((self.rename, self.void), run.id and not run.void),
            ((self.record, self.export), run.id),
            ((self.give_up,), not run.void and (run.given_up or (run.entries and not run.verdict))),
        ):
            for control in controls:
                control.setEnabled(bool(enabled))
        self.give_up.setText("Resume" if run.given_up else "Give up")

    def _show_status(self) -> None:
        if self.bench.awaits_lot:
            return
        if (status := self._status) is None:
            if self.tracker.refusal:
                run = self.bench.run
                given = f"Its verdict stands: {bench_wording.state(run)}." if run.verdict and not run.void else ""
                self.banner.say("This run cannot be followed", given, self.tracker.refusal, "missed")
            return
        run = status.run
        self.banner.say(*bench_wording.progress(run, status.sample, status.ways or []))
        self.chart.show_chart(status.chart)
        self.readings.setVisible(status.readings is not None)
        self.readings.show_chart(status.readings)
        self._warn(run, status.sample.warnings)
        self._records.show_status(status)
        self.findings.setVisible(bool(status.sample.decision) and not (run.given_up or run.void))
        self.findings.refresh(run.spec, status.sample, self.analysis.stopped)
