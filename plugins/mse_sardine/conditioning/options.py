"""What a fit assumes beyond the biology."""

import attrs

from mse_core import assumed, fitted, parameter, published
from mse_sardine.models.biology import ASSESSMENT, Biology

_ERROR = assumed("the assessments' own errors are not published with their series")
_MOVEMENT = fitted("the marginal likelihood of the bundled fit, over a coarse grid")


@attrs.frozen(kw_only=True)
class FitOptions(Biology):
    """The biology, with the weights and fixed figures of the fit. Errors are of logarithms."""

    biomass_sd: float = parameter(0.1, "Error of total biomass", origin=_ERROR, above=0)
    spawning_sd: float = parameter(0.3, "Error of spawning biomass", origin=_ERROR, above=0)
    recruits_sd: float = parameter(0.3, "Error of recruits", origin=_ERROR, above=0)
    tail_degrees: float = parameter(
        4.0,
        "Degrees of freedom of the t errors of biomass, spawning biomass and the survey. A large "
        "number, such as 1000, makes them normal",
        origin=assumed("the usual choice for a fit that one stray value cannot drag"),
        at_least=1,
        at_most=1e6,
    )
    unused_west_spawning_years: tuple[int, ...] = parameter(
        (2001, 2002),
        "Years whose west spawning biomass is left out of the two-component fit",
        unit="year",
        origin=assumed(
            "a constant spawning scale can match these two values only if nine in ten young fish "
            "move south"
        ),
    )
    movement_drift_sd: float = parameter(
        1.5, "Spread of the slow drift in the logit of past movement", origin=_MOVEMENT, at_least=0
    )
    movement_drift_correlation: float = parameter(
        0.9, "Serial correlation of that drift", origin=_MOVEMENT, at_least=0, at_most=1
    )
    movement_yearly_sd: float = parameter(
        0.8,
        "Spread of the part of that logit that is new in each year",
        origin=assumed("the largest tried that fits about as well as none"),
        at_least=0.01,
    )
    anchor_year: int = parameter(2015, "Year of anchor_biomass", unit="year", origin=ASSESSMENT)
    anchor_biomass: tuple[float, float] = parameter(
        (142_000.0, 546_000.0),
        "West and south biomass in one November",
        unit="t",
        origin=ASSESSMENT,
        above=0,
    )
    anchor_sd: float = parameter(0.1, "Error of anchor_biomass", origin=_ERROR, above=0)
    south_fishery_from: int = parameter(
        2000,
        "First year in which the catch is split by the west-share curve, and not all western",
        unit="year",
        origin=assumed("the south coast fishery began in the late 1990s"),
    )
    max_juvenile_share: float = parameter(
        0.2,
        "Largest share of a past year's sardine catch that is taken to be juvenile bycatch",
        origin=assumed(),
        at_least=0,
        at_most=1,
    )
    anchovy_survey_mean: float = parameter(
        1_380_280.0,
        "Mean anchovy survey of 1984-1999, which sets the survey's bias",
        unit="t",
        origin=published(
            "Cunningham and Butterworth, Initial sardine and anchovy TACs and sardine TAB for "
            "2008, using OMP-08"
        ),
        above=0,
    )
