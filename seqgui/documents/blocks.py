"""What a document is made of. All text is plain text."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Literal

from seqgui.presentation.charts.chart import Cell, Chart


@dataclass(frozen=True)
class Heading:
    text: str


@dataclass(frozen=True)
class Paragraph:
    text: str
    strong: bool = False
    keep_with_next: bool = False


@dataclass(frozen=True)
class Facts:
    lines: Sequence[tuple[str, str]]


@dataclass(frozen=True)
class Table:
    """A column that is empty throughout is for writing in. `for_marks` gives it room for tally marks."""

    title: str
    headings: Sequence[str]
    rows: Sequence[Sequence[str]]
    for_marks: bool = False

    @classmethod
    def headed(cls, title: str, rows: Sequence[Sequence[str]]) -> "Table":
        return cls(title, rows[0], rows[1:])


@dataclass(frozen=True)
class Charts:
    charts: Sequence[Chart]


@dataclass(frozen=True)
class Blanks:
    """Lines to sign or fill in."""

    captions: Sequence[str]


Block = Heading | Paragraph | Facts | Table | Charts | Blanks


@dataclass(frozen=True)
class Report:
    """Any document. `kind` stands above the title, as in "Inspection sheet"; `lot` goes into the file's name."""

    kind: str
    title: str
    footer: str
    blocks: Sequence[Block]
    lot: str = ""
    digest: str = ""
    """With one, every page has a second footer line: the lot, and this."""
    on_one_page: bool = False
    """It is printed smaller if it would not fit."""


@dataclass(frozen=True)
class ListingColumn:
    """`width` is in characters, and `number_format` as spreadsheets write it."""

    heading: str
    width: int = 12
    number_format: str = "General"
    align: Literal["left", "center"] = "center"
    wraps: bool = False


@dataclass(frozen=True)
class Listing:
    """A sheet of a workbook that may be too long to hold in memory, so its `length` rows are made as they are written."""

    title: str
    columns: Sequence[ListingColumn]
    rows: Iterable[Sequence[Cell]]
    length: int
