"""A survey index and an assessment of biomass, for any model of a stock."""

from collections.abc import Sequence

import attrs
import numpy as np

from mse_core import Array, RandomStreams, Series, assumed, parameter
from mse_core.population import autocorrelated, divide_total


def log_sd(cv: float) -> float:
    """Return the standard deviation of the log of a lognormal number."""
    return float(np.sqrt(np.log1p(cv**2)))


def mean_one(deviates: Array, sd: Array | float) -> Array:
    """Return lognormal factors whose mean is 1."""
    return np.exp(sd * deviates - np.square(sd) / 2)


def through_time(random: RandomStreams, name: str, past_years: int) -> Array:
    """Return standard normal numbers for the past and then the projection, (year, sim)."""
    # Counted back from the present, so that a longer past leaves the recent years as they were.
    return np.concatenate([random.normal(f"past {name}", past_years)[::-1], random.normal(name)])


@attrs.frozen(eq=False)
class Errors:
    """Factors by which series miss the truth, (year, sim), over the past and the projection."""

    components: Sequence[str]
    index: Array
    assessment: Array
    local: Array | None
    """(year, component, sim)."""

    def observe(self, biomass: Array, years: int | slice) -> dict[str, Array]:
        """Return the series for `biomass`, (component, sim) or (year, component, sim)."""
        whole = biomass.sum(axis=-2)
        index = whole * self.index[years]
        series = {"index": index, "assessed_biomass": whole * self.assessment[years]}
        if self.local is not None:
            seen = np.moveaxis(biomass * self.local[years], -2, 0)
            parts = zip(self.components, divide_total(index, seen), strict=True)
            series |= {f"index_{name}": part for name, part in parts}
        return series


@attrs.frozen(slots=False)
class Observing:
    """The parameters of the series that a stock offers."""

    index_cv: float = parameter(
        0.2, "CV of the survey index", unit="1", origin=assumed("a fair survey"), at_least=0
    )
    assessment_cv: float = parameter(
        0.2, "CV of the assessed biomass", unit="1", origin=assumed("a fair assessment"), at_least=0
    )
    assessment_correlation: float = parameter(
        0.7,
        "Serial correlation of the assessment's log error",
        unit="1",
        origin=assumed("assessments repeat their errors"),
        above=-1,
        below=1,
    )
    assessment_bias: float = parameter(
        1.0, "Mean assessed biomass over the truth", unit="1", origin=assumed("no bias"), above=0
    )

    def series(self, components: Sequence[str]) -> list[Series]:
        parts = components if len(components) > 1 else ()
        return [
            Series("index", description="Survey index of biomass"),
            Series("assessed_biomass", description="Biomass as an assessment estimates it"),
            *(Series(f"index_{name}", description=f"Survey index, {name}") for name in parts),
        ]

    def errors(self, random: RandomStreams, past_years: int, components: Sequence[str]) -> Errors:
        def survey(name: str) -> Array:
            return mean_one(through_time(random, name, past_years), log_sd(self.index_cv))

        noise = through_time(random, "assessment", past_years + 1)
        repeated = autocorrelated(noise[1:], self.assessment_correlation, noise[0])
        parts = [survey(f"index {name}") for name in components if len(components) > 1]
        return Errors(
            components,
            survey("index"),
            self.assessment_bias * mean_one(repeated, log_sd(self.assessment_cv)),
            np.stack(parts, axis=1) if parts else None,
        )
