"""What a report's own forecast says of the first projected years."""

import attrs
import numpy as np

from mse_core import Array, InputError
from mse_stock.ages.forecast import forecast
from mse_stock.ages.stock import Stock
from mse_stock.importing.synthesis.schedules import Schedules
from mse_stock.importing.synthesis.structure import Structure


def first_ssb(model: Structure) -> float:
    """Return the SSB of the forecast's first year, or NaN if there is no forecast."""
    return float(next(iter(_forecast_years(model, "spawnbio")[:, 0]), np.nan))


def with_first_fecundity(
    stock: Stock, model: Structure, schedules: Schedules, female: float
) -> Stock:
    """Give the first year its own fecundity, if that brings its SSB nearer to the report's.

    Some versions print rows for the forecast years that are not those that they used.
    """
    averaged, own_ssb = attrs.evolve(stock, start_fecundity=stock.fecundity), first_ssb(model)
    try:
        printed = female * schedules.fecundity(stock.first_year)[model.first_age :, :, None]
        own = attrs.evolve(stock, start_fecundity=printed).in_first_year()
    except InputError:
        return averaged
    with_own, with_average = (
        abs(forecast(each, stock.past_f[-1:])["spawning"][0, 0] / own_ssb - 1)
        for each in (own, averaged)
    )
    return attrs.evolve(stock, start_fecundity=printed) if with_own < with_average else averaged


def on_recruits(model: Structure) -> list[str]:
    """Say so if the forecast's recruits are not those of the curve, as the projection's are."""
    expected, used = _forecast_years(model, "exp_recr", "pred_recr").T
    if not len(used) or not (expected > 0).all() or not (used > 0).all():
        return []
    ratios, year = used / expected, model.years.stop
    if max(abs(ratios[0] - 1), abs(ratios.mean() - 1)) <= 0.02:
        return []
    return [
        f"The assessment's own forecast has {ratios[0]:.2f} times its curve's recruitment in "
        f"{year}, and {ratios.mean():.2f} times on average up to {year + len(ratios) - 1}, while "
        "the projection and the reference points follow the curve. Set recruitment_multiplier to "
        "follow the forecast."
    ]


def _forecast_years(model: Structure, *columns: str) -> Array:
    """Return columns of SPAWN_RECRUIT for the years after the history, (year, column)."""
    table = model.report.table("SPAWN_RECRUIT", "yr", "exp_recr")
    if not (table.numbers("yr") >= model.years.stop).any():
        return np.zeros((0, len(columns)))
    rows = table.numbers("yr", *columns)
    return np.asarray(rows[rows[:, 0] >= model.years.stop, 1:])
