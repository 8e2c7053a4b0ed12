"""The choice of a period."""

from datetime import date

from PySide6.QtCore import QDate, Signal
from PySide6.QtWidgets import QDateEdit, QWidget

from seqgui.presentation.dates import Period, usual_periods
from seqgui.widgets.fields import Choice
from seqgui.widgets.layouts import boxed, row
from seqgui.widgets.text import Text

_OTHER = "Other dates"


class PeriodChoice(QWidget):
    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.choice = Choice({name: name for name in (*usual_periods(date.today()), _OTHER)})
        self.choice.setAccessibleName("Period")
        self.choice.chosen.connect(self._take_choice)
        today = QDate.currentDate()
        self.first, self.last = QDateEdit(today.addYears(-1)), QDateEdit(today)
        for field, name in ((self.first, "First day"), (self.last, "Last day")):
            field.setAccessibleName(name)
            field.setDisplayFormat("yyyy-MM-dd")
            field.setCalendarPopup(True)
            field.dateChanged.connect(self.changed)
        self._dates = boxed(row(self.first, Text("to"), self.last))
        self._dates.hide()
        self.setLayout(row(self.choice, self._dates))

    @property
    def period(self) -> Period:
        if self.choice.key != _OTHER:
            return usual_periods(date.today())[self.choice.key]
        days = (field.date() for field in (self.first, self.last))
        return Period(*sorted(date(day.year(), day.month(), day.day()) for day in days))

    def reset(self) -> None:
        self.choice.setCurrentIndex(0)
        self._dates.hide()

    def _take_choice(self) -> None:
        self._dates.setVisible(self.choice.key == _OTHER)
        self.changed.emit()
