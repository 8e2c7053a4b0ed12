"""An inspector who knows only what is printed on a sheet. Nothing here uses the engine."""

import re

import numpy as np

from seqgui.documents.blocks import Paragraph, Table


def plain(text):
    return text.replace("\N{NO-BREAK SPACE}", " ").replace("−", "-").replace(",", "").replace("×", "*")


def holds(limit, values):
    """Whether a printed cell, such as "≥ 3", "4 to 6" or "S ≤ −9 and T ≤ 2", fits the named values."""
    fits = limit != "–"
    for part in plain(limit).split(" and ") if fits else ():
        name, sign, first, last = re.fullmatch(r"(?:([ST]) )?(?:([≤≥]) )?(-?[\d.]+)(?: to (-?[\d.]+))?", part).groups()
        [value] = [values[name]] if name else values.values()
        low, high = -np.inf if sign == "≤" else float(first), np.inf if sign == "≥" else float(last or first)
        fits = fits & (low <= value) & (value <= high)
    return fits


class Pencil:
    def __init__(self, report, labels):
        self.tables = {each.title: each for each in report.blocks if isinstance(each, Table)}
        self.text = [each.text for each in report.blocks if isinstance(each, Paragraph)]
        self._labels = labels

    @property
    def looks(self):
        return [int(plain(row[0])) for row in self.tables["Limits"].rows]

    def scores(self, tallies):
        """From the counts of the table's four cells, in the order in which the sheet lists them."""
        if points := self.tables.get("Points"):
            names = ["Score"] if len(points.headings) == 2 else [each[-1] for each in points.headings[1:]]
            return {
                name: sum(int(plain(row[place])) * count for row, count in zip(points.rows, tallies, strict=True))
                for place, name in enumerate(names, start=1)
            }
        letters = dict(zip((each[0] for each in self.tables["Tally"].headings[1:]), tallies, strict=True))
        formulas = filter(None, (re.fullmatch(r"(Score|S|T) = (.*)", plain(each)) for each in self.text))
        return {found[1]: eval(found[2], {}, letters) for found in formulas}

    def decide(self, place, values, table="Limits"):
        """The first decision from the left that fits in the row for `place`, or "" to go on."""
        limits, decided = self.tables[table], np.array("")
        for row in limits.rows:
            ends = plain(row[0]).split("–")
            if int(ends[0]) <= place <= int(ends[-1]):
                for heading, cell in reversed(list(zip(limits.headings, row, strict=True))):
                    if heading in self._labels:
                        decided = np.where(holds(cell, values), self._labels[heading], decided)
        return decided
