"""The other reading of a rate that may have been typed as a fraction."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QWidget

from engine.support.text import percent
from seqgui.widgets.fields import NumberField
from seqgui.widgets.layouts import button, row
from seqgui.widgets.numbers import local
from seqgui.widgets.text import Text


class FractionOffer(QWidget):
    """Shows while its field holds a typed number under 1: "Read as 0.05 %", and a button for 5 %."""

    def __init__(self, field: NumberField) -> None:
        super().__init__()
        self._field = field
        self.reading = Text(tone="muted")
        self.other = button("", field.take_as_fraction, "Takes what you typed as a fraction of 1.")
        # Tab must lead on to the next field, or what is typed next would be lost.
        self.other.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setLayout(row(None, self.reading, self.other))
        field.fraction_changed.connect(self.refresh)
        self.hide()

    def refresh(self) -> None:
        fraction = self._field.possible_fraction
        if fraction is not None:
            self.reading.setText(local(f"Read as {percent(fraction / 100)}."))
            self.other.setText(local(f"I meant {percent(fraction)}"))
        self.setVisible(fraction is not None and not self._field.isHidden())
