"""The South Coast rock lobster OMP: equations 1 to 7 of its paper."""

from collections.abc import Sequence

import attrs
import numpy as np

from mse_core import (
    Array,
    InputError,
    ManagementProcedure,
    Observations,
    Series,
    parameter,
    published,
)
from mse_lobster.areas import CPUE_SERIES, OMP_PAPER, REFERENCE_SEASONS, STOCK

PAPER = published(OMP_PAPER)
PREVIOUS_TAC = Series(f"{STOCK}_tac", description="The TAC that was set, not the catch taken")


@attrs.frozen
class LobsterOmp08(ManagementProcedure):
    """OMP 2008 re-tuned: the TAC follows the trend and the level of CPUE in three areas.

    The TAC for season y + 1 uses the TAC of y, and CPUE up to y - 1.
    """

    kind = "lobster-omp08"
    stock = STOCK

    delta: float = parameter(
        -0.029, "δ, the CPUE trend at which the TAC stays level.", unit="1/year", origin=PAPER
    )
    alpha: float = parameter(
        3.0, "α, the response of the TAC to the trend.", unit="year", origin=PAPER, at_least=0
    )
    trend_seasons: int = parameter(
        5, "Seasons in each regression of ln CPUE.", unit="year", origin=PAPER, at_least=3
    )
    min_slope_error: float = parameter(
        0.15, "Lower bound on σ, a slope's standard error.", unit="1/year", origin=PAPER, above=0
    )
    level_seasons: int = parameter(
        3, "Seasons in the recent mean CPUE.", unit="year", origin=PAPER, at_least=1
    )
    reference_seasons: tuple[int, int] = parameter(
        REFERENCE_SEASONS,
        "First and last season of the initial mean CPUE.",
        unit="year",
        origin=PAPER,
    )
    area_weights: tuple[float, float, float] = parameter(
        (0.08, 0.87, 0.05),
        "λ, each area's weight in mean CPUE.",
        unit="1",
        origin=PAPER,
        at_least=0,
    )
    min_level_factor: float = parameter(
        0.8, "The lowest value of h(r).", unit="1", origin=PAPER, at_least=0, at_most=1
    )
    max_increase: float = parameter(
        0.05, "Largest rise of the TAC in a season.", unit="1", origin=PAPER, at_least=0
    )
    max_decrease: float = parameter(
        0.05, "Largest fall of the TAC in a season.", unit="1", origin=PAPER, at_least=0, at_most=1
    )

    def __attrs_post_init__(self) -> None:
        if self.reference_seasons[0] > self.reference_seasons[1]:
            raise InputError("reference_seasons must give the earlier season first.")
        if not any(self.area_weights):
            raise InputError("area_weights cannot all be zero.")

    @property
    def needs(self) -> Sequence[Series]:
        return (*CPUE_SERIES, PREVIOUS_TAC)

    def advise(self, data: Observations) -> Array:
        """Equation 1, held within the limits of equation 7."""
        steps = data.steps
        newest = data.year - CPUE_SERIES[0].lag
        if self.reference_seasons[1] > newest:
            raise InputError(
                f"its reference seasons end in {self.reference_seasons[1]}, so the first TAC "
                f"that it can set is for {self.reference_seasons[1] + CPUE_SERIES[0].lag}. "
                "Choose a later year, or change reference_seasons."
            )
        previous = steps.record(f"TAC of {data.year - 1}", data.latest(PREVIOUS_TAC.name))
        trend = self._trend(data, newest)
        level_factor = self._level_factor(data, newest)
        tac = previous * (1 + self.alpha * (trend - self.delta)) * level_factor
        steps.record("TAC before the limits on change (equation 1)", tac)
        tac = steps.at_most("Largest rise (equation 7)", tac, (1 + self.max_increase) * previous)
        return steps.at_least("Largest fall (equation 7)", tac, (1 - self.max_decrease) * previous)

    def _trend(self, data: Observations, newest: int) -> Array:
        """s, the areas' slopes weighted by their inverse variances (equations 2 and 3)."""
        steps = data.steps
        first = newest - self.trend_seasons + 1
        slopes, errors = _regression(np.log(_cpue(data, first, newest)))
        precisions = np.empty_like(slopes)
        for index, (slope, error) in enumerate(zip(slopes, errors, strict=True)):
            area = f"Area {index + 1}"
            steps.record(f"{area}: slope of ln CPUE, {first}-{newest}", slope, "1/year")
            steps.record(f"{area}: standard error of the slope", error, "1/year")
            precisions[index] = 1 / np.square(np.maximum(error, self.min_slope_error))
        weights = precisions / precisions.sum(axis=0)
        for number, weight in enumerate(weights, start=1):
            steps.record(f"Area {number}: weight w of the slope (equation 3)", weight, "1")
        trend: Array = (weights * slopes).sum(axis=0)
        return steps.record("Weighted slope s (equation 2)", trend, "1/year")

    def _level_factor(self, data: Observations, newest: int) -> Array:
        """h(r), where r is recent over initial mean CPUE (equations 4 to 6)."""
        initial = self._mean_cpue(data, *self.reference_seasons, equation=4)
        recent = self._mean_cpue(data, newest - self.level_seasons + 1, newest, equation=5)
        ratio = data.steps.record("CPUE ratio r (equation 6)", recent / initial, "1")
        return data.steps.record("Factor h(r)", np.clip(ratio, self.min_level_factor, 1.0), "1")

    def _mean_cpue(self, data: Observations, first: int, last: int, equation: int) -> Array:
        weights = np.array(self.area_weights)[:, np.newaxis]
        mean: Array = (weights * _cpue(data, first, last).mean(axis=0)).sum(axis=0)
        label = f"Mean CPUE, {first}-{last} (equation {equation})"
        return data.steps.record(label, mean, CPUE_SERIES[0].unit)


def _cpue(data: Observations, first: int, last: int) -> Array:
    """Return CPUE, (season, area, sim)."""
    return np.stack([data.between(series.name, first, last) for series in CPUE_SERIES], axis=1)


def _regression(values: Array) -> tuple[Array, Array]:
    """Return the least-squares slope of `values` on the season, and its standard error."""
    count = len(values)
    season = (np.arange(count) - (count - 1) / 2)[:, np.newaxis, np.newaxis]
    spread = np.square(season).sum()
    centred = values - values.mean(axis=0)
    slope = (season * centred).sum(axis=0) / spread
    residual_variance = np.square(centred - season * slope).sum(axis=0) / (count - 2)
    return slope, np.sqrt(residual_variance / spread)
