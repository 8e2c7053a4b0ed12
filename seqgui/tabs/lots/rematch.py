"""The offer to match the plan again."""

from PySide6.QtWidgets import QWidget

from engine import design
from engine.records.adopting import matched_again
from engine.records.plan_file import PlanFile
from engine.studies.equivalence import equivalence
from engine.support.progress import Progress, part
from seqgui.presentation import rematch_wording
from seqgui.presentation.rematch_wording import RematchOffer
from seqgui.state.document import Document
from seqgui.widgets import dialogs
from seqgui.widgets.layouts import button, row
from seqgui.widgets.numbers import local
from seqgui.widgets.text import Text


class Rematch(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self._offer: RematchOffer | None = None
        self.message = Text(wrap=True)
        self.button = button("", self._match, "Shows what that would save, and asks before it changes anything.")
        self.setLayout(row((self.message, 1), self.button))
        self.hide()

    def show_offer(self, offer: RematchOffer | None) -> None:
        self._offer = offer
        self.setVisible(offer is not None)
        if offer:
            self.message.say(local(offer.text), "" if offer.is_due else "muted")
            self.button.setText(offer.button)

    def _match(self) -> None:
        self._document.about_to_read.emit()
        plan_file, offer = self._document.plan_file, self._offer
        if offer is None:
            return
        if not (found := dialogs.attempt(self, "Matching the plan", lambda token: _proposal(plan_file, offer, token))):
            return
        matched, question = found
        if dialogs.ask(self, local(question), "Start a new revision", declined="Keep the plan", cautious=True):
            self._document.set_locked(False)
            self._document.start_from(matched, "match the plan again")


def _proposal(plan_file: PlanFile, offer: RematchOffer, progress: Progress) -> tuple[PlanFile, str]:
    matched = matched_again(plan_file, offer.rate, part(progress, 0, 0.9))
    assert matched.present is not None
    in_use, new = (equivalence(matched.present, design(each.spec)) for each in (plan_file, matched))
    return matched, rematch_wording.question(offer.lots, in_use, new, plan_file.scheme is not None)
