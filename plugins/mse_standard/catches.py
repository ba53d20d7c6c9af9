"""Statistics of how steady the catch is, and of where it falls."""

import math

import attrs
import numpy as np

from mse_core import Array, Meaning, Trajectories, parameter
from mse_core.population import safe_ratio
from mse_standard.resamples import Counts, Groups, relative, resampled_sums
from mse_standard.selection import Labelled, OverPeriod, choice, level_of, period_choice, span

# A constant catch, split among components and summed again, varies by less than this.
ROUNDING = 1e-12


@attrs.frozen
class AnnualVariation(OverPeriod):
    """Average annual variation, Σ|C(y) - C(y-1)| / ΣC(y), which stays defined through a closure.

    The changes are those within the period, and the total is over all of it.
    """

    kind = "annual-variation"

    variable: str = choice("catch", "The variable, such as catch or tac.")

    def per_simulation(self, run: Trajectories) -> Array:
        values = self.select(run, self.variable)
        variation = safe_ratio(np.abs(np.diff(values, axis=0)).sum(axis=0), values.sum(axis=0))
        return np.where(variation < ROUNDING, 0.0, variation)

    def meaning(self, run: Trajectories) -> Meaning:
        return Meaning(
            f"Average annual variation in {self.subject(self.variable)}, {self.during(run)}: the "
            "sum of the year-to-year changes over the sum of all years, averaged over simulations.",
            better="lower",
            label=self.named(f"Yearly variation in {self.subject(self.variable)}", self.years),
        )


@attrs.frozen
class Closures(Labelled):
    """The share of years in which the directed TAC is zero."""

    kind = "closures"

    at_most: float = choice(0.0, "A TAC this small counts as a closure.", unit="t", at_least=0)
    years: tuple[int, int] | None = period_choice()

    def per_simulation(self, run: Trajectories) -> Array:
        share: Array = (run.select("tac", years=self.years) <= self.at_most).mean(axis=0)
        return share

    def meaning(self, run: Trajectories) -> Meaning:
        size = f"at most {self.at_most:,.0f} t" if self.at_most else "zero"
        period = span(self.years or (run.years[0], run.years[-1]))
        return Meaning(
            f"Share of years with a directed TAC of {size}, {period}.",
            better="lower",
            label=self.named("Share of years closed", self.years),
        )


@attrs.frozen
class CatchShare(OverPeriod):
    """One component's share of the directed catch, averaged over the years that have a catch."""

    kind = "catch-share"

    component: str = parameter(description="The component whose share is wanted.", example="west")
    when_biomass_below_years: tuple[int, int] | None = choice(
        None, "Count only years that start with its biomass below its mean over these years."
    )

    def per_simulation(self, run: Trajectories) -> Array:
        total = run.select("catch", years=self.years)
        counted = total > 0
        if self.when_biomass_below_years is not None:
            low = run.select("biomass", self.component, self.when_biomass_below_years).mean(axis=0)
            counted &= self.year_before(run, "biomass") < low
        shares = safe_ratio(self.select(run, "catch"), total) * counted
        return np.stack([shares.sum(axis=0), counted.sum(axis=0)])

    def summarise(self, values: Array, weights: Array) -> float:
        shares, years = (values * weights).sum(axis=-1)
        return float(shares / years) if years > 0 else math.nan

    def summarise_resamples(
        self, values: Array, weights: Array, groups: Groups, counts: Counts
    ) -> Array:
        # Departures from the mean are small, so single precision, which is quicker, loses nothing.
        mean, each = self.summarise(values, weights), relative(weights)
        rows = np.array([values[0] - mean * values[1], values[1]]) * each
        departures, years = resampled_sums(rows.astype(np.float32), groups, counts)
        return mean + safe_ratio(departures, years, math.nan)

    def meaning(self, run: Trajectories) -> Meaning:
        low = self.when_biomass_below_years
        when = f" that start with {self.subject('biomass')} below {level_of(low)}" if low else ""
        return Meaning(
            f"Mean {self.component} share of the directed catch, in fished years{when}, "
            f"{self.during(run)}.",
            label=self.named(
                f"{self.component} share of the catch{', when its biomass is low' * bool(low)}",
                self.years,
            ),
        )


@attrs.frozen
class HarvestProportion(OverPeriod):
    """Directed catch over the previous year's biomass: its mean, or how often it is high."""

    kind = "harvest-proportion"

    at_least: float | None = choice(
        None, "Give the share of years in which it is this or more, in place of the mean.", above=0
    )

    def per_simulation(self, run: Trajectories) -> Array:
        proportion = safe_ratio(self.select(run, "catch"), self.year_before(run, "biomass"))
        counted = proportion if self.at_least is None else proportion >= self.at_least
        return np.asarray(counted.mean(axis=0))

    def meaning(self, run: Trajectories) -> Meaning:
        ratio = f"{self.subject('catch')} over the previous year's {self.subject('biomass')}"
        subject = self.subject("harvest proportion")
        text, label = f"Mean {ratio}", f"Mean {subject}"
        if self.at_least is not None:
            text = f"Share of years in which {ratio} is {self.at_least:g} or more"
            label = f"Share of years with a {subject} of {self.at_least:g} or more"
        return Meaning(
            f"{text}, {self.during(run)}.", better="lower", label=self.named(label, self.years)
        )
