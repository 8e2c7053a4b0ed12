"""An account of every row and column of a table."""

from collections import defaultdict
from dataclasses import dataclass, field
from typing import Literal

from engine.importing.tables.phrases import quoted, quoted_list, rows_phrase
from engine.importing.tables.table import Table

Role = Literal["result", "size", "lot", "identifier", "time", "comment", "condition", "pooled"]
"""A "pooled" column has several values, which the user has said are all one lot."""


@dataclass
class Account:
    """It is filled in as the reading goes on, so that it can be shown beside a question too."""

    table: Table
    """With all its rows. What the plan expects can settle a doubt about its header or its commas."""
    passed_over: dict[int, str] = field(default_factory=dict)
    """By row number, a phrase that follows "as"."""
    results: tuple[int, ...] = ()
    roles: dict[int, Role] = field(default_factory=dict)
    remarks: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    """Doubts that could change the verdict."""
    shows_labels: bool = False
    """The user sees and confirms what each label counts as, so that needs no warning."""

    def column_of(self, role: Role) -> int | None:
        return next((column for column, its_role in self.roles.items() if its_role == role), None)

    def free_columns(self) -> list[int]:
        """Those that hold anything, and have no role yet."""
        return [index for index, cells in enumerate(self.table.columns) if index not in self.roles and any(cells)]

    @property
    def notes(self) -> list[str]:
        by_reason = defaultdict(list)
        for number, reason in sorted(self.passed_over.items()):
            by_reason[reason].append(number)
        rows = [f"Passed over as {reason}: {rows_phrase(numbers)}." for reason, numbers in by_reason.items()]
        names = self.table.names
        kept = [f"the {role} in {quoted(names[column])}" for column, role in self.roles.items() if role in _KEPT]
        columns = [f"Kept with each entry: {', '.join(kept)}."] if kept else []
        if self.results and (unused := self.free_columns()):
            columns.append(f"Not used: {quoted_list([names[column] for column in unused])}.")
        return [*self.table.notes, *rows, *self.remarks, *columns]


_KEPT = ("identifier", "time", "comment")
