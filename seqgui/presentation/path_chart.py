"""A run's path between its limits."""

from dataclasses import replace

import numpy as np

from engine.counts.plan import CountPlan
from engine.inspection.inspector import SamplePath
from engine.plan import Plan
from engine.rules.score import ScoreRegion, score_of
from engine.support.arrays import Floats
from seqgui.presentation.charts.chart import Axis, Chart, Series
from seqgui.presentation.limits import limit_table
from seqgui.presentation.scores import distinct_scores, shown_scores

_TITLE = "The run so far"


def path_chart(plan: Plan, sample: SamplePath) -> Chart:
    spec = plan.spec
    if not spec.working_model.margin_names:
        shown = spec.working_model.statistic(spec.hypotheses.null).shown(sample.trials, sample.x)
        chart = _over_region(limit_table(plan, spec.max_n).chart(0), sample.trials.astype(float), shown)
        return _with_possible_orders(chart, CountPlan.of(plan), sample) if sample.unordered else chart
    plan = CountPlan.of(plan)
    if plan.model.estimates_order and plan.spec.max_n > 1:
        # Wald's chart: the limits depend on the untied pairs alone, so any look before the last has them all.
        look = (plan.spec.max_n - 1) // plan.spec.group * plan.spec.group or plan.spec.max_n
        untied = plan.model.moves(sample.used.sizes, sample.used.values)[:, 0].cumsum()
        return _over_region(limit_table(plan, look).chart(0), untied, sample.x)
    return _score_chart(plan, sample) if spec.rule.keeps_score else _ratio_chart(plan, sample)


def _with_possible_orders(chart: Chart, plan: CountPlan, sample: SamplePath) -> Chart:
    """Outlines the groups in which the plan may have stopped: all their events last, and all of them first."""
    assert sample.unordered is not None
    trials, x = (np.r_[0, each][sample.unordered.entry :] for each in (sample.trials, sample.x))
    lead = np.diff(x) / plan.model.lattice.steps[0][2]
    corners = [(trials[:-1] + lead, x[1:]), (trials[1:] - lead, x[:-1])]
    across = np.concatenate([np.c_[trials[:-1], turn, trials[1:], np.nan * lead].ravel() for turn, _ in corners])
    up = np.concatenate([np.c_[x[:-1], height, x[1:], np.nan * lead].ravel() for _, height in corners])
    return replace(chart, series=(*chart.series, Series("Possible orders", across, up, "ink", "dashed")))


def _path(name: str, across: Floats, up: Floats, tone: str = "ink") -> tuple[Series, Series]:
    start = [0.0] if not up.size or np.isfinite(up).all() else [np.nan]
    return (
        Series(name, np.r_[0, across], np.r_[start, up], tone),
        Series("Now", across[-1:], up[-1:], tone, "marks", in_legend=False),
    )


def _axis_end(reached: float, whole: float) -> float:
    """60, doubled whenever the path fills three quarters of it, so that the axis does not move with each entry."""
    return min(max(whole, reached), 60 * 2 ** max(0, np.ceil(np.log2(max(reached, 1) / 45))))


def _over_region(region: Chart, across: Floats, up: Floats) -> Chart:
    bands = [each for each in region.series if each.top is not None]
    right = _axis_end(across.max(initial=0), bands[0].x[-1]) + 0.5
    zones = [each for each in bands if each.tone != "muted"]
    # The limits are the lowest zone's top and the highest zone's bottom.
    limits = [
        np.asarray(edge)[(zone.x <= right + 1) & (zone.y != zone.top)]
        for zone, edge in ((zones[0], zones[0].top), (zones[-1], zones[-1].y))
    ]
    assert region.y.span is not None
    inner = np.r_[*limits, up[np.isfinite(up)].clip(*region.y.span) if region.y.style != "whole" else up, 0]
    margin = 1 + 0.08 * np.ptp(inner) if region.y.style == "whole" else 0.15 * (np.ptp(inner) or 1)
    span = max(region.y.span[0], inner.min() - margin), inner.max() + margin
    marks = []
    if region.y.style != "whole":
        span = span[0], min(span[1], region.y.span[1])
        beyond, up = (up < span[0]) | (up > span[1]), up.clip(*span)
        if beyond.any():
            marks.append(Series("Off the scale", across[beyond], up[beyond], "muted", "marks"))
    x, y = replace(region.x, span=(0, right)), replace(region.y, span=span)
    return Chart(_TITLE, x, y, (*_path("This run", across, up), *marks, *region.series))


def _score_chart(plan: CountPlan, sample: SamplePath) -> Chart:
    """The limits hold only at the looks, so they are drawn as marks."""
    spec, model, region = plan.spec, plan.model, ScoreRegion.of(plan.region)
    counts = model.lattice.counts(sample.trials, *model.moves(sample.used.sizes, sample.used.values).cumsum(axis=0).T)
    right, named = _axis_end(sample.n, spec.max_n), distinct_scores(region)
    looks = np.array(region.looks, dtype=float)
    shown = looks <= max(right, looks[0])
    series: list[Series] = []
    for (name, weights), side in zip(named.items(), region.sides, strict=False):
        path, several = score_of(model, weights, counts).astype(float), len(named) > 1
        series += _path(name if several else "This run", sample.trials.astype(float), path, side if several else "ink")
    for index, (side, score) in enumerate(shown_scores(region).items()):
        limits = region.sides[side]
        reject, accept = (score.sign * np.array(each, dtype=float)[shown] for each in (limits.reject, limits.accept))
        series.append(Series(spec.label(side), looks[shown], reject, side, "marks"))
        series.append(Series(spec.label("null"), looks[shown], accept, "null", "marks", in_legend=not index))
    across = Axis(f"{model.unit.capitalize()}s inspected", "whole", (0, max(right, looks[0])))
    return Chart(_TITLE, across, Axis("Score"), tuple(series))


def _ratio_chart(plan: CountPlan, sample: SamplePath) -> Chart:
    spec, trials = plan.spec, sample.trials.astype(float)
    right = _axis_end(sample.n, spec.max_n)
    series: list[Series] = []
    for side, path in sample.log_ratio.items():
        several = len(sample.log_ratio) > 1
        series += _path(
            f"L for “{spec.label(side)}”" if several else "This run", trials, path, side if several else "ink"
        )
    looks = np.arange(1.0, spec.max_n + 1)
    for index, side in enumerate(sample.log_ratio):
        if limits := plan.region.by_trial(side, spec.max_n):
            series.append(Series(spec.label(side), looks, limits[1], side, "dashed"))
            series.append(Series(spec.label("null"), looks, limits[0], "null", "dashed", in_legend=not index))
    across = Axis(f"{spec.model.unit.capitalize()}s inspected", "whole", (0, right))
    return Chart(_TITLE, across, Axis("Evidence (log ratio L)"), tuple(series))
