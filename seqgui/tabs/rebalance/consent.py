"""Balancing never replaces an edit by hand without asking."""

from PySide6.QtWidgets import QWidget

from engine.plan import Goal
from engine.support.text import counted
from seqgui.state.analysis import Analysis
from seqgui.widgets import dialogs

KEEP, REPLACE = "Keep", "Replace"


def balance_with_consent(parent: QWidget, analysis: Analysis, goal: Goal) -> None:
    count, answer = len(analysis.hand_edits.current), None
    edited = f"This plan has {counted(count, 'edited final limit')}, set by hand or saved with its file."
    if count and analysis.document.spec.working_model.margin_names:
        answer = dialogs.ask(
            parent, f"{edited} Keep the edits and balance the other cells, or replace them?", KEEP, REPLACE
        )
    elif count:
        answer = dialogs.ask(parent, f"{edited} Balancing sets every final limit anew.", REPLACE)
    if answer or not count:
        analysis.balance(goal, keep=answer == KEEP)
