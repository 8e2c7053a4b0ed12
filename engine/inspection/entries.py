"""What has been observed, entry by entry."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from engine.spec import Spec
from engine.support.arrays import Flags, Floats, Ints
from engine.support.errors import InputError
from engine.support.text import counted, plain

_LARGEST_VALUE = 1e100
"""Sums of squares of such values still fit in a float."""


@dataclass(frozen=True, eq=False)
class Entries:
    """An entry is one observation or one group: how many observations it holds, and a row of their totals."""

    sizes: Ints
    values: Floats

    @classmethod
    def none(cls, spec: Spec) -> "Entries":
        return cls(np.empty(0, dtype=int), np.empty((0, spec.model.recording.width)))

    @classmethod
    def singles(cls, spec: Spec, observations: ArrayLike) -> "Entries":
        values = spec.model.entry_values(np.array(observations, dtype=float, ndmin=2))
        return cls(np.ones(len(values), dtype=int), values)

    @classmethod
    def groups(cls, spec: Spec, totals: ArrayLike, after: int = 0) -> "Entries":
        """Each row is the group that ends at the plan's next look, with `after` observations made before the first."""
        values = np.array(totals, dtype=float, ndmin=2)
        return cls(np.diff(spec.looks_after(after, len(values)), prepend=after), values)

    def __len__(self) -> int:
        return self.sizes.size

    def __getitem__(self, chosen: slice) -> "Entries":
        return Entries(self.sizes[chosen], self.values[chosen])

    def __add__(self, more: "Entries") -> "Entries":
        return Entries(np.concatenate([self.sizes, more.sizes]), np.concatenate([self.values, more.values]))

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, Entries)
            and np.array_equal(self.sizes, other.sizes)
            and np.array_equal(self.values, other.values)
        )

    def first(self, count: int) -> "Entries":
        """A copy of the first entries; a slice would keep all of them in memory."""
        return self if len(self) <= count else Entries(self.sizes[:count].copy(), self.values[:count].copy())

    @property
    def observed(self) -> int:
        return int(self.sizes.sum())

    def check(self, spec: Spec, after: int = 0, row_numbers: ArrayLike | None = None) -> None:
        """Refuses what cannot have been observed. Whether a group's order matters is for `Inspector.check_order`."""
        recording, unit = spec.model.recording, spec.model.unit
        if self.values.shape != (len(self), recording.width) or (self.sizes < 1).any():
            raise InputError(f"Each entry needs a size and {counted(recording.width, 'value')}.")
        faults = (
            (~(np.abs(self.values) < _LARGEST_VALUE).all(axis=1), "{values} is too large."),
            (~spec.model.possible(self.sizes, self.values), "{size} cannot give {values}."),
        )
        for wrong, template in faults:
            if wrong.any():
                index = int(wrong.argmax())
                names = map(spec.worded, recording.total_names or recording.names)
                values = ", ".join(f"“{name}” = {plain(v)}" for name, v in zip(names, self.values[index], strict=False))
                text = template.format(size=counted(int(self.sizes[index]), unit), values=values)
                raise refusal(text, index, row_numbers)

    def spans_a_look(self, spec: Spec, after: int = 0) -> Flags:
        """Whether the plan may decide within each entry, short of its end, with `after` observations before the first."""
        ends = after + np.cumsum(self.sizes)
        next_look = spec.looks.take(np.searchsorted(spec.looks, ends - self.sizes, side="right"), mode="clip")
        return (ends > next_look) & (ends - self.sizes < spec.max_n)

    def describe(self, spec: Spec, index: int) -> str:
        recording, values, size = spec.model.recording, self.values[index], int(self.sizes[index])
        if size == 1 and recording.kind == "yes-no":
            return spec.worded(dict(recording.outcomes)[tuple(int(each) for each in values[: len(recording.names)])])
        if size == 1:
            width = len(recording.names) - recording.optional * (values[-1] == 0)
            return "; ".join(plain(each, 12) for each in values[:width])
        totals = (f"{each:.0f} {spec.worded(name)}" for each, name in zip(values, recording.total_names, strict=True))
        return f"{', '.join(totals)} in {size}"

    def used_width(self, spec: Spec) -> int:
        """The columns of a single observation, less optional ones that are 0 throughout."""
        recording = spec.model.recording
        needed = len(recording.names) - recording.optional
        return len(recording.names) if recording.optional and self.values[:, needed:].any() else needed


def refusal(reason: str, index: int, row_numbers: ArrayLike | None) -> InputError:
    place = "This cannot be entered" if row_numbers is None else f"Row {np.asarray(row_numbers)[index]}"
    return InputError(f"{place}: {reason}")


@dataclass(frozen=True, eq=False)
class Correction:
    """`entered` is when the first entry that it changes was made. `before` and `after` are the run's entries."""

    time: str
    text: str
    entered: str
    before: Entries
    after: Entries
