"""Statistics of how large a variable is, and how often an event happens."""

from typing import Literal

import attrs
import numpy as np

from mse_core import Array, InputError, Meaning, Trajectories, parameter
from mse_standard.quantiles import OfPercentile, at_percentile, percentile_in_words
from mse_standard.selection import Labelled, OverPeriod, choice, period_choice, span, without_gaps


@attrs.frozen
class Mean(OverPeriod):
    """The mean of a variable over years and simulations."""

    kind = "mean"

    variable: str = choice("catch", "Any variable of the results.")
    better: Literal["higher", "lower", "neither"] = choice("higher", "Which way is better.")

    def per_simulation(self, run: Trajectories) -> Array:
        values = run.select(self.variable, self.component, self.years)
        mean: Array = values.mean(axis=0)
        if np.isnan(mean).any():
            # A survey with gaps, or a procedure's estimate, is averaged over the years that it has.
            years = np.isfinite(values).sum(axis=0)
            if not years.all():
                raise InputError(
                    f"a simulation has no {self.variable} at all in {self.during(run)}."
                )
            mean = np.nansum(values, axis=0) / years
        return mean

    def meaning(self, run: Trajectories) -> Meaning:
        return self._meaning(run, "Mean", f"Mean {self.subject(self.variable)}")

    def _meaning(self, run: Trajectories, opening: str, label: str) -> Meaning:
        return Meaning(
            f"{opening} yearly {self.subject(self.variable)}, {self.during(run)}.",
            run.units[self.variable],
            better=None if self.better == "neither" else self.better,
            label=self.named(label, self.years),
        )


@attrs.frozen
class Percentile(OfPercentile, Mean):
    """A percentile, over simulations, of each simulation's mean of a variable."""

    kind = "percentile"

    percent: float = choice(10.0, "Which percentile.", unit="%", at_least=0, at_most=100)

    def meaning(self, run: Trajectories) -> Meaning:
        label = at_percentile(self.subject(self.variable), self.percent)
        return self._meaning(run, f"{percentile_in_words(self.percent)} mean", label)


@attrs.frozen
class Frequency(Labelled):
    """The share of years in which a procedure or an allocator raised a flag."""

    kind = "frequency"

    flag: str = parameter(description="The flag's name.", example="closed")
    description: str = choice("", "The event, in words.")
    years: tuple[int, int] | None = period_choice()

    def per_simulation(self, run: Trajectories) -> Array:
        share: Array = (without_gaps(self.flag, run.select(self.flag, years=self.years)) != 0).mean(
            axis=0
        )
        return share

    def meaning(self, run: Trajectories) -> Meaning:
        event = (self.description or self.flag).rstrip(".")
        during = f" in {span(self.years)}" if self.years else ""
        return Meaning(
            f"Share of years{during} with this event: {event}.",
            better="lower",
            label=self.named(f"Share of years flagged {self.flag.replace('_', ' ')}", self.years),
        )
