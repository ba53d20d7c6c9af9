"""Statistics of the state of the stock."""

from typing import Any, Literal

import attrs
import numpy as np
from numpy.typing import NDArray

from mse_core import Array, InputError, Meaning, Threshold, Trajectories
from mse_core.population import safe_ratio
from mse_standard.quantiles import OfPercentile, percentile_in_words
from mse_standard.resamples import Counts, Groups, relative, resampled_sums
from mse_standard.selection import OverPeriod, choice, level_of, span, without_gaps

UNITS = {"1e9": "billion"}


@attrs.frozen
class Risk(OverPeriod):
    """The probability of being below a threshold.

    Type 1 is the mean of the yearly probabilities, type 2 the probability of being below at least
    once, and type 3 the largest yearly probability, which sampling biases upward.
    """

    kind = "risk"

    type: Literal[1, 2, 3] = choice(2, "1: mean yearly. 2: at least once. 3: in the worst year.")
    variable: str = choice("biomass", "The variable that should stay above the threshold.")
    reference_years: tuple[int, int] | None = choice(
        None, "The threshold is each simulation's own mean over these years."
    )
    fraction: float = choice(1.0, "Multiplies the mean of the reference years.", above=0)
    tonnes: float | None = choice(
        None,
        "A fixed threshold, in place of reference years. If the variable is no mass, in its unit.",
        unit="t",
        at_least=0,
        example=10_000.0,
    )

    def __attrs_post_init__(self) -> None:
        super().__attrs_post_init__()
        if (self.reference_years is None) == (self.tonnes is None):
            raise InputError("a risk needs one threshold: either reference_years or tonnes.")
        if self.tonnes is not None and self.fraction != 1:
            raise InputError("fraction goes with reference_years, not with tonnes.")

    @property
    def threshold(self) -> Threshold:
        return Threshold(
            variable=self.variable,
            component=self.component,
            years=self.reference_years,
            fraction=self.fraction,
            tonnes=self.tonnes or 0.0,
        )

    @property
    def is_mean(self) -> bool:
        return self.type != 3

    def per_simulation(self, run: Trajectories) -> NDArray[Any]:
        level = without_gaps(self.variable, np.asarray(self.threshold.level(run)))
        below = self.select(run, self.variable) < level
        if self.type == 3:
            return below
        return np.asarray(below.mean(axis=0) if self.type == 1 else below.any(axis=0))

    def summarise(self, values: NDArray[Any], weights: Array) -> float:
        if weights.min() == weights.max():
            return float(np.max(np.count_nonzero(values, axis=-1)) / len(weights))
        return float((values * weights).sum(axis=-1).max())

    def summarise_resamples(
        self, values: NDArray[Any], weights: Array, groups: Groups, counts: Counts
    ) -> Array:
        each = relative(weights)
        sums = resampled_sums(np.vstack([each, values * each]), groups, counts)
        worst: Array = sums[1:].max(axis=0) / sums[0]
        return worst

    def meaning(self, run: Trajectories) -> Meaning:
        if self.reference_years is None:
            unit = run.units[self.variable]
            level = f"{self.tonnes:,.10g}" + ("" if unit == "1" else f" {UNITS.get(unit, unit)}")
        else:
            share = "" if self.fraction == 1 else f"{100 * self.fraction:g}% of "
            level = share + level_of(self.reference_years)
        event = f"that {self.subject(self.variable)} is below {level}"
        definition = {
            1: f"Mean yearly probability {event}, {self.during(run)} (risk 1).",
            2: f"Probability {event} at least once in {self.during(run)} (risk 2).",
            3: f"Largest yearly probability {event}, {self.during(run)} (risk 3, biased upward).",
        }[self.type]
        whose = self.subject(self.variable)
        if self.variable == "biomass":
            whose = f"the {self.component or 'whole stock'}"
        when = {1: "in an average year", 2: "at least once", 3: "in the worst year"}[self.type]
        label = self.named(f"Risk to {whose}, {when}", self.years)
        return Meaning(definition, better="lower", threshold=self.threshold, label=label)


@attrs.frozen
class BiomassRatio(OfPercentile, OverPeriod):
    """A percentile of final or lowest biomass, relative to the past or to no catch."""

    kind = "biomass-ratio"

    variable: str = choice("biomass", "The kind of biomass.")
    of: Literal["final", "lowest"] = choice("final", "The period's last value, or its lowest.")
    year: int | None = choice(None, "One year, in place of a period.")
    against: Literal["history", "no-catch"] = choice(
        "history", "The reference years, or the same simulation's value with no catch."
    )
    reference_years: tuple[int, int] | None = choice(
        None, "The default is the year before the projection."
    )
    percent: float = choice(50.0, "Which percentile.", unit="%", at_least=0, at_most=100)

    def __attrs_post_init__(self) -> None:
        super().__attrs_post_init__()
        if self.year is not None and self.years is not None:
            raise InputError("give either year or years, not both.")
        if self.against == "no-catch" and self.reference_years is not None:
            raise InputError('reference_years goes with against = "history".')

    def period(self, run: Trajectories) -> tuple[int, int]:
        return super().period(run) if self.year is None else (self.year, self.year)

    def per_simulation(self, run: Trajectories) -> Array:
        if self.against == "no-catch":
            # A stock that dies out unfished as well has lost nothing to fishing.
            return safe_ratio(self._value(run), self._value(run.without_fishing()), 1.0)
        reference = run.select(self.variable, self.component, self._reference(run)).mean(axis=0)
        if reference.min() <= 0:
            raise InputError(f"{self.variable} is zero in the reference years. Choose others.")
        ratio: Array = self._value(run) / reference
        return ratio

    def meaning(self, run: Trajectories) -> Meaning:
        subject = self.subject(self.variable)
        if self.of == "final":
            value = f"{subject} in {self.period(run)[1]}"
        else:
            value = f"lowest {subject} in {self.during(run)}"
        unfished = self.against == "no-catch"
        base = "the same with no catch" if unfished else level_of(self._reference(run))
        opening = percentile_in_words(self.percent)
        against = "no catch" if unfished else span(self._reference(run))
        point = "" if self.percent == 50 else f" ({self.percent:g}% point)"
        short = value if self.year or self.years else f"{self.of} {subject}"
        label = self.named(f"{short}, relative to {against}{point}")
        return Meaning(f"{opening} {value}, relative to {base}.", better="higher", label=label)

    def _reference(self, run: Trajectories) -> tuple[int, int]:
        return self.reference_years or (run.years[0] - 1, run.years[0] - 1)

    def _value(self, run: Trajectories) -> Array:
        first, last = self.period(run)
        years = (last if self.of == "final" else first, last)
        lowest: Array = run.select(self.variable, self.component, years).min(axis=0)
        return without_gaps(self.variable, lowest)
