"""Paired differences, looked up in either direction."""

import math
from typing import NamedTuple

from mse_core.analysis.comparison import Cell
from mse_core.plots.study import Study


class Difference(NamedTuple):
    value: float
    se: float
    within_noise: bool
    sims_needed: float

    @property
    def is_clear(self) -> bool:
        """Whether the report may say that the two differ."""
        return not self.within_noise and self.value != 0

    @property
    def sims_to_settle(self) -> str:
        """The simulations needed, rounded up to two digits. Empty if that is unknown."""
        if not math.isfinite(self.sims_needed):
            return ""
        if self.sims_needed > 1e6:
            return "over a million"
        step = 10 ** max(len(str(int(self.sims_needed))) - 2, 0)
        return f"about {math.ceil(self.sims_needed / step) * step:,}"


class Differences:
    def __init__(self, study: Study) -> None:
        self._found: dict[tuple[str, Cell, Cell], Difference] = {}
        table = study.results.differences
        if len(table):
            columns = ["statistic", "trial", "procedure", "minus_trial", "minus_procedure"]
            columns += ["difference", "se", "within_noise", "sims_needed"]
            for row in zip(*(table[column].tolist() for column in columns), strict=True):
                self._found[row[0], row[1:3], row[3:5]] = Difference(*row[5:])

    def between(self, statistic: str, cell: Cell, minus: Cell) -> Difference | None:
        """Return one cell less another, if the two were compared."""
        if reverse := self._found.get((statistic, minus, cell)):
            return reverse._replace(value=-reverse.value)
        return self._found.get((statistic, cell, minus))

    def is_clear(self, statistic: str, cell: Cell, other: Cell) -> bool:
        difference = self.between(statistic, cell, other)
        return difference is not None and difference.is_clear
