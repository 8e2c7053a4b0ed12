"""One file for each kind of observation: its outcomes, its parameter and its likelihood ratio."""

from engine.models.base import Model
from engine.models.binomial import Binomial
from engine.models.fraction_outside import FractionOutside
from engine.models.known_margins import KnownMargins
from engine.models.mean_vector import MeanVector
from engine.models.normal_mean import NormalMean
from engine.models.poisson import Poisson
from engine.models.t_test import TTest
from engine.models.two_proportions import TwoProportions
from engine.models.unknown_margins import UnknownMargins

MODELS: dict[str, type[Model]] = {
    model.kind: model
    for model in (
        KnownMargins,
        UnknownMargins,
        TwoProportions,
        Binomial,
        Poisson,
        NormalMean,
        TTest,
        MeanVector,
        FractionOutside,
    )
}
