"""How a model's observations are written down."""

from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True)
class Recording:
    """Names may use the plan's labels, as in "{row}".

    An observation has a column for each of `names`, of which the last `optional` may be left out. A group is written
    as its totals, with a column for each of `total_names`. `words` are "no" and "yes" in a yes/no column, and
    `outcomes` lists each possible observation with its caption.
    """

    kind: Literal["yes-no", "count", "number"]
    names: tuple[str, ...]
    total_names: tuple[str, ...] = ()
    words: tuple[str, str] = ("no", "yes")
    outcomes: tuple[tuple[tuple[int, ...], str], ...] = ()
    optional: int = 0

    @property
    def counts_one_thing(self) -> bool:
        """Whether a sample comes down to one count, such as its defectives."""
        return len(self.total_names) == 1

    @property
    def width(self) -> int:
        """The number of columns in which entries are held."""
        return max(len(self.names), len(self.total_names))
