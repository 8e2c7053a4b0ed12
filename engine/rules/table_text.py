"""A table of stages as people type or paste it: one line a stage, with its running total, Ac and Re."""

import re

from engine.rules.given import Look
from engine.support.errors import InputError

_NONE = ("#", "*", "-", "–", "—", "")


def parse_looks(text: str) -> tuple[Look, ...]:
    """A first line without digits is a heading. # or - stands for "not at this stage"."""
    looks = []
    lines = [(number, line) for number, line in enumerate(text.splitlines(), start=1) if line.strip()]
    for index, (number, line) in enumerate(lines):
        if index == 0 and not re.search(r"\d", line):
            continue
        cells = [cell.strip() for cell in (re.split(r"[\t;,]", line) if re.search(r"[\t;,]", line) else line.split())]
        if (
            len(cells) != 3
            or not all(re.fullmatch(r"-1|[0-9]{1,9}", cell) or cell in _NONE for cell in cells)
            or cells[0] in _NONE
        ):
            raise InputError(
                f"Line {number} must hold three whole numbers: the items so far, Ac and Re. Write # where there is none.",
                "rule.looks",
            )
        looks.append(Look(int(cells[0]), *(None if cell in _NONE else int(cell) for cell in cells[1:])))
    return tuple(looks)


def looks_text(looks: tuple[Look, ...]) -> str:
    return "\n".join(
        "  ".join("#" if each is None else str(each) for each in (look.n, look.accept, look.reject)) for look in looks
    )
