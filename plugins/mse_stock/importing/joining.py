"""Caveats on the step from an assessment's own spawning biomass to the projection's."""

import numpy as np

from mse_core import Array
from mse_stock.ages.forecast import forecast
from mse_stock.ages.stock import Stock


def on_steps(stock: Stock, last_fecundity: Array, own_ssb: Array | float) -> list[str]:
    """Say where the projection leaves the assessment, in its first year and in its second.

    `last_fecundity` is that of the last past year, and `own_ssb` is the assessment's value for the
    first projected year, or NaN.
    """
    year, first = stock.first_year, stock.in_first_year().fecundity
    caveats = []
    if np.all(np.asarray(own_ssb) > 0):
        ours = forecast(stock, stock.past_f[-1:])["spawning"][0]
        if abs(gap := float(np.median(ours / own_ssb)) - 1) > 0.01:
            caveats.append(
                f"At the F of {year - 1}, the projection's spawning biomass in {year} differs by "
                f"{gap:+.0%} from the assessment's own value for that year."
            )
    has_own = not np.allclose(first, stock.fecundity, atol=0)
    start, before = (year + 1, first) if has_own else (year, last_fecundity)
    was = float((stock.numbers * before).sum())
    if was and abs(step := float((stock.numbers * stock.fecundity).sum()) / was - 1) >= 0.05:
        caveats.append(
            f"From {start} the projection uses average weights and maturity, which by themselves "
            f"change spawning biomass by {step:+.0%} from those of {start - 1}."
        )
    return caveats
