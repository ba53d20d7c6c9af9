"""Estimating the divisor D from standardised CPUE: equations 12 to 14."""

import warnings

import attrs
import numpy as np

from mse_core import Array, DoubtfulInputWarning, InputError
from mse_core.tables import Column, Table, TableFormat
from mse_lobster.areas import CPUE_SERIES
from mse_lobster.effort.rule import LAGS
from mse_lobster.records import Mask, Records, read_records, refuse_where

# Equation 13 sums over 1990 to 2006.
PUBLISHED_SEASONS = 17
FEWEST_SEASONS = 3

_BY_AREA = [series.name for series in CPUE_SERIES]
CPUE_COLUMNS = [
    Column("year", "year", aliases=["season"]),
    *(Column(name, required=False) for name in ("cpue", *_BY_AREA)),
]


@attrs.frozen
class Divisor:
    """D = exp(2σ), with σ from the residuals of the seasons `first` to `last`."""

    value: float
    sigma: float
    first: int
    last: int
    notes: tuple[str, ...]


def estimate_divisor(
    cpue: Records,
    seasons: tuple[int, int] | None = None,
    reading: TableFormat | None = None,
    *,
    until: int | None = None,
) -> Divisor:
    """Estimate D from a table of `year` and `cpue`, or of the three areas' CPUE to be averaged.

    The first and last of `seasons` default to the latest 17 that the table allows, up to `until`.

    Equation 12 is printed as exp(-2σ), which is below 1. With exp(+2σ), equation 13 as printed
    gives 1.629 from the paper's Table 1. The sample standard deviation gives 1.55509, against the
    paper's 1.555369, and so is the reading taken here.
    """
    table = read_records(cpue, CPUE_COLUMNS, reading, lazy=True)
    year = table["year"]
    repeated = np.ones(len(table), dtype=bool)
    repeated[np.unique(year, return_index=True)[1]] = False
    refuse_where(table, repeated, "year", "this season has a row already. Remove one.")
    if seasons is None:
        last = int(min(year.max(), until or year.max()))
        seasons = max(last - PUBLISHED_SEASONS + 1, int(year.min()) + max(LAGS)), last
    first, last = seasons
    if last - first + 1 < FEWEST_SEASONS:
        raise InputError(
            f"{table.source}: too few seasons for D, which would run from {first} to {last}. It "
            f"needs {FEWEST_SEASONS} or more, and CPUE for the {max(LAGS)} before those."
        )
    present = set(year.tolist())
    for needed in range(first - max(LAGS), last + 1):
        if needed not in present:
            raise InputError(
                f"{table.source}: there is no row for {needed}, and D over {first}-{last} needs "
                f"CPUE from {first - max(LAGS)} on. Add it, or choose other --divisor-years."
            )
    window = (first - max(LAGS) <= year) & (year <= last)
    series = dict(zip(year.tolist(), _mean_cpue(table, window), strict=True))
    residuals = [
        np.log(series[season] / np.mean([series[season - lag] for lag in LAGS]))
        for season in range(first, last + 1)
    ]
    sigma = float(np.std(residuals, ddof=1))
    note = (
        f"D is exp(+2σ), where σ = {sigma:.6f} is the sample standard deviation of the "
        f"{len(residuals)} residuals of {first}-{last}. That reading gives the paper's D; its "
        "equations 12 and 13 as printed do not."
    )
    return Divisor(float(np.exp(2 * sigma)), sigma, first, last, (*table.notes, note))


def _mean_cpue(table: Table, window: Mask) -> Array:
    """Average the areas without weights, as the paper's Table 1 does."""
    columns = ["cpue"] if "cpue" in table else _BY_AREA
    if not all(column in table for column in columns):
        raise InputError(f"{table.source}: add a column cpue, or all of {', '.join(_BY_AREA)}.")
    for column in columns:
        values = table.require(column, window)
        refuse_where(table, window & (values <= 0), column, "CPUE must be above zero.")
        for doubt in table.slips(column, table["year"][window].tolist()):
            warnings.warn(doubt, DoubtfulInputWarning, stacklevel=3)
    return np.asarray(np.mean([table[column] for column in columns], axis=0))
