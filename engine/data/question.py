"""The error for data that can be read in more than one way."""

from collections.abc import Iterable
from typing import Literal

from engine.errors import InputError

Topic = Literal["sheet", "columns", "event", "decimal", "encoding", "header", "delimiter", "empty"]


class Question(InputError):
    """Only the user can settle this. Each of `choices` can be passed back in the argument that `topic` names.

    `column` is the index in the table of the column in question, and `position` its place among the chosen columns.
    """

    def __init__(
        self,
        message: str,
        topic: Topic,
        choices: Iterable[str],
        column: int | None = None,
        position: int | None = None,
    ) -> None:
        super().__init__(message)
        self.topic = topic
        self.choices = tuple(choices)
        self.column = column
        self.position = position
