"""Under a scheme: the next lot's severity, why, and the engineer's word on it."""

from PySide6.QtWidgets import QCheckBox, QFrame

from engine import InputError
from engine.records.severity import Switching
from seqgui.presentation import severity_wording
from seqgui.presentation.run_wording import clock
from seqgui.presentation.severity_wording import Consent
from seqgui.state.document import Document
from seqgui.widgets import style
from seqgui.widgets.form_dialog import FormDialog
from seqgui.widgets.layouts import button, row
from seqgui.widgets.text import Text, shortened, tip

_TONES = {"tightened": "missed", "discontinued": "missed", "reduced": "met"}
_LONGEST_REASON = 160  # characters; the list of changes has the rest


class SeverityBar(QFrame):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self._consent: Consent | None = None
        self.setObjectName("card")
        self.setStyleSheet(style.CARD)
        self.headline, self.reason = Text(bold=True), Text(wrap=True)
        self.offer = button("", self._ask)
        self.setLayout(row(self.headline, (self.reason, 1), self.offer, margin=6, spacing=12))
        self.hide()

    def show_switching(self, found: Switching | None) -> None:
        self.setVisible(found is not None)
        if found is None:
            return
        self.headline.say(severity_wording.headline(found.state), _TONES.get(found.severity, ""))
        lines = [f"{clock(each.time)[:10]}: {shortened(each.reason, _LONGEST_REASON)}" for each in found.changes[-1:]]
        self.reason.setText("\n".join([*lines, severity_wording.outlook(found.state)]))
        self.reason.setToolTip(tip(found.reason))
        self._consent = severity_wording.consent(found.state)
        self.offer.setText(self._consent.offer if self._consent else "")
        self.offer.setVisible(self._consent is not None)

    def _ask(self) -> None:
        if (consent := self._consent) is None:
            return
        vouching = QCheckBox(consent.condition) if consent.condition else None

        def switch(by: str, reason: str) -> None:
            if vouching and not vouching.isChecked():
                vouching.setFocus()
                raise InputError(f"This needs your word: tick “{consent.condition}”, if that is so.")
            self._document.switch(consent.to, by, reason)

        fields = {"Responsible engineer": "", "Reason (optional)": ""}
        FormDialog(self, consent.answer, consent.question, fields, vouching).run(switch)
