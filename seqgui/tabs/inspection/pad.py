"""Where a result is entered: a button and a key for each outcome, or fields for numbers."""

import itertools

import numpy as np
from PySide6.QtCore import QEvent, QObject, Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QGridLayout, QSizePolicy, QWidget

from engine import InputError
from engine.inspection.entries import Entries
from engine.inspection.plausibility import typing_doubts
from engine.spec import Spec
from seqgui.tabs.inspection.outcome_button import OutcomeButton
from seqgui.tabs.inspection.query import Query
from seqgui.tabs.inspection.readings import looks_like_a_code, parse_readings
from seqgui.tabs.inspection.scanning import Scanning
from seqgui.widgets.fields import NumberField
from seqgui.widgets.layouts import boxed, button, column, row
from seqgui.widgets.text import Text, scaled, tip

_FIELDS_ACROSS = 4  # more would clip their captions
_BUTTON_SIZES = (5, 1.6), (3.4, 1.1)  # lines high and scale of type, for two outcomes and for four
_READING_SCALE = 1.8  # so that a gauge's reading can be checked at arm's length
_MOST_DOUBTS = 3  # more would push the log out of view


def _typed(field: NumberField) -> str:
    return field.text().strip("; ")


class Pad(QWidget):
    """`entered` carries `Entries`. The owner calls `taken` once they are recorded; until then the fields keep them.

    What looks like a slip, or like a scanned code, is queried. Keys and scans come by way of `scanning`.
    """

    entered = Signal(object)
    undo_asked = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self._spec: Spec | None = None
        self._before: Entries | None = None
        self._replaced_size = 0
        self._size_was_typed = False
        self._form: tuple[object, ...] = ()
        self._body = QWidget()
        self.buttons: list[OutcomeButton] = []
        self.fields: list[NumberField] = []
        self.size_field: NumberField | None = None
        self.query = Query()
        self.problem, self.confirm = self.query.message, self.query.buttons[0]
        self.scanning = Scanning(self.query, self)
        self.scanning.keyed.connect(self._enter_key)
        self.scanning.finished.connect(self.take_focus)
        self.scanning.reading_strayed.connect(self._query_stray_reading)
        self.serial = self.scanning.serial
        self.part_row = row(Text("Serial number", tone="muted"), (self.serial, 1))
        self._layout = column(self._body, self.part_row, self.query, spacing=4)
        self.setLayout(self._layout)

    def prepare(self, spec: Spec, before: Entries, replaced_size: int = 0) -> None:
        """For the entry that follows those `before`. A correction gives the size of the entry that it replaces."""
        if moved_on := (spec, before) != (self._spec, self._before):
            self.query.clear()
        self._spec, self._before, self._replaced_size, after = spec, before, replaced_size, before.observed
        form = spec.model.recording, dict(spec.labels)
        if form != self._form:
            self._form, was_typing = form, any(field.hasFocus() for field in self.fields)
            self._build(spec)
            if was_typing:
                self.fields[0].setFocus()
        if self.size_field and (moved_on or not self.size_field.text()):
            self.size_field.set_value(replaced_size or int(spec.looks_after(after, 1)[0]) - after)
        for each in self.buttons:
            each.setEnabled(replaced_size <= 1)

    def _build(self, spec: Spec) -> None:
        recording, outcomes, numbers = spec.model.recording, QGridLayout(), QGridLayout()
        self.buttons = []
        for index, (_, caption) in enumerate(recording.outcomes):
            made = OutcomeButton(spec.worded(caption), index, *_BUTTON_SIZES[len(recording.outcomes) > 2])
            made.clicked.connect(lambda _=False, key=str(index): self.scanning.click(key))
            outcomes.addWidget(made, *divmod(index, 2))
            self.buttons.append(made)
        self.scanning.offer_keys(len(self.buttons))

        grouped = bool(recording.total_names)
        names = [spec.worded(name) for name in recording.total_names or recording.names]
        self.fields = [
            NumberField("whole" if grouped else "number", optional=index >= len(names) - recording.optional)
            for index in range(len(names))
        ]
        self.size_field = NumberField("whole") if grouped else None
        places = list(zip(names, self.fields, strict=True))
        if self.size_field:
            prefix = "Or a group: " if self.buttons and len(names) == 1 else ""
            places.insert(0, (f"{prefix}{spec.model.unit}s".capitalize(), self.size_field))
        numbers.setVerticalSpacing(0)
        for index, (name, field) in enumerate(places):
            line, place = divmod(index, _FIELDS_ACROSS)
            caption_label = Text(name, tone="muted")
            caption_label.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
            numbers.addWidget(caption_label, 2 * line, place)
            numbers.addWidget(field, 2 * line + 1, place)
            field.setAccessibleName(name)
            field.setToolTip(tip(name))
            field.setPlaceholderText("optional" if field.optional else "")
            field.returnPressed.connect(self._next_or_enter)
            field.textEdited.connect(self.query.clear)
            field.installEventFilter(self)
            if not grouped and len(places) <= _FIELDS_ACROSS:
                field.setFont(scaled(field.font(), _READING_SCALE))
        if self.size_field and self.buttons:
            self.size_field.textEdited.connect(self._query_stray_key)
        if not grouped and not self._replaced_size:
            self.fields[0].setPlaceholderText("one, or several" if len(names) - recording.optional == 1 else "")
        self.add = button("Enter", self._enter_numbers)
        numbers.addWidget(self.add, 2 * ((len(places) - 1) // _FIELDS_ACROSS) + 1, _FIELDS_ACROSS)

        body = boxed(column(outcomes, numbers, spacing=4))
        self._layout.replaceWidget(self._body, body)
        self._body.hide()
        self._body.deleteLater()
        self._body = body
        body.show()
        for earlier, later in itertools.pairwise(
            (self, *(field for _, field in places), self.add, self.serial, *self.query.buttons)
        ):
            self.setTabOrder(earlier, later)

    def take_focus(self) -> None:
        (self if self.buttons and self._replaced_size <= 1 else self.fields[0]).setFocus()

    def taken(self) -> None:
        typed = any(each.hasFocus() for each in (*self.fields, self.add, *self.query.buttons))
        is_scanning = bool(self.serial.text()) and (typed or not self.buttons)
        self.clear()
        if is_scanning:
            # The next part will be scanned too, and its code must not land among the numbers.
            self.serial.setFocus()
        elif typed and self.size_field and self._size_was_typed:
            # The size goes back to the plan's own, so the next count must not be typed past it.
            self.size_field.setFocus()
            self.size_field.selectAll()
        elif typed:
            self.fields[0].setFocus()
        else:
            self.take_focus()

    @property
    def not_entered(self) -> str:
        typed = " ".join(field.text() for field in self.fields if field.isModified()).strip("; ")
        return typed or self.scanning.keys.unanswered

    def clear(self) -> None:
        for field in (*self.fields, self.serial):
            field.setText("")
        self.query.clear()

    def _discard(self) -> None:
        for field in self.fields:
            field.setText("")
        if self.size_field and self._spec and self._before is not None:
            self.size_field.setText("")
            self.prepare(self._spec, self._before, self._replaced_size)
        self.query.clear()
        self.take_focus()

    def _enter_key(self, key: str) -> None:
        if self._spec and self.buttons[int(key)].isEnabled():
            self.entered.emit(Entries.singles(self._spec, [self._spec.model.recording.outcomes[int(key)][0]]))

    def _next_or_enter(self) -> None:
        empty = [field for field in self.fields if not field.optional and not field.text().strip()]
        if empty and not empty[0].hasFocus():
            empty[0].setFocus()
        elif any(field.text().strip() for field in self.fields):  # some gauges end with two Enters
            self._enter_numbers()

    def _enter_numbers(self, confirmed: bool = False) -> None:
        spec, before = self._spec, self._before
        assert spec is not None
        assert before is not None
        code = self._possible_code(spec, before)
        as_serial = [("It is the serial number", lambda: self._move_to_serial(code))] if code else []
        discard = "Discard" + " (Esc)" * (not self._replaced_size), self._discard
        try:
            entries = self._typed_group(spec, self.size_field) if self.size_field else self._typed_readings(spec)
            entries.check(spec)
        except InputError as error:
            self.query.say(str(error), *as_serial, discard)
        else:
            doubts = [f"“{_typed(code)}” looks like a scanned code."] if code else typing_doubts(spec, before, entries)
            if confirmed or not doubts:
                self.entered.emit(entries)
                return
            anyway = "Enter anyway", lambda: self._enter_numbers(confirmed=True)
            self.query.say(" ".join(["Not entered yet.", *doubts[:_MOST_DOUBTS]]), anyway, *as_serial, discard)
        self._await_next_reading()

    def _await_next_reading(self) -> None:
        """A gauge may go on while a reading is queried. Its next one must neither replace that one nor run into it."""
        for field in self.fields:
            if field.hasFocus() and field.text() and not (self.size_field or self._replaced_size):
                field.setText(f"{_typed(field)}; ")
                field.setModified(True)

    def _possible_code(self, spec: Spec, before: Entries) -> NumberField | None:
        """The field that a scanner may have typed into. A second scan of the part in hand is one too."""
        usual = before.values[-1].tolist() if before else spec.model.typical(spec.hypotheses.null)
        typical = dict(zip(self.fields, usual, strict=False)) | (
            {self.size_field: spec.max_n} if self.size_field else {}
        )
        for field in filter(None, (self.size_field, *self.fields)):
            text = _typed(field)
            if (
                text
                and field.touched
                and (text == self.serial.text().strip() or looks_like_a_code(text, typical.get(field)))
            ):
                return field
        return None

    def _move_to_serial(self, field: NumberField | None) -> None:
        if field and self._spec and self._before is not None:
            code = _typed(field)
            field.setText("")
            self.prepare(self._spec, self._before, self._replaced_size)
            self.scanning.take_code(code)

    def _query_stray_reading(self, text: str) -> None:
        self.fields[0].setText(text)
        self.fields[0].setFocus()
        self._await_next_reading()
        self.query.say(
            f"Not entered yet. “{text}” looks like a reading, but no serial number was scanned for it.",
            ("Enter anyway", self._next_or_enter),
            ("It is the serial number", lambda: self._move_to_serial(self.fields[0])),
        )

    def _query_stray_key(self, size: str) -> None:
        if size.startswith("0") and not self._replaced_size:
            self.query.say("Not entered. The keys are going into the group's size: press Esc, then key the results.")

    def _typed_group(self, spec: Spec, size_field: NumberField) -> Entries:
        totals, size = [field.value() for field in self.fields], int(size_field.value())
        self._size_was_typed = size_field.touched
        if not 1 <= size <= spec.model.longest:
            raise InputError(f"A group must hold between 1 and {spec.model.longest:,} {spec.model.unit}s.")
        return Entries(np.array([size]), np.array([totals], dtype=float))

    def _typed_readings(self, spec: Spec) -> Entries:
        """Each field holds one reading for each item."""
        filled = [field for field in self.fields if field.text().strip() or not field.optional]
        # A reference for the difference of a pair says nothing of the size of its two values.
        is_paired = any(field.optional for field in filled)
        typical = dict(enumerate(() if is_paired else spec.model.typical(spec.hypotheses.null)))
        columns = [parse_readings(field.text(), typical.get(index)) for index, field in enumerate(filled)]
        counts = [len(each) for each in columns]
        if self._replaced_size and max(counts) > 1:
            raise InputError("A correction replaces one reading with one.")
        if len(set(counts)) > 1:
            found = " and ".join(map(str, counts))
            raise InputError(f"Each field needs one reading for each item, but they hold {found}.")
        return Entries.singles(spec, np.transpose(columns))

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """While a number's field has the focus, the buttons' keys type into it. In a dialog Esc stays its Cancel."""
        if self._replaced_size:
            return False
        if event.type() in (QEvent.Type.FocusIn, QEvent.Type.FocusOut):
            for each in self.buttons:
                each.set_keys_go_elsewhere(event.type() == QEvent.Type.FocusIn)
        is_escape = isinstance(event, QKeyEvent) and event.key() == Qt.Key.Key_Escape
        if is_pressed := is_escape and event.type() == QEvent.Type.KeyPress:
            dropped = self.size_field.text() if self.size_field and self.size_field.touched else ""
            self._discard()
            if dropped and self.buttons:  # it may have held a defective's key
                self.query.say(
                    f"“{dropped}” was in the group's size, and is not entered. If it was results, key them again."
                )
        return is_pressed

    def event(self, event: QEvent) -> bool:
        """Not `keyPressEvent`, which never sees the Tab with which some scanners end."""
        if not (isinstance(event, QKeyEvent) and event.type() == QEvent.Type.KeyPress and self.hasFocus()):
            return super().event(event)
        self.scanning.keys.catch_up(event)
        if self.serial.hasFocus():
            return self.serial.event(event)
        if event.key() == Qt.Key.Key_Backspace and not event.isAutoRepeat():
            self.scanning.keys.settle()
            if not self.scanning.keys.is_paused:
                self.undo_asked.emit()
            return True
        return self.scanning.keys.read(event) or super().event(event)
