"""Statistics of a stock against its reference points, beyond those that any variable has."""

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
from mse_stock.status import span_in_words

_CONVENTION = assumed("a convention")
_NEVER = 1e9


@attrs.frozen
class KobeGreen(PerformanceStatistic):
    """The probability that SSB is at least SSBMSY and F is at most FMSY, averaged over years."""

    kind = "kobe-green"

    years: tuple[int, int] | None = parameter(
        None, "The first and last year. The default is the whole projection.", origin=_CONVENTION
    )

    def __attrs_post_init__(self) -> None:
        if self.years is not None and self.years[0] > self.years[1]:
            raise InputError(f"years must be [first, last], not {list(self.years)}.")

    def per_simulation(self, run: Trajectories) -> Array:
        biomass, f = (run.select(n, years=self.years) for n in ("b_over_bmsy", "f_over_fmsy"))
        share: Array = ((biomass >= 1) & (f <= 1)).mean(axis=0)
        return share

    def meaning(self, run: Trajectories) -> Meaning:
        span = span_in_words(*self.years or (run.years[0], run.years[-1]))
        return Meaning(
            "Mean yearly probability that spawning biomass is at least its level at MSY and that "
            f"F is at most FMSY (the green quadrant of the Kobe plot), {span}.",
            better="higher",
            label="Chance of Kobe green" + (f", {span}" if self.years else ""),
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
        years = float(np.quantile(values, 0.5, weights=weights, method="inverted_cdf"))
        return years if years < _NEVER else math.inf

    def meaning(self, run: Trajectories) -> Meaning:
        level = ("" if self.level == 1 else f"{self.level:g} times ") + "its level at MSY"
        if self.is_mean:
            text = f"Probability that spawning biomass never reaches {level} by {run.years[-1]}."
            return Meaning(text, better="lower", label="Chance of no recovery")
        return Meaning(
            f"Median number of years after {run.years[0]} until spawning biomass first reaches "
            f"{level}. It is never if most simulations do not do so by {run.years[-1]}.",
            "years",
            better="lower",
            label="Years to recover",
        )
