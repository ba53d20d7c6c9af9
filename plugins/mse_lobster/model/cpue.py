"""The CPUE that a rule sees: what was really observed, and otherwise what is simulated."""

from collections.abc import Sequence

import numpy as np

from mse_core import Array, RandomStreams
from mse_lobster.areas import AREAS, CPUE_SERIES, PUBLISHED_CATCHABILITY
from mse_lobster.model.dynamics import Dynamics
from mse_lobster.model.estimates import Estimates

# Rules take logarithms of CPUE, so even an empty area reports a trace.
LOWEST_CPUE = 1e-12


def by_area(random: RandomStreams, name: str, rows: int | None = None) -> Array:
    """Return standard normal numbers, (year, area, sim)."""
    return np.stack([random.normal(f"{name} {area}", rows) for area in AREAS], axis=1)


def chosen_catchability(
    given: Sequence[float] | None, fit: Estimates, random: RandomStreams
) -> Array:
    """Return the user's q, (area, 1), or else that of each simulation's draw, (area, sim)."""
    if given is None and fit.catchability is not None:
        return fit.catchability.take(random.draw_indices(fit.draws), axis=-1)
    return np.array(given or PUBLISHED_CATCHABILITY)[:, np.newaxis]


def past_cpue(
    fit: Estimates, dynamics: Dynamics, catchability: Array, random: RandomStreams
) -> Array:
    """Return CPUE before the projection, (season, area, sim)."""
    picks = random.draw_indices(fit.draws)
    # Rows count back from the last season, so a longer history keeps the same recent errors.
    errors = dynamics.cpue_errors(by_area(random, "past cpue", len(fit.past_years))[::-1])
    if fit.cpue_residuals is not None:
        residuals = fit.cpue_residuals.take(picks, axis=-1)
        errors = np.where(residuals > 0, residuals, errors)
    return fit.apparent_biomass.take(picks, axis=-1) * (catchability * errors)


def reported(cpue: Array) -> dict[str, Array]:
    """Split CPUE, (..., area, sim), into its named series."""
    return {
        series.name: np.maximum(cpue[..., area, :], LOWEST_CPUE)
        for area, series in enumerate(CPUE_SERIES)
    }
