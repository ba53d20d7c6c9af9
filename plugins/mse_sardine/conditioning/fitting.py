"""One model's fit, its bootstrap, and how well it matches the data."""

from collections.abc import Callable, Mapping
from typing import Any

import attrs
import numpy as np

from mse_core import Array, InputError, RandomStreams
from mse_sardine.conditioning.estimation import Hindcast, Objective
from mse_sardine.conditioning.robust_fit import robust_fit

# Few enough that their Jacobians stay in a processor's cache.
DRAWS_AT_ONCE = 25
MOST_CATCH_MISSED = 0.05


@attrs.frozen(eq=False, kw_only=True)
class SeriesFit:
    """One series: the data and best fit, (year,), and the draws, (year, draw)."""

    name: str
    observed: Array
    fitted: Array
    drawn: Array
    assumed_sd: float

    @property
    def residuals(self) -> Array:
        """Log observed less log fitted, with NaN in gaps."""
        return np.log(self.observed / self.fitted)

    @property
    def error(self) -> float:
        """The root mean square of the residuals."""
        return float(np.sqrt(np.nanmean(self.residuals**2)))

    def summary(self) -> dict[str, Any]:
        """Return the residuals' moments. One that too few years cannot give is None."""
        count, mean = int(np.isfinite(self.residuals).sum()), float(np.nanmean(self.residuals))
        centred = self.residuals - mean
        squares, products = float(np.nansum(centred**2)), centred[1:] * centred[:-1]
        has_pairs = squares > 0 and np.isfinite(products).sum() > 1
        return {
            "years": count,
            "assumed_sd": self.assumed_sd,
            "rms_log_error": self.error,
            "mean_log_error": mean,
            "sd_log_error": (squares / (count - 1)) ** 0.5 if count > 1 else None,
            "serial_correlation": float(np.nansum(products)) / squares if has_pairs else None,
        }


@attrs.frozen(eq=False, kw_only=True)
class ModelFit:
    """What the optimiser found for one model."""

    name: str
    iterations: int
    chi_square: float
    degrees_of_freedom: int
    error_factor: float
    unconverged_draws: int
    series: list[SeriesFit] = attrs.field(repr=False)
    history: Mapping[str, Array] = attrs.field(repr=False)
    """What the hindcast reports, with the draw last."""

    def summary(self) -> dict[str, Any]:
        """Return the convergence, and the moments of each series' log residuals."""
        return {
            "iterations": self.iterations,
            "chi_square": self.chi_square,
            "degrees_of_freedom": self.degrees_of_freedom,
            "error_factor": self.error_factor,
            "unconverged_draws": self.unconverged_draws,
            "series": {series.name: series.summary() for series in self.series},
        }


def fit_model(
    name: str,
    stocks: tuple[str, ...],
    hindcast: Hindcast,
    tail_degrees: float,
    random: RandomStreams,
    progress: Callable[[int], object],
) -> ModelFit:
    """Find the best fit, then one more for each of the simulations of `random`."""
    objective = Objective(hindcast)
    # Heavy tails and wide errors would excuse a series in the wrong unit, so check without them.
    plain = objective.plain_fit()
    _check(name, plain.converged[0], objective.history(plain.parameters))
    best = robust_fit(objective, plain, tail_degrees)
    fitted = objective.history(best.parameters[:, None])
    _check(name, best.converged, fitted)
    noise = random.normal(name, len(objective.centre))
    quantiles = random.uniform(f"{name} errors", len(objective.centre))
    refits = []
    for first in range(0, random.size, DRAWS_AT_ONCE):
        group = np.s_[:, first : first + DRAWS_AT_ONCE]
        refits.append(best.draw(noise[group], quantiles[group]))
        progress(len(refits[-1].squares))
    history = objective.history(np.hstack([refit.parameters for refit in refits]))
    series = []
    for key, term in {**objective.data, "recruits": objective.priors["recruits"]}.items():
        parts = {f"{stock}_{key}": np.s_[:, index] for index, stock in enumerate(stocks)}
        series += [
            SeriesFit(
                name=label,
                observed=np.exp(term.centre[part]),
                fitted=fitted[key][part][:, 0],
                drawn=history[key][part],
                assumed_sd=term.sd,
            )
            for label, part in (parts if term.centre.ndim == 2 else {key: np.s_[:]}).items()
            if not np.isnan(term.centre[part]).all()
        ]
    return ModelFit(
        name=name,
        iterations=best.iterations,
        chi_square=best.chi_square,
        degrees_of_freedom=round(best.degrees_of_freedom),
        error_factor=best.error_factor,
        unconverged_draws=sum(int((~refit.converged).sum()) for refit in refits),
        series=series,
        history=history,
    )


def _check(name: str, converged: bool, history: Mapping[str, Array]) -> None:
    if not converged or history["missed"].max() > MOST_CATCH_MISSED:
        problem = "cannot supply the catch" if converged else "did not converge"
        raise InputError(
            f"the {name} fit {problem}. Check the units of catch, biomass and recruits."
        )
