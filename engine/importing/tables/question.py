"""The error for data that can be read in more than one way."""

from collections.abc import Iterable, Mapping
from typing import Literal

from engine.support.errors import InputError

Topic = Literal[
    "sheet",
    "encoding",
    "delimiter",
    "header",
    "decimal",
    "empty",
    "columns",
    "event",
    "sizes",
    "where",
    "hidden",
    "skip",
]


class Question(InputError):
    """Only the user can settle this. Each of `choices` can be passed back in the argument that `topic` names.

    `column` is the index in the table of the column in question, and `position` its place among the chosen columns.
    `rows` are the numbers of the rows in question. `suggestion` is the likely choice, for a view that shows its effect.
    `other_ways` are further answers that take no value, with what each would mean.
    """

    def __init__(
        self,
        message: str,
        topic: Topic,
        choices: Iterable[str],
        column: int | None = None,
        position: int | None = None,
        *,
        rows: Iterable[int] = (),
        suggestion: str | None = None,
        other_ways: Mapping[str, str] | None = None,
    ) -> None:
        super().__init__(message)
        self.topic = topic
        self.choices = tuple(choices)
        self.column = column
        self.position = position
        self.rows = tuple(rows)
        self.suggestion = suggestion
        self.other_ways = other_ways or {}
