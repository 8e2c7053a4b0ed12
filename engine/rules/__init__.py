"""One file for each way of drawing the stopping region."""

from engine.rules.base import Region, Rule
from engine.rules.bayes import Bayes, BayesRegion
from engine.rules.given import Lines, Table
from engine.rules.optimal import Optimal, ScheduleRegion
from engine.rules.score import Score, ScoreRegion
from engine.rules.sprt import Mixture, RatioRegion, Sprt, UntiedSprt
from engine.rules.two_sprt import ConvergingRegion, TwoSprt

RULES: dict[str, type[Rule]] = {
    rule.kind: rule for rule in (Sprt, UntiedSprt, Mixture, Bayes, TwoSprt, Optimal, Score, Lines, Table)
}
REGIONS: dict[str, type[Region]] = {
    region.kind: region
    for region in (RatioRegion, BayesRegion, ConvergingRegion, ScheduleRegion, ScoreRegion, Lines, Table)
}
