"""The variables of a set of draws: the one source for checks, files and the docs."""

from typing import Literal

import attrs

SARDINE_STOCKS = ("west", "south", "all")
STOCKS = (*SARDINE_STOCKS, "anchovy")


@attrs.frozen
class Quantity:
    """One variable. It has a value for each draw, or for each draw and age or year."""

    axis: Literal["age", "year"] | None
    unit: str
    description: str
    low: float = 0.0
    high: float = float("inf")
    positive: bool = False
    optional: bool = False
    """Only some parameters need it, and it may have gaps."""


_POPULATION = {
    "numbers": Quantity("age", "1e9", "Fish in the last November, from age 1", high=1e5),
    "biomass": Quantity("year", "t", "November biomass of ages 1 and up"),
    "recruits": Quantity(
        "year", "1e9", "Fish of age 0, by November of spawning", high=1e5, optional=True
    ),
    "recruitment_maximum": Quantity(None, "1e9", "Ceiling of median recruitment, a", high=1e5),
    "recruitment_spawners": Quantity(
        None, "t", "Sardine's break point, or anchovy's half point, b", positive=True
    ),
    "recruitment_sd": Quantity(None, "1", "Standard deviation of log residuals, σR", high=5),
    "recruitment_correlation": Quantity(None, "1", "Their serial correlation", -1, 1),
    "recruitment_residual": Quantity(
        None, "1", "Log residual of the year before the last", -20, 20
    ),
}
_SARDINE = {
    "maturity": Quantity("age", "1", "Share counted as spawning biomass, from age 1", high=1),
    "spawning_biomass": Quantity("year", "t", "November spawning biomass"),
    "harvest_proportion": Quantity(
        "year", "1", "Catch of ages 1 and up over last November's biomass", optional=True
    ),
}

QUANTITIES = {
    **{f"{stock}_{name}": kind for stock in STOCKS for name, kind in _POPULATION.items()},
    **{f"{stock}_{name}": kind for stock in SARDINE_STOCKS for name, kind in _SARDINE.items()},
    "south_contribution": Quantity(None, "1", "The p of the west's recruitment curve", high=1),
    "movement": Quantity("year", "1", "Share of west age 1 that moved", high=1, optional=True),
    "movement_mean": Quantity(None, "1", "Mean of that share's logit in the future", -20, 20),
    "movement_sd": Quantity(None, "1", "Standard deviation of the logit", high=10),
    "movement_correlation": Quantity(None, "1", "Serial correlation of the logit", -1, 1),
    "movement_residual": Quantity(None, "1", "The last year's logit less the mean", -40, 40),
    "movement_ratio": Quantity(None, "1", "Movement of older fish over that of age 1", high=1),
    "anchovy_survey_bias": Quantity(
        None, "1", "Median of the anchovy survey over true biomass", high=10, positive=True
    ),
}


def ages_of(name: str) -> range:
    """Return the ages of a variable. The last is a plus group."""
    return range(1, 5 if name.startswith("anchovy") else 6)


def needed_by(components: tuple[str, ...]) -> list[str]:
    """Return the variables without which a model of these components cannot run."""
    prefixes = (*components, "anchovy", *(["movement"] if len(components) > 1 else []))
    return [
        name
        for name, quantity in QUANTITIES.items()
        if name.split("_")[0] in prefixes and not quantity.optional
    ]
