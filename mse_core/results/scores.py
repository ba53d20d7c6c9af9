"""Stored values and paired differences, each with its whole error."""

import math
from functools import cached_property
from typing import Any, NamedTuple

import attrs
import pandas as pd

from mse_core.analysis.comparison import Cell, Row
from mse_core.analysis.whole_error import CRITICAL_VALUE, POWER_MARGIN, ROUNDING
from mse_core.results.records import Records


class Score(NamedTuple):
    """`se` includes the error from the model's draws."""

    value: float
    se: float


class Difference(NamedTuple):
    """`se` is the whole error, and `seed_se` the part that more simulations would remove."""

    value: float
    se: float
    seed_se: float

    @property
    def is_clear(self) -> bool:
        """Whether the two may be said to differ. They may not if the error is unknown."""
        return abs(self.value) > CRITICAL_VALUE * self.se

    def sims_to_settle(self, sims: int) -> float:
        """Return the simulations that would show a difference of this size, if any would."""
        allowed = (self.value / (CRITICAL_VALUE + POWER_MARGIN)) ** 2
        room = allowed - (self.se**2 - self.seed_se**2)
        return sims * self.seed_se**2 / room if room > 0 else math.inf


@attrs.frozen(eq=False)
class Scores:
    results: Records
    _pairs: dict[str, dict[tuple[Cell, Cell], Difference]] = attrs.field(factory=dict, init=False)

    @cached_property
    def values(self) -> dict[str, dict[str, dict[str, Score]]]:
        """By trial, statistic and procedure."""
        values: dict[str, dict[str, dict[str, Score]]] = {}
        for table in (self.results.performance, self.results.reference_set):
            for row in rows_of(table):
                by_procedure = values.setdefault(row["trial"], {}).setdefault(row["statistic"], {})
                by_procedure[row["procedure"]] = Score(row["value"], _whole_error(row))
        return values

    def difference(self, statistic: str, cell: Cell, minus: Cell) -> Difference:
        if statistic not in self._pairs:
            self._pairs[statistic] = self._stored_pairs(statistic)
        pairs = self._pairs[statistic]
        if (minus, cell) in pairs:
            return pairs[minus, cell]._replace(value=-pairs[minus, cell].value)
        if (cell, minus) in pairs:
            return pairs[cell, minus]
        # A large study does not store every pair. The sum of two errors is never too small.
        one, other = (self.values[trial][statistic][name] for trial, name in (cell, minus))
        if math.isclose(one.value, other.value, rel_tol=ROUNDING):
            return Difference(0.0, 0.0, 0.0)
        return Difference(one.value - other.value, one.se + other.se, one.se + other.se)

    @cached_property
    def _differences(self) -> tuple[dict[str, Any], dict[str, list[int]]]:
        table = self.results.differences
        columns = {str(name): table[name].tolist() for name in table}
        places: dict[str, list[int]] = {}
        for place, statistic in enumerate(columns.get("statistic", ())):
            places.setdefault(statistic, []).append(place)
        return columns, places

    def _stored_pairs(self, statistic: str) -> dict[tuple[Cell, Cell], Difference]:
        columns, places = self._differences
        pairs = {}
        for place in places.get(statistic, ()):
            row = {name: column[place] for name, column in columns.items()}
            cells = (row["trial"], row["procedure"]), (row["minus_trial"], row["minus_procedure"])
            pairs[cells] = Difference(row["difference"], _whole_error(row), row["se"])
        return pairs


def rows_of(table: pd.DataFrame) -> list[Row]:
    """Return a table's rows, several times more quickly than pandas does."""
    names = [str(name) for name in table]
    rows = zip(*(table[name].tolist() for name in names), strict=True)
    return [dict(zip(names, row, strict=True)) for row in rows]


def _whole_error(row: Row) -> float:
    """Results of format 1 have only `se`."""
    whole: float = row.get("se_with_draws", math.nan)
    return row["se"] if math.isnan(whole) else whole
