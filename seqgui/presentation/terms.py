"""What each counting lattice calls its count and its margins."""

from dataclasses import dataclass

from engine.counts.plan import CountPlan
from engine.sample_space.lattice import EventLattice, Lattice, PairLattice, PoissonLattice, TableLattice, UntiedLattice


@dataclass(frozen=True)
class Terms:
    x: str
    row: str = ""
    column: str = ""


_TERMS: dict[type[Lattice], Terms] = {
    EventLattice: Terms("Count of “{event}”"),
    PoissonLattice: Terms("Count of “{event}”"),
    TableLattice: Terms("Items with both", "Items with “{row}”", "Items with “{column}”"),
    PairLattice: Terms("“{event}” from “{b}”", "“{event}” from both processes"),
    UntiedLattice: Terms("Untied pairs where “{b}” is “{event}”", "Untied pairs"),
}


def terms(plan: CountPlan) -> Terms:
    found = _TERMS[type(plan.model.lattice)]
    return Terms(*(plan.spec.worded(template) for template in (found.x, found.row, found.column)))
