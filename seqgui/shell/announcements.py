"""What the window says when the document changes otherwise than the user may expect."""

from engine.support.text import counted
from seqgui.shell.approval import ApprovalBar
from seqgui.shell.file_commands import FileCommands
from seqgui.state.document import Document
from seqgui.widgets.notice import Notice

_PLAN_LOCKED = "The plan is approved, so it has not been changed."
_PLAN_REPLACED = "The plan has been changed in another window or program. New lots follow the new plan."
_SCHEME_SET_ASIDE = "This plan is no longer the scheme's. It now serves every lot, with no tightened or reduced plan."


class Announcements(Notice):
    def __init__(self, document: Document, files: FileCommands, approval: ApprovalBar) -> None:
        super().__init__()
        self._document, self._files = document, files
        self._had_scheme, self._save_caveat = False, ""
        document.opened.connect(self._start_afresh)
        document.changed.connect(self._follow_document)
        document.lock_changed.connect(lambda: self.hide() if document.is_locked else None)
        document.edits_set_aside.connect(self._announce_set_aside)
        document.plan_replaced.connect(lambda: self.announce(_PLAN_REPLACED))
        document.change_refused.connect(
            lambda: self.announce(_PLAN_LOCKED, "Change the design…", approval.ask_to_revise)
        )
        files.saved.connect(self._announce_saved)
        files.autosave.held_up.connect(self._announce_held_up)

    def _start_afresh(self) -> None:
        self.hide()
        self._had_scheme = False

    def _follow_document(self) -> None:
        document = self._document
        if document.spec.edits:
            self.hide()
        had, self._had_scheme = self._had_scheme, document.scheme is not None
        if had and not self._had_scheme and document.present and document.present.standard:
            self.announce(_SCHEME_SET_ASIDE, "Go back", document.undo_stack.undo)
        elif self._had_scheme and self.message.text() == _SCHEME_SET_ASIDE:
            self.hide()

    def _announce_set_aside(self, count: int) -> None:
        text = f"The design has changed, so your edits to the final limits ({counted(count, 'limit')}) have been set aside."
        self.announce(text, "Go back", self._document.return_to_edits)

    def _announce_saved(self, caveat: str) -> None:
        if caveat:
            self.announce(caveat)
        elif self._save_caveat:
            self.hide()
        self._save_caveat = caveat

    def _announce_held_up(self, trouble: str) -> None:
        if trouble:
            self.announce(trouble, "Save…", self._files.save)
        else:
            self.hide()
