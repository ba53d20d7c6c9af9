"""The fit of the curve that `logit-normal` uses, with normal errors on the logit scale."""

import attrs
import numpy as np

from mse_allocation import expected_west_share
from mse_core import Array

# A share of 0 or 1 has no logit, and that of a share close to them is mostly rounding.
EDGE = 0.01
# One more than the parameters of the curve and its spread.
FEWEST_INSIDE = 4
SMALLEST_SD = 1e-6


@attrs.frozen(kw_only=True)
class LogitFit:
    """The parameters of `logit-normal`: equations 1 to 3 of de Moor and Coetzee."""

    g1: float
    g2: float
    sd: float

    years_at_edge: int
    """How many shares were taken only to be above 0.99 or below 0.01."""


def fit_logit(shares: Array, ratio: Array, g1: float, g2: float) -> LogitFit | None:
    """Maximise the likelihood of `shares` at each `ratio` of biomass to TAC, from `g1` and `g2`.

    A share beyond the edge is censored: leaving it out, or moving it to the edge, would bias the
    curve and its spread. Return None if too few shares are left to show that spread.
    """
    from scipy.optimize import minimize
    from scipy.special import log_ndtr, logit

    observed = logit(shares.clip(EDGE, 1 - EDGE))
    side = (shares > 1 - EDGE).astype(float) - (shares < EDGE)
    if np.count_nonzero(side == 0) < FEWEST_INSIDE:
        return None

    def loss(logs: Array) -> float:
        g1, g2, sd = np.exp(logs)
        median = expected_west_share(ratio, np.ones(1), g1, g2).clip(1e-12, 1 - 1e-12)
        deviate = (observed - logit(median)) / sd
        return float(np.where(side, -log_ndtr(-side * deviate), deviate**2 / 2 + logs[2]).sum())

    start = np.log([g1, g2, 1.0])
    found = minimize(
        loss,
        start,
        method="Nelder-Mead",
        bounds=[(-30, 0), (start[1] - 30, start[1] + 30), (np.log(SMALLEST_SD), 10)],
        tol=1e-8,
        options={"initial_simplex": start - 0.2 * np.eye(4, 3), "maxiter": 5000},
    )
    g1, g2, sd = np.exp(found.x).tolist()
    return LogitFit(g1=g1, g2=g2, sd=sd, years_at_edge=int(np.count_nonzero(side)))
