"""An AQL and a level of the standard, which give a plan for every lot size and severity."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from engine.baselines import standard
from engine.baselines.standard import Severity, SinglePlan
from engine.designing import design
from engine.families import inspector_for
from engine.inspection.entries import Entries
from engine.models import Binomial, Poisson
from engine.rules.given import Look
from engine.sample_space.lattice import Count
from engine.schemes.matching import Matching, default_max_n, matched_plan
from engine.schemes.protection import at_its_own_rates, provisional_table
from engine.spec import Spec
from engine.support.progress import Progress, silent


@dataclass(frozen=True)
class Cell:
    """All that tells one plan of a scheme from another. `max_n` is the largest sample that it was allowed."""

    severity: Severity
    letter: str
    max_n: int
    whole_lot: bool = False


@dataclass(frozen=True)
class Scheme:
    """`aql` is as the standard prints it: in percent, or with `defects` per 100 units.

    The file's own plan is the normal one for `lot_size`. Without `matching` the plans are as printed. `kept` holds
    those that have been given out, which later releases must not draw anew. All take the `title` and `labels`.
    """

    lot_size: int
    aql: float
    level: str = "II"
    defects: bool = False
    matching: Matching | None = None
    kept: Mapping[Cell, Spec] = field(default_factory=dict)
    title: str = ""
    labels: Mapping[str, str] = field(default_factory=dict)

    def __post_init__(self) -> None:
        object.__setattr__(self, "aql", standard.checked_aql(self.aql, self.defects))
        object.__setattr__(self, "level", standard.checked_level(self.level))
        standard.code_letter(self.lot_size, self.level)

    @property
    def aql_rate(self) -> float:
        """As a fraction, or as defects per unit."""
        return float(f"{self.aql / 100:.12g}")

    @property
    def terms(self) -> tuple[object, ...]:
        """What all its plans depend on. A lot of another size is served by the same ones."""
        return self.aql, self.level, self.defects, self.matching

    @property
    def bare(self) -> "Scheme":
        """Without its kept plans and the user's words."""
        return replace(self, kept={}, title="", labels={})

    def keeping(self, lot_size: int, severity: Severity, spec: Spec) -> "Scheme":
        return replace(self, kept={**self.kept, self._cell(lot_size, severity): spec})

    def printed(self, lot_size: int, severity: Severity) -> SinglePlan:
        """The standard's plan. Where its sample is at least the lot, the whole lot is inspected."""
        plan = standard.single_plan(standard.code_letter(lot_size, self.level), self.aql, severity)
        return replace(plan, n=min(plan.n, lot_size))

    def inspects_whole_lot(self, lot_size: int, severity: Severity) -> bool:
        """Such a plan is never matched: it knows the lot's count for certain, which no sample does."""
        return self.printed(lot_size, severity).n == lot_size

    def plan_for(self, lot_size: int, severity: Severity, progress: Progress = silent) -> tuple["Scheme", Spec]:
        """The scheme with this lot's plan kept, and that plan, resolved. It accepts a lot in the gap between Ac and Re."""
        cell = self._cell(lot_size, severity)
        scheme = self
        if cell not in self.kept:
            scheme = self.keeping(lot_size, severity, self._designed(lot_size, cell, progress))
        return scheme, replace(scheme.kept[cell], title=self.title, labels=self.labels)

    def _cell(self, lot_size: int, severity: Severity) -> Cell:
        plan = self.printed(lot_size, severity)
        max_n = self._allowed(plan.n) if self.matching else plan.n
        return Cell(severity, plan.letter, min(max_n, lot_size), self.inspects_whole_lot(lot_size, severity))

    def _allowed(self, n: int) -> int:
        """The cap was chosen for the file's own plan. It lengthens no other, and gives way to a larger printed sample."""
        cap = self.matching.max_n if self.matching else None
        if cap is None:
            return default_max_n(n)
        return cap if n == self.printed(self.lot_size, "normal").n else max(n, min(cap, default_max_n(n)))

    def _designed(self, lot_size: int, cell: Cell, progress: Progress) -> Spec:
        plan = self.printed(lot_size, cell.severity)
        looks = (Look(plan.n, plan.reject - 1, plan.reject),)
        table = at_its_own_rates(provisional_table(looks, Poisson() if self.defects else Binomial()), progress)
        if self.matching is None or cell.whole_lot:
            return table
        usual = self.aql_rate / 2 if self.matching.usual is None else self.matching.usual
        return matched_plan(table, replace(self.matching, usual=usual, max_n=cell.max_n), progress)

    def ends_in_gap(self, lot_size: int, severity: Severity, entries: Entries) -> bool:
        """Whether these entries accept the lot, yet end reduced inspection."""
        printed = self.printed(lot_size, severity)
        if not printed.has_gap:
            return False
        path = inspector_for(design(self.plan_for(lot_size, severity)[1])).follow(entries)
        return path.decision == "null" and bool(is_in_gap(printed, path.n, path.used.values.sum()))

    def following(self, spec: Spec) -> "Scheme | None":
        """The scheme in the words of `spec`, if that is its own plan. Any other plan stands alone, for every lot."""
        own = self.kept.get(self._cell(self.lot_size, "normal"))
        if own is None or (own.design_key, own.edits) != (spec.design_key, spec.edits):
            return None
        return replace(self, title=spec.title, labels=spec.labels)

    def with_matching(self, matching: Matching | None) -> "Scheme":
        """With other settings all its plans are others, so none is kept."""
        return self if matching == self.matching else replace(self, matching=matching, kept={})


def is_in_gap(printed: SinglePlan, n: Count, count: Count) -> Any:
    """For a lot that was accepted after n items: whether it showed more than Ac, or a higher rate than Ac in the
    printed sample. For the printed plan the two are one. A matched plan mostly stops sooner, so it needs the second."""
    return printed.has_gap & (count * printed.n > printed.accept * np.minimum(n, printed.n))
