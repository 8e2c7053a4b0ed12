"""A form that explains a wrong value under its field."""

from PySide6.QtWidgets import QGridLayout, QWidget

from engine import InputError
from seqgui.widgets import numbers
from seqgui.widgets.fields import NumberField
from seqgui.widgets.fraction_offer import FractionOffer
from seqgui.widgets.text import Text, tip


class Form(QGridLayout):
    """Rows of a caption and a field, each with room for a message beneath."""

    def __init__(self, field_share: int = 47) -> None:
        super().__init__()
        self.setContentsMargins(0, 0, 0, 0)
        self.setVerticalSpacing(4)
        self.setColumnStretch(0, 100 - field_share)
        self.setColumnStretch(1, field_share)
        self._rows: dict[QWidget, tuple[Text, Text]] = {}
        self.offers: dict[QWidget, FractionOffer] = {}

    def add(self, field: QWidget, caption: str = "", explanation: str = "") -> None:
        label, message = Text(wrap=True), Text(tone="missed", wrap=True)
        at = self.rowCount()
        self.addWidget(label, at, 0)
        self.addWidget(field, at, 1)
        if isinstance(field, NumberField):
            self.offers[field] = FractionOffer(field)
            self.add_wide(self.offers[field])
        self.add_wide(message)
        message.hide()
        self._rows[field] = label, message
        self.describe(field, caption, explanation)

    def add_wide(self, widget: QWidget) -> None:
        self.addWidget(widget, self.rowCount(), 0, 1, 2)

    def describe(self, field: QWidget, caption: str, explanation: str = "") -> None:
        self._rows[field][0].setText(caption)
        field.setAccessibleName(caption)
        for widget in (field, self._rows[field][0]):
            widget.setToolTip(tip(explanation))

    def show_row(self, field: QWidget, shown: bool) -> None:
        field.setVisible(shown)
        self._rows[field][0].setVisible(shown)
        if field in self.offers:
            self.offers[field].refresh()

    def explain(self, error: InputError | None) -> Text | None:
        """Shows an error under the field that it names, and clears the others. Returns where it is shown."""
        shown = None
        for field, (_, message) in self._rows.items():
            at_fault = (
                error is not None and not shown and not field.isHidden() and getattr(field, "path", None) == error.field
            )
            message.setText(numbers.local(str(error)) if at_fault else "")
            message.setVisible(at_fault)
            shown = message if at_fault else shown
        return shown
