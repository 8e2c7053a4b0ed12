"""Reads inspection data as people save it: first into a table of text, then into observations."""

from engine.importing.formats.decoding import CODE_PAGES
from engine.importing.formats.separators import DELIMITERS
from engine.importing.formats.sources import DATA_SUFFIXES, read_table, table_from_text
from engine.importing.reading.account import Account
from engine.importing.reading.expected import Expected
from engine.importing.reading.labels import NO_EVENT
from engine.importing.reading.observations import read_observations
from engine.importing.reading.result import Explanation, LabelCount, Reading
from engine.importing.tables.limits import MAX_CELLS, MAX_COLUMNS, MAX_FILE_BYTES, MAX_ROWS, MAX_UNPACKED_BYTES
from engine.importing.tables.question import Question
from engine.importing.tables.table import Table
from engine.records.answers import Answers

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
