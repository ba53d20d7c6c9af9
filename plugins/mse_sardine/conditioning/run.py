"""From an assessment's series to draws for both sardine models."""

from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, Any

import attrs
import numpy as np

from mse_core import Array, InputError, RandomStreams
from mse_core.population import safe_ratio
from mse_sardine.conditioning.assessment import Assessment
from mse_sardine.conditioning.fitting import ModelFit, fit_model
from mse_sardine.conditioning.hindcasts import AnchovyHindcast, SardineHindcast
from mse_sardine.conditioning.options import FitOptions
from mse_sardine.models.base import AREAS
from mse_sardine.models.curve_fit import fit_curve
from mse_sardine.models.draws import Draws
from mse_sardine.models.quantities import QUANTITIES, STOCKS

if TYPE_CHECKING:
    from matplotlib.figure import Figure

MODELS = {"two-component": AREAS, "one-component": ("all",), "anchovy": ("anchovy",)}
ANCHOVY_SURVEY_YEARS = (1984, 1999)
DEFAULT_DRAWS, MOST_DRAWS = 200, 10_000
# Nearly four digits: far finer than any estimate, and the file compresses to a quarter.
KEPT_BITS = 12


@attrs.frozen(eq=False)
class Conditioning:
    """The draws, and the fits that they came from, by model."""

    draws: Draws
    fits: Mapping[str, ModelFit]

    def plot(self, model: str = "two-component") -> "Figure":
        """Draw one model's fit and residuals."""
        from mse_sardine.conditioning.plot import plot_fit

        return plot_fit(self.fits[model], self.draws.years)

    def summary(self) -> dict[str, Any]:
        """Return each model's convergence and errors as plain data."""
        return {name: fit.summary() for name, fit in self.fits.items()}

    @property
    def warnings(self) -> list[str]:
        """Sentences on whatever makes the draws doubtful."""
        found = []
        for fit in self.fits.values():
            if fit.unconverged_draws:
                found.append(f"{fit.unconverged_draws} {fit.name} draws did not converge.")
            found += [
                f"The {fit.name} model misses {series.name} by {series.error:.2f} on the log "
                "scale, over twice its assumed error. Check the units, and the residuals."
                for series in fit.series
                if series.error > 2 * series.assumed_sd
            ]
        return found


def condition(
    assessment: Assessment,
    options: FitOptions | None = None,
    *,
    draws: int = DEFAULT_DRAWS,
    seed: int = 1,
    progress: Callable[[int], object] = lambda fits: None,
) -> Conditioning:
    """Fit the two-component, one-component and anchovy models, and draw from each fit.

    `progress` is told of each group of finished fits, of which there are three for each draw.
    """
    options = options or FitOptions()
    _check(assessment.years, options, draws, seed)
    random = RandomStreams(seed, np.arange(draws), assessment.years, owner="conditioning")
    hindcasts = [
        SardineHindcast(assessment, options, components=2),
        SardineHindcast(assessment, options, components=1),
        AnchovyHindcast(assessment, options),
    ]
    fits = {
        name: fit_model(name, stocks, hindcast, options.tail_degrees, random, progress)
        for (name, stocks), hindcast in zip(MODELS.items(), hindcasts, strict=True)
    }
    values = _histories(fits) | _movement(fits["two-component"].history, assessment.years, options)
    past = Draws(values, assessment.years)
    for stock in STOCKS:
        curve = fit_curve(
            past, stock, "beverton-holt" if stock == "anchovy" else "hockey-stick", options
        )
        values |= {f"{stock}_recruitment_{k}": v for k, v in attrs.asdict(curve).items()}
    surveyed = past.between("anchovy_biomass", *ANCHOVY_SURVEY_YEARS).mean(axis=0)
    values["anchovy_survey_bias"] = options.anchovy_survey_mean / surveyed
    values["south_contribution"] = np.full(draws, options.south_contribution)
    source = f"mse sardine condition, seed {seed}, on {assessment.source or 'unnamed series'}"
    settings = attrs.asdict(options)
    return Conditioning(Draws(values, assessment.years, source=source, fitted_with=settings), fits)


def _check(years: range, options: FitOptions, draws: int, seed: int) -> None:
    if not 1 <= draws <= MOST_DRAWS:
        raise InputError(f"draws must be from 1 to {MOST_DRAWS:,}, not {draws:,}.")
    if seed < 0:
        raise InputError(f"seed must be at least 0, not {seed}.")
    if not options.survey_cv:
        raise InputError("survey_cv must be above 0 for a fit.")
    if options.anchor_year not in years:
        raise InputError(
            f"anchor_year must be from {years[0]} to {years[-1]}, not {options.anchor_year}. "
            "Set it and anchor_biomass to an estimate of west and south biomass."
        )
    first, last = options.movement_years
    if first <= years[0] or last > years[-1] or last - first < 2:
        raise InputError(f"movement_years must be 3 or more years in {years[1]} to {years[-1]}.")


def _histories(fits: Mapping[str, ModelFit]) -> dict[str, Array]:
    values = {}
    for model, stocks in MODELS.items():
        for index, stock in enumerate(stocks):
            for key, series in fits[model].history.items():
                if f"{stock}_{key}" in QUANTITIES:
                    values[f"{stock}_{key}"] = _rounded(series[:, index].T)
            # The recruits of the last November are left to the projection.
            values[f"{stock}_recruits"] = _with_gap(values[f"{stock}_recruits"], (0, 1))
            # The first year has no November before it.
            if (harvest := f"{stock}_harvest_proportion") in values:
                values[harvest] = _with_gap(values[harvest], (1, 0))
    return values


def _movement(history: Mapping[str, Array], years: range, options: FitOptions) -> dict[str, Array]:
    """Return each draw's movement, with the sample moments of its logit over `movement_years`."""
    first, last = (year - years[1] for year in options.movement_years)
    logits = history["movement_logit"][first : last + 1]
    mean = logits.mean(axis=0)
    centred = logits - mean
    return {
        "movement": _with_gap(_rounded(history["movement"].T), (1, 0)),
        "movement_ratio": history["movement_ratio"],
        "movement_mean": mean,
        "movement_sd": logits.std(axis=0, ddof=1),
        "movement_correlation": safe_ratio(
            (centred[1:] * centred[:-1]).sum(axis=0), np.square(centred).sum(axis=0)
        ),
        "movement_residual": history["movement_logit"][-1] - mean,
    }


def _with_gap(values: Array, years_before_and_after: Any) -> Array:
    return np.pad(values, ((0, 0), years_before_and_after), constant_values=np.nan)


def _rounded(values: Array) -> Array:
    fraction, exponent = np.frexp(values)
    rounded: Array = np.ldexp(np.rint(fraction * 2**KEPT_BITS), exponent - KEPT_BITS)
    return rounded
