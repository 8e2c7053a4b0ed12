"""Which of a plan's edits were made by hand, and which by balancing.

A file does not say, so all of its edits count as made by hand.
"""

from engine.sample_space.edits import Edits
from engine.spec import Spec


class HandEdits:
    """Remembers the answer for each state of the edits, so that it survives Undo and Redo."""

    def __init__(self) -> None:
        self.current = Edits()
        self._shown = "", Edits()
        self._known: dict[tuple[str, Edits], Edits] = {}

    def balanced(self, design: str, edits: Edits, kept: Edits) -> None:
        self._known[design, edits] = self.current = kept
        self._shown = design, edits

    def follow(self, spec: Spec) -> None:
        """Whatever has changed, unless balancing or Undo did it, was changed by hand."""
        design, earlier = self._shown
        automatic = earlier.without(self.current) if design == spec.design_key else Edits()
        self._shown = spec.design_key, spec.edits
        self.current = self._known.setdefault(self._shown, spec.edits.without(automatic))
