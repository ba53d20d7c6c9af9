"""Statistics of a stock against its reference points."""

import math
from typing import Any, Literal

import attrs
import numpy as np
from numpy.typing import NDArray

from mse_core import (
    Array,
    InputError,
    Meaning,
    PerformanceStatistic,
    Trajectories,
    assumed,
    parameter,
)

_CONVENTION = assumed("a convention")
_NEVER = 1e9


def _median(values: Array, weights: Array) -> float:
    """Return the lowest value that half of the weight does not exceed."""
    if weights.min() == weights.max():
        middle = (len(values) - 1) // 2
        return float(np.partition(values, middle)[middle])
    return float(np.quantile(values, 0.5, weights=weights, method="inverted_cdf"))


@attrs.frozen
class _OverYears(PerformanceStatistic):
    years: tuple[int, int] | None = parameter(
        None, "The first and last year. The default is the whole projection.", origin=_CONVENTION
    )

    def __attrs_post_init__(self) -> None:
        if self.years is not None and self.years[0] > self.years[1]:
            raise InputError(f"years must be [first, last], not {list(self.years)}.")

    def span(self, run: Trajectories) -> str:
        first, last = self.years or (run.years[0], run.years[-1])
        return str(first) if first == last else f"{first}–{last}"

    def label(self, run: Trajectories, words: str) -> str:
        return f"{words}, {self.span(run)}" if self.years else words


@attrs.frozen
class MsyRatio(_OverYears):
    """The median, over simulations, of the mean of SSB / SSBMSY, F / FMSY or catch / MSY."""

    kind = "msy-ratio"

    of: Literal["biomass", "fishing", "catch"] = parameter(
        "biomass", "What is set against its level at MSY.", origin=_CONVENTION
    )

    def per_simulation(self, run: Trajectories) -> Array:
        name = {"biomass": "b_over_bmsy", "fishing": "f_over_fmsy", "catch": "catch_over_msy"}
        mean: Array = run.select(name[self.of], years=self.years).mean(axis=0)
        return mean

    def summarise(self, values: Array, weights: Array) -> float:
        return _median(values, weights)

    def meaning(self, run: Trajectories) -> Meaning:
        label, words = {
            "biomass": ("SSB / SSBMSY", "spawning biomass over its level at MSY"),
            "fishing": ("F / FMSY", "fishing mortality over that which gives MSY"),
            "catch": ("Catch / MSY", "catch over the maximum sustainable yield (MSY)"),
        }[self.of]
        return Meaning(
            f"Median, over simulations, of the mean {words}, {self.span(run)}.",
            better="lower" if self.of == "fishing" else "higher",
            label=self.label(run, label),
        )


@attrs.frozen
class KobeGreen(_OverYears):
    """The probability that SSB is at least SSBMSY and F is at most FMSY, averaged over years."""

    kind = "kobe-green"

    def per_simulation(self, run: Trajectories) -> Array:
        biomass, f = (run.select(n, years=self.years) for n in ("b_over_bmsy", "f_over_fmsy"))
        share: Array = ((biomass >= 1) & (f <= 1)).mean(axis=0)
        return share

    def meaning(self, run: Trajectories) -> Meaning:
        return Meaning(
            "Mean yearly probability that spawning biomass is at least its level at MSY and that "
            f"F is at most FMSY (the green quadrant of the Kobe plot), {self.span(run)}.",
            better="higher",
            label=self.label(run, "Chance of Kobe green"),
        )


@attrs.frozen
class LimitRisk(_OverYears):
    """The probability that spawning biomass is below the model's limit."""

    kind = "limit-risk"

    type: Literal[1, 2, 3] = parameter(
        3, "1: mean yearly. 2: at least once. 3: in the worst year.", origin=_CONVENTION
    )
    component: str | None = parameter(
        None, "One component, against its part of the limit.", origin=_CONVENTION
    )

    @property
    def is_mean(self) -> bool:
        return self.type != 3

    def per_simulation(self, run: Trajectories) -> NDArray[Any]:
        name = f"b_over_limit_{self.component}" if self.component else "b_over_limit"
        below = run.select(name, years=self.years) < 1
        if self.type == 3:
            return below
        return np.asarray(below.mean(axis=0) if self.type == 1 else below.any(axis=0))

    def summarise(self, values: NDArray[Any], weights: Array) -> float:
        if self.type == 3 and weights.min() == weights.max():
            return float(np.count_nonzero(values, axis=-1).max() / len(weights))
        return float((values * weights).sum(axis=-1).max())

    def meaning(self, run: Trajectories) -> Meaning:
        opening, when = {
            1: ("Mean yearly probability", "in an average year"),
            2: ("Probability, at least once,", "at least once"),
            3: ("Largest yearly probability", "in the worst year"),
        }[self.type]
        whose = f"{self.component} " if self.component else ""
        return Meaning(
            f"{opening} that {whose}spawning biomass is below its limit, {self.span(run)} "
            f"(risk {self.type}{', biased upward' * (self.type == 3)}).",
            better="lower",
            label=self.label(run, f"Risk to the {self.component or 'stock'}, {when}"),
        )


@attrs.frozen
class Recovery(PerformanceStatistic):
    """The median years until SSB first reaches SSBMSY, or the probability that it never does."""

    kind = "recovery"

    measure: Literal["years", "never"] = parameter(
        "years", "The median wait, or the probability of no recovery.", origin=_CONVENTION
    )
    level: float = parameter(
        1.0, "The SSB / SSBMSY that counts as recovered.", origin=_CONVENTION, above=0
    )

    @property
    def is_mean(self) -> bool:
        return self.measure == "never"

    def per_simulation(self, run: Trajectories) -> NDArray[Any]:
        recovered = run.select("b_over_bmsy") >= self.level
        never = np.asarray(~recovered.any(axis=0))
        return never if self.is_mean else np.where(never, _NEVER, recovered.argmax(axis=0))

    def summarise(self, values: NDArray[Any], weights: Array) -> float:
        if self.is_mean:
            return super().summarise(values, weights)
        years = _median(values, weights)
        return years if years < _NEVER else math.nan

    def meaning(self, run: Trajectories) -> Meaning:
        level = ("" if self.level == 1 else f"{self.level:g} times ") + "its level at MSY"
        if self.is_mean:
            text = f"Probability that spawning biomass never reaches {level} by {run.years[-1]}."
            return Meaning(text, better="lower", label="Chance of no recovery")
        return Meaning(
            f"Median number of years after {run.years[0]} until spawning biomass first reaches "
            f"{level}. It has no value if most simulations never do so by {run.years[-1]}.",
            "years",
            better="lower",
            label="Years to recover",
        )
