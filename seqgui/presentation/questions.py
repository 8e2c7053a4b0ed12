"""The questions with which users come, and what the product cannot answer."""

from typing import NamedTuple


class UserQuestion(NamedTuple):
    """`example` is the start of a file's name in `resources/examples`, and `picture` a name in `resources/pictures`."""

    title: str
    explanation: str
    example: str
    picture: str


QUESTIONS = (
    UserQuestion("Do two defects go together?", "Check each item for both.", "07", "together"),
    UserQuestion("Does the new line beat the old?", "Inspect one item from each in turn.", "08", "two-lines"),
    UserQuestion("Is this lot good enough?", "Sort items into good and defective.", "01", "lot"),
    UserQuestion("Can I inspect less than Z1.4?", "Start from your lot size and AQL.", "13", "less"),
    UserQuestion("Is it within specification?", "Measure items against their limits.", "12", "limits"),
    UserQuestion("Has the mean shifted?", "Measure items against a target.", "09", "shift"),
)

NOT_FOR = (
    "SeqGUI decides on one lot or one comparison at a time, from independent items. It does not do life or reliability "
    "tests, control charts, capability or gauge studies, or measurements that are far from normal."
)
