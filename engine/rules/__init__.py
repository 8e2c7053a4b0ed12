"""One file for each way of drawing the stopping region."""

from engine.rules.base import Region, Rule
from engine.rules.sprt import RatioRegion, Sprt, UntiedSprt

RULES: dict[str, type[Rule]] = {rule.kind: rule for rule in (Sprt, UntiedSprt)}
REGIONS: dict[str, type[Region]] = {region.kind: region for region in (RatioRegion,)}
