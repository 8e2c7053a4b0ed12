"""The coverage of the approximate intervals after a 2×2 test, summed over every stopping point of the examples.

    python -m benchmarks.interval_coverage [--confidence 0.9] [PLAN ...]

A point's interval covers the true value if both mid-p tails there, at the point's own fitted rates, exceed (1 − level)/2.
The tails are exact sums too, at a grid of fitted rates between which they are interpolated.
"""

import argparse
import itertools
from dataclasses import replace
from pathlib import Path

import numpy as np
from scipy.interpolate import RegularGridInterpolator
from scipy.stats.contingency import odds_ratio

from engine import design
from engine.counts.inference.contrasts import CONTRASTS, Contrast
from engine.counts.inference.tails import all_stops
from engine.counts.plan import CountPlan
from engine.families import inspector_for
from engine.inspection.entries import Entries
from engine.models.counting import CountModel
from engine.records.storage import read_plan_file
from engine.sample_space.points import Points
from engine.support.arrays import Floats, Ints
from engine.support.progress import silent

EXAMPLES = sorted(Path("resources/examples").glob("0[78]-*.seqplan"))
RUNS = 40
NODES = 25
ROOTS = np.linspace(-4, 4, 1601)
"""The signed root is rounded to these. Equal tables fall together, which gives the mid-p its ties."""


class StoppingTables:
    """Every table at which a plan can stop, as (x₀, m₀, x₁, m₁), with the log of its number of paths."""

    def __init__(self, plan: CountPlan) -> None:
        self.model = plan.model
        points = Points.joined(list(all_stops(plan.covering(dict.fromkeys(self.model.unknown_rates, (0, 1))), silent)))
        self.random_rows = self.model.lattice.margins == 2
        first, not_first, second, not_second = points.counts.astype(float)
        rows = [first, first + not_first], [second, second + not_second]
        self.counts: Floats = np.concatenate(rows[:: -1 if self.random_rows else 1])
        self.log_paths = points.log_weight

    def log_rates(self, rates: Floats, chosen: Ints | slice = np.s_[:]) -> Floats:
        events, sizes = self.counts[::2, chosen], self.counts[1::2, chosen]
        return np.log(rates.T) @ events + np.log1p(-rates.T) @ (sizes - events)

    def log_shares(self, shares: Floats, chosen: Ints | slice = np.s_[:]) -> Floats:
        """ln P(the rows' sizes), where they are random."""
        return self.random_rows * np.log(np.stack([1 - shares, shares], axis=-1)) @ self.counts[1::2, chosen]

    def coverage(self, contrast: Contrast, rates: Floats, share: float, confidence: float) -> float:
        value = contrast.of(*rates)
        chances = np.exp(self.log_paths + self.log_rates(rates) + self.log_shares(np.array(share)))
        assert abs(chances.sum() - 1) < 1e-6
        bins = np.searchsorted(ROOTS[:-1], contrast.root(self.counts, value))
        likely = np.flatnonzero(chances > 1e-12)
        counts, chances = self.counts[:, likely], chances[likely]
        fits, sizes = contrast.fit(counts, value), counts[1] + counts[3]
        shares = counts[3].clip(0.5, sizes - 0.5) / sizes
        share_nodes, fit_nodes = shares[_nodes(shares, chances)], fits[:, _nodes(fits.sum(axis=0), chances)]

        masses, order = np.zeros((share_nodes.size, fit_nodes.shape[1], ROOTS.size)), np.argsort(bins)
        for index, chosen in enumerate(np.split(order, np.searchsorted(bins[order], np.arange(1, ROOTS.size)))):
            by_share = self.log_shares(share_nodes, chosen)
            scale = by_share.max(axis=0)
            by_fit = self.log_rates(fit_nodes, chosen) + self.log_paths[chosen] + scale
            masses[:, :, index] = np.exp(by_share - scale) @ np.exp(by_fit).T
        axes = share_nodes, fit_nodes.sum(axis=0), np.arange(ROOTS.size)
        places = [
            each.clip(axis[0], axis[-1])
            for each, axis in zip((shares, fits.sum(axis=0), bins[likely]), axes, strict=True)
        ]
        lower_tail = RegularGridInterpolator(axes, masses.cumsum(axis=2) - masses / 2)(np.column_stack(places))
        undefined = np.isnan(contrast.observed(counts))
        return float(chances[(np.abs(lower_tail - 0.5) < confidence / 2) | undefined].sum())


