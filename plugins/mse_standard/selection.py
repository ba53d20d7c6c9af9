"""The component and period that a statistic covers, and how they read in its definition."""

import math
from typing import Any

import attrs

from mse_core import (
    Array,
    InputError,
    PerformanceStatistic,
    Trajectories,
    assumed,
    parameter,
)

# What follows such a name, as in tac_west, is a component or an area.
_USUAL_WORDS = {
    "tac": "TAC",
    "b_over_bmsy": "B / BMSY",
    "f_over_fmsy": "F / FMSY",
    "catch_over_msy": "catch / MSY",
    "b_over_limit": "spawning biomass / its limit",
}


def choice(default: Any, description: str, **bounds: Any) -> Any:
    """Declare a parameter that says what to measure. Its default is a convention of ours."""
    return parameter(default, description, origin=assumed("a convention"), **bounds)


def period_choice() -> Any:
    """Declare the years that a statistic covers."""
    return choice(None, "The first and last year. The default is the whole projection.")


@attrs.frozen
class Labelled(PerformanceStatistic):
    """A statistic whose readable name the user can set."""

    label: str = choice(
        "", "Its name in tables and findings. The default is made from its settings."
    )

    def named(self, words: str, years: tuple[int, int] | None = None) -> str:
        """Return the user's label, or else these words and any period that was chosen."""
        return self.label or words[0].upper() + words[1:] + (f", {span(years)}" if years else "")


@attrs.frozen
class OverPeriod(Labelled):
    """A statistic of one component, or of all, over a span of years."""

    component: str | None = choice(None, "One component. The default is the sum of all.")
    years: tuple[int, int] | None = period_choice()

    def __attrs_post_init__(self) -> None:
        for name, value in attrs.asdict(self, recurse=False).items():
            if name.endswith("years") and value is not None and value[0] > value[1]:
                raise InputError(f"{name} must be [first, last], not {list(value)}.")

    def period(self, run: Trajectories) -> tuple[int, int]:
        return self.years or (run.years[0], run.years[-1])

    def select(self, run: Trajectories, variable: str) -> Array:
        return without_gaps(variable, run.select(variable, self.component, self.years))

    def year_before(self, run: Trajectories, variable: str) -> Array:
        """Return, for each year of the period, the value of the year before."""
        first, last = self.period(run)
        return run.select(variable, self.component, (first - 1, last - 1))

    def subject(self, variable: str) -> str:
        words = variable.replace("_", " ")
        for name, usual in _USUAL_WORDS.items():
            if f"{variable}_".startswith(f"{name}_"):
                part = words[len(name) + 1 :]
                words = f"{part} {usual}" if part else usual
        return f"{self.component} {words}" if self.component else words

    def during(self, run: Trajectories) -> str:
        return span(self.period(run))


def without_gaps(variable: str, values: Array) -> Array:
    """Refuse missing years, which a comparison would silently count as false."""
    if math.isnan(values.min()):
        raise InputError(
            f"{variable} has no value in some years. Only a mean or a percentile allows that."
        )
    return values


def span(years: tuple[int, int]) -> str:
    """Return a period in words."""
    return str(years[0]) if years[0] == years[1] else f"{years[0]}–{years[1]}"


def level_of(years: tuple[int, int]) -> str:
    """Return a reference level in words."""
    return f"its {span(years)} {'level' if years[0] == years[1] else 'mean'}"
