"""Hypotheses on the west share that ignore biomass."""

from pathlib import Path

import attrs
import numpy as np

from mse_allocation.share_files import read_past_shares
from mse_allocation.west_south import SINGLE_AREA_PAPER, WestSouthSplit, yearly_quantile
from mse_core import Array, InputError, Season, assumed, parameter
from mse_core.population import safe_ratio
from mse_core.tables import TableFormat


@attrs.frozen
class SouthCap(WestSouthSplit):
    """The south takes a fixed share of the TAC, up to what its factories can process."""

    kind = "south-cap"

    south_share: float = parameter(
        0.15, "The south's share", unit="1", origin=SINGLE_AREA_PAPER, at_least=0, at_most=1
    )
    max_south_catch: float = parameter(
        30_000.0, "The most that the south takes", unit="t", origin=SINGLE_AREA_PAPER, at_least=0
    )

    def west_share(self, season: Season) -> Array:
        return 1 - np.minimum(self.south_share, safe_ratio(self.max_south_catch, season.tac, 1.0))


@attrs.frozen
class Uniform(WestSouthSplit):
    """The west share is drawn each year from a uniform distribution."""

    kind = "uniform"

    low: float = parameter(
        0.6, "Lowest west share", unit="1", origin=SINGLE_AREA_PAPER, at_least=0, at_most=1
    )
    high: float = parameter(
        0.75, "Highest west share", unit="1", origin=SINGLE_AREA_PAPER, at_least=0, at_most=1
    )

    def __attrs_post_init__(self) -> None:
        if self.low > self.high:
            raise InputError(f"low ({self.low:g}) cannot be above high ({self.high:g}).")

    def west_share(self, season: Season) -> Array:
        return self.low + (self.high - self.low) * yearly_quantile(season)


@attrs.frozen
class Historical(WestSouthSplit):
    """The west share is drawn each year, with replacement, from past shares that you give."""

    kind = "historical"

    shares: tuple[float, ...] | None = parameter(
        None,
        "Past west shares",
        unit="1",
        origin=assumed("none are public as numbers"),
        at_least=0,
        at_most=1,
        example=(0.25, 0.5, 0.75),
    )
    table: Path | None = parameter(
        None,
        "A table with the columns year and west_share, in place of `shares`",
        origin=assumed("no table"),
    )
    years: tuple[int, int] | None = parameter(
        None,
        "First and last year to take from the table; de Moor and Coetzee suggest 2002 and 2015",
        unit="year",
        origin=assumed("every year in the table"),
    )
    reading: TableFormat | None = parameter(
        None,
        "The table's own headers, units or decimal mark",
        origin=assumed("the file shows them"),
    )
    _ascending: Array = attrs.field(init=False, eq=False, repr=False)

    def __attrs_post_init__(self) -> None:
        if self.table is not None and self.shares is None:
            past = read_past_shares(self.table, self.years, self.reading)
        elif self.table is None and self.shares:
            if self.years is not None:
                raise InputError("years picks rows of a `table`, so it cannot go with `shares`.")
            past = np.array(self.shares)
        else:
            raise InputError(
                "give the past west shares either as a list, such as shares = [0.6, 0.7], "
                'or in a file, such as table = "shares.csv".'
            )
        object.__setattr__(self, "_ascending", np.sort(past))

    def west_share(self, season: Season) -> Array:
        position = yearly_quantile(season) * len(self._ascending)
        return self._ascending.take(position.astype(np.intp), mode="clip")