def _nodes(values: Floats, chances: Floats) -> Ints:
    """The points at quantiles of `values`, which lie closer together in the tails."""
    order = np.argsort(values)
    levels = (1 + np.sin(np.linspace(-1.54, 1.54, NODES))) / 2
    chosen = order[np.searchsorted(chances[order].cumsum(), levels)]
    return chosen[np.unique(values[chosen], return_index=True)[1]]


def against_fisher(plan: CountPlan, confidence: float) -> str:
    """Seeded runs at the alternative: the odds ratio's interval beside Fisher's, which ignores the stop."""
    inspector, random, spec = inspector_for(plan), np.random.default_rng(1), plan.spec
    [(side, alternative)] = spec.hypotheses.alternatives.items()
    rates, share = _true_rates(plan.model, alternative.value)
    chances, widths, disagreements = plan.model.outcome_chances(rates[:1], rates[1:], share)[0], [], []
    for _ in range(RUNS):
        drawn = random.choice(4, spec.max_n, p=chances)
        sample = inspector.follow(Entries.singles(spec, np.column_stack([drawn % 2, drawn // 2])))
        found = inspector.compare(sample, confidence)
        assert found is not None
        table = [(events, size - events) for events, size in found.counts.values()]
        low, high = found.estimates["odds_ratio"].interval
        disagreements += [low <= spec.hypotheses.null <= high] * (sample.decision == side)
        if np.all(table):
            fisher = odds_ratio(table).confidence_interval(confidence)
            widths.append(np.log(high / low) / np.log(fisher.high / fisher.low))
    spread = " to ".join(f"{each:.2f}" for each in (min(widths), max(widths)))
    return (
        f"{len(widths)} of {RUNS} runs had no empty cell; on the log scale their width was {spread} of Fisher's. "
        f"{sum(disagreements)} of {len(disagreements)} rejections included the null."
    )


def _true_rates(model: CountModel, ratio: float) -> tuple[Floats, float]:
    """(p₀, p₁) at an odds ratio, and the share of the items that come under p₁."""
    cells = model.probabilities(np.array([ratio]))[0].reshape(2, 2)
    rates = cells[:, 0] / cells.sum(axis=1)
    return (rates[::-1], cells[0].sum()) if model.lattice.margins == 2 else (rates, 0.5)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("plans", nargs="*", type=Path, default=EXAMPLES)
    parser.add_argument("--confidence", type=float, default=0.9)
    options = parser.parse_args()
    for path in options.plans:
        plan = CountPlan.of(design(read_plan_file(path)[0].spec))
        tables, spec, found = StoppingTables(plan), plan.spec, []
        null, alternative = list(spec.hypotheses.values.values())[:2]
        print(path.name, f"({tables.log_paths.size:,} stopping points)\nrates, odds ratio:", *CONTRASTS)
        corners = [
            dict(zip(spec.worst_case_range, each, strict=True))
            for each in itertools.product(*spec.worst_case_range.values())
        ]
        for setting, power in itertools.product([{}, *corners], (0, 0.5, 1, 1.5)):
            model, ratio = replace(plan.model, **setting), null * (alternative / null) ** power
            rates, share = _true_rates(model, ratio)
            found.append([tables.coverage(each, rates, share, options.confidence) for each in CONTRASTS.values()])
            named = [f"{getattr(model, name):.3f}" for name in model.unknown_rates]
            print(*named, f"{ratio:6.2f}:", *(f"{100 * each:.1f}" for each in found[-1]), flush=True)
        for name, summary in (("least", np.min), ("mean", np.mean), ("greatest", np.max)):
            print(f"{name}:", *(f"{100 * each:.1f}" for each in summary(found, axis=0)))
        print(against_fisher(plan, options.confidence))


if __name__ == "__main__":
    main()
