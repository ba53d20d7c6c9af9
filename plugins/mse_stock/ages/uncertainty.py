"""Whether a stock's draws hold the error in its present size, and what a report says of it."""

import numpy as np

from mse_core import Array
from mse_stock.ages.equilibrium import Equilibrium
from mse_stock.ages.stock import Stock
from mse_stock.caveats import on_start_error

START_CV = 0.2
# Both are assumed. Fewer iterations miss the tails, and no assessment is surer than this CV.
_FEWEST_ITERATIONS, _LEAST_CV = 30, 0.02


def usual_start_cv(stock: Stock) -> float:
    """Return the error to add to the present size, which is none if the draws are a sample."""
    return 0.0 if _is_sample(stock) else START_CV


def on_uncertainty(stock: Stock, msy: Equilibrium, start_cv: float) -> list[str]:
    """Say how many draws there are, how much they differ, and what they leave out."""
    if stock.draws == 1:
        return on_start_error(1, start_cv)
    spread = (
        f"The stock has {stock.draws} draws, among which the CV is "
        f"{_cv(stock.past_biomass[-1]):.1%} for its present biomass and {_cv(msy.catch):.1%} for "
        "MSY."
    )
    added = f"an assumed CV of {start_cv:g}" if start_cv else "no error"
    if _is_sample(stock):
        return [f"{spread} They stand for the assessment's error, and {added} is added to them."]
    why = "too few or too alike to be" if stock.from_iterations else "best fits, and not"
    return [
        f"{spread} They are {why} a sample of the assessment's error, so with {added} added to "
        "the present size the results may still understate the true uncertainty."
    ]


def _is_sample(stock: Stock) -> bool:
    present = stock.past_biomass[-1]
    enough = len(np.unique(present)) >= _FEWEST_ITERATIONS
    return stock.from_iterations and enough and _cv(present) >= _LEAST_CV


def _cv(values: Array) -> float:
    return float(values.std(ddof=1) / values.mean()) if np.ptp(values) else 0.0
