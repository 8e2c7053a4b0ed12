"""Reads inspection data as people save it: first into a table of text, then into observations."""

from engine.data.account import Account
from engine.data.decoding import CODE_PAGES
from engine.data.expected import Expected
from engine.data.labels import NO_EVENT
from engine.data.limits import MAX_CELLS, MAX_COLUMNS, MAX_FILE_BYTES, MAX_ROWS, MAX_UNPACKED_BYTES
from engine.data.observations import read_observations
from engine.data.question import Question
from engine.data.reading import Explanation, LabelCount, Reading
from engine.data.separators import DELIMITERS
from engine.data.sources import DATA_SUFFIXES, read_table, table_from_text
from engine.data.table import Table
from engine.inspection.answers import Answers

__all__ = [
    "CODE_PAGES",
    "DATA_SUFFIXES",
    "DELIMITERS",
    "MAX_CELLS",
    "MAX_COLUMNS",
    "MAX_FILE_BYTES",
    "MAX_ROWS",
    "MAX_UNPACKED_BYTES",
    "NO_EVENT",
    "Account",
    "Answers",
    "Expected",
    "Explanation",
    "LabelCount",
    "Question",
    "Reading",
    "Table",
    "read_observations",
    "read_table",
    "table_from_text",
]
