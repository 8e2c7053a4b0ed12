"""The OC and ASN curves of today's plan and the new one."""

from engine.studies.equivalence import Curves, Equivalence, Pair
from engine.support.arrays import Floats
from seqgui.presentation.charts.chart import Axis, Chart, Series
from seqgui.presentation.present_wording import NEW, TODAY, counts_defects, level


def equivalence_charts(found: Equivalence) -> list[Chart]:
    return _charts(found, found.curves, (TODAY,) if found.is_todays_plan else (TODAY, NEW), "")


def scheme_charts(found: Equivalence, curves: Curves, is_matched: bool) -> list[Chart]:
    return _charts(found, curves, ("As printed", "Matched")[: 1 + is_matched], ", with switching")


def _charts(found: Equivalence, curves: Curves, names: tuple[str, ...], scope: str) -> list[Chart]:
    spec = found.spec
    per, across = (100, Axis("Defects per 100 units")) if counts_defects(spec) else (1, Axis("Rate", "percent"))

    def drawn(pair: Pair[Floats]) -> tuple[Series, ...]:
        """Today's is dashed and on top, so that it shows where the two coincide, and on paper without colour."""
        today = Series(names[0], per * curves.rates, pair.today, "upper", "dashed" if names[1:] else "line")
        return (*(Series(name, per * curves.rates, pair.new, "null") for name in names[1:]), today)

    good = (per * found.aql.rate, "AQL") if found.aql else (per * found.good.rate, f"{level(found.good)} rate")
    sizes = Axis(f"{spec.model.unit.capitalize()}s a lot", span=(0, max(each.max() for each in curves.asn)))
    return [
        Chart(
            f"Operating characteristic (OC){scope}",
            across,
            Axis("Share of lots accepted", span=(0, 1)),
            drawn(curves.accept),
            (good, (per * found.bad.rate, f"{level(found.bad)} rate")),
        ),
        Chart(f"Average sample (ASN){scope}", across, sizes, drawn(curves.asn), ((per * found.usual.rate, "usual"),)),
    ]
