"""Approving the plan, and the deliberate step back to its design."""

from collections.abc import Callable

from PySide6.QtWidgets import QWidget

from engine import InputError
from engine.records.adopting import as_last_approved
from seqgui.presentation import approval_wording
from seqgui.state.analysis import Analysis
from seqgui.widgets import dialogs
from seqgui.widgets.form_dialog import FormDialog
from seqgui.widgets.layouts import button, row
from seqgui.widgets.numbers import local
from seqgui.widgets.text import Text, tip


class ApprovalBar(QWidget):
    def __init__(self, analysis: Analysis, save: Callable[[], object]) -> None:
        super().__init__()
        self.setProperty("help", "approval")
        self._analysis, self._document, self._save = analysis, analysis.document, save
        self.message = Text()
        self.approve = button("Approve…", self.ask_to_approve, "Signs the plan, and opens it for inspection.")
        self.revise = button("Change the design…", self.ask_to_revise)
        self.back = button("", self._go_back)
        self.setLayout(row((self.message, 1), self.back, self.approve, self.revise))
        document = self._document
        for signal in (document.changed, document.lock_changed, document.region_drawn, document.state_changed):
            signal.connect(self._refresh)
        analysis.figures_changed.connect(self._refresh)
        self._refresh()

    def _refresh(self) -> None:
        plan_file, is_locked, figures = self._document.plan_file, self._document.is_locked, self._analysis.figures
        self.message.setText(approval_wording.approval_line(plan_file, is_locked))
        self.message.setWordWrap(is_locked)
        self.message.setToolTip(tip(local(approval_wording.risks_line(figures))) if figures and is_locked else "")
        self.approve.setVisible(plan_file.approval is None and not is_locked)
        self.revise.setVisible(is_locked)
        self.back.setVisible(bool(plan_file.approvals) and not is_locked)
        self.back.setText("Back to inspection" if plan_file.approval else "Discard it…")

    def ask_to_approve(self) -> None:
        document, analysis = self._document, self._analysis
        document.about_to_read.emit()
        figures, plan_file = analysis.figures, document.plan_file
        if analysis.is_invalid or figures is None or not analysis.fresh:
            dialogs.tell(self, "A plan can be approved once it is complete, and its figures have been worked out.")
            return

        def approve(by: str, part: str, supplier: str) -> None:
            if document.spec != plan_file.spec:
                raise InputError("The plan has changed meanwhile. Cancel, and look at its figures again.")
            if not by:
                raise InputError("Give your name: it stands on the plan and on each lot's record.")
            document.describe(part, supplier)
            document.approve(by)

        text = approval_wording.before_approving(
            figures, analysis.risk_map if analysis.map_is_fresh else None, plan_file
        )
        fields = {"Your name": "", "Part (optional)": plan_file.part, "Supplier (optional)": plan_file.supplier}
        if FormDialog(self, "Approve", text, fields).run(approve) and document.path is None:
            self._save()  # lots are saved without asking, so they need a file

    def ask_to_revise(self) -> None:
        question = (
            "Changing the design starts a new revision, which needs its own approval. "
            "Lots that have been begun keep the plan that they began with."
        )
        if dialogs.ask(self, question, "Change the design", cautious=True):
            self._document.set_locked(False)

    def _go_back(self) -> None:
        """To the plan that was approved last."""
        document = self._document
        document.about_to_read.emit()
        if document.plan_file.approval is None:
            approved = document.plan_file.approvals[-1].spec
            question = f"Discard these changes, and go back to revision {document.plan_file.revision_of(approved)}?"
            if not dialogs.ask(self, question, "Discard the changes", cautious=True):
                return
            while document.undo_stack.canUndo() and document.plan_file.approval is None:
                document.undo_stack.undo()  # which also brings back today's plan as it was
            if document.plan_file.approval is None:
                document.start_from(as_last_approved(document.plan_file), "go back to the approved plan")
        document.changed.emit()  # drops any wrong value in the wizard
        if document.plan_file.approval:
            document.set_locked(True)
            if document.path and not document.undo_stack.isClean():
                self._save()
