"""Draw a stock-recruit curve from its posterior, given each draw's own history."""

import numpy as np

from mse_core import Array, InputError, RandomStreams
from mse_sardine.models.biology import Biology
from mse_sardine.models.draws import Draws
from mse_sardine.models.recruitment import CurveName, RecruitHistory, Recruitment

FEWEST_YEARS = 10
CORRELATIONS = np.linspace(-0.8, 0.8, 17)
SPAWNER_STEPS = 40

# The least b, over the least spawning biomass seen. Data say nothing of a lower break point.
LOWEST_SPAWNERS = {"hockey-stick": 1.0, "beverton-holt": 0.1}


def fit_curve(draws: Draws, stock: str, curve: CurveName, biology: Biology) -> Recruitment:
    """Return one curve for each draw, with log R = log curve(S; a, b) + an AR(1) residual.

    Priors are flat in log a, log σR, the correlation, and log b up to the greatest S seen. The
    posterior of b and the correlation is taken on a grid; given those, that of σR and a is exact.
    """
    history = RecruitHistory.of(draws, stock, biology)
    count, each = len(history.years), np.arange(len(draws))
    if count < FEWEST_YEARS:
        raise InputError(
            f"a curve needs {FEWEST_YEARS} usable years of {stock}_recruits, and there are {count}."
        )
    least, greatest = history.spawners.min(axis=0), history.spawners.max(axis=0)
    candidates = np.geomspace(LOWEST_SPAWNERS[curve] * least, greatest, SPAWNER_STEPS)
    # Each year's estimate of log a, (year, candidate, draw).
    levels = np.stack([history.residuals(curve, 1.0, point) for point in candidates], axis=1)
    fits = np.array([_fit_level(levels, history.years, rho) for rho in CORRELATIONS])
    log_posterior, level, precision, squares = fits.swapaxes(0, 1).reshape(4, -1, len(draws))

    # A fixed seed: the same history always gives the same curves.
    random = RandomStreams(0, each, draws.years, owner=f"{stock} curve")
    cumulative = np.exp(log_posterior - log_posterior.max(axis=0)).cumsum(axis=0)
    cell = (cumulative < random.uniform("cell", 1) * cumulative[-1]).sum(axis=0)
    correlation = CORRELATIONS[cell // SPAWNER_STEPS]
    noise = random.normal("level and spread", count)
    sd = np.sqrt(squares[cell, each] / np.square(noise[1:]).sum(axis=0))
    log_maximum = level[cell, each] + noise[0] * sd / np.sqrt(precision[cell, each])
    residual = levels[-1, cell % SPAWNER_STEPS, each] - log_maximum
    return Recruitment(
        maximum=np.exp(log_maximum),
        spawners=candidates[cell % SPAWNER_STEPS, each],
        sd=sd,
        correlation=correlation,
        residual=residual * correlation ** int(history.last_year - history.years[-1]),
    )


def _fit_level(levels: Array, years: Array, correlation: float) -> list[Array]:
    """Fit a constant to an AR(1) series with gaps, by generalised least squares.

    Return the log marginal posterior, the constant, its precision and the sum of squares.
    """
    carried = np.append(0.0, correlation ** np.diff(years).astype(int))[:, None, None]
    spread = np.sqrt(1 - carried**2)
    whitened = (levels - carried * np.roll(levels, 1, axis=0)) / spread
    design = (1 - carried) / spread
    precision = np.square(design).sum()
    level = (design * whitened).sum(axis=0) / precision
    squares = np.square(whitened - design * level).sum(axis=0) + np.finfo(float).tiny
    log_posterior = -np.log(spread).sum() - np.log(precision) / 2
    log_posterior -= (len(years) - 1) / 2 * np.log(squares)
    return [log_posterior, level, np.full_like(level, precision), squares]
