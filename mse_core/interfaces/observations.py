"""What a procedure may know on the day of its decision."""

from collections.abc import Mapping

import attrs
import numpy as np

from mse_core.arrays import Array, read_only
from mse_core.errors import InputError, PluginError, suggest
from mse_core.interfaces.steps import Steps
from mse_core.streams import RandomStreams

ANY_UNIT = "any"
"""The unit to declare for a series that a rule can read in whatever unit it comes."""


@attrs.frozen
class Series:
    """A yearly series that a model reports or a procedure needs.

    With a `lag` of 1 the TAC for a year can use values up to the year before. A mass has the
    unit "t", and a rule that works in any unit declares "any". Real data far outside the `usual`
    range bring a warning; real data are never negative, and if `positive` never zero. A rule that
    declares `gaps=True` copes with years that have no value, and sees NaN in them.
    """

    name: str
    unit: str = "t"
    lag: int = attrs.field(default=1, kw_only=True, validator=attrs.validators.ge(1))
    description: str = attrs.field(default="", kw_only=True)
    usual: tuple[float, float] | None = attrs.field(default=None, kw_only=True)
    positive: bool = attrs.field(default=False, kw_only=True)
    gaps: bool = attrs.field(default=False, kw_only=True)


@attrs.frozen(eq=False, kw_only=True)
class Observations:
    """The series that a procedure declared, up to their lags, for the TAC of `year`.

    Each value is a read-only array over `size` simulations. Real advice has one simulation.
    `first_decision` is the first year whose TAC the procedure sets. In real advice it is
    `year`, unless the user says that the rule was already in use.
    """

    year: int
    size: int
    steps: Steps
    first_decision: int = attrs.Factory(lambda self: self.year, takes_self=True)
    _needs: Mapping[str, Series]
    _values: Mapping[str, Mapping[int, Array]] = attrs.field(repr=False)
    # Takes the place of `values` for a series that is declared with gaps.
    _with_gaps: Mapping[str, Mapping[int, Array]] = attrs.field(factory=dict, repr=False)
    _random: RandomStreams | None = attrs.field(default=None, repr=False)

    def latest(self, name: str) -> Array:
        """Return the newest value that the series' lag allows, (sim,)."""
        return self.at(name, self._newest(name))

    def at(self, name: str, year: int) -> Array:
        """Return the value of one year, (sim,)."""
        if year > (newest := self._newest(name)):
            raise PluginError(f"it asked for {name} of {year}, but only {newest} is known yet.")
        try:
            return read_only(self._by_year(name)[year])
        except KeyError:
            if self._needs[name].gaps:
                return read_only(np.full(self.size, np.nan))
            raise InputError(
                f"it needs {name} of {year}, which is not in the past that the model's `start` "
                "returns. Real values can be given in the scenario's `observed` table."
            ) from None

    def between(self, name: str, first: int, last: int) -> Array:
        """Return the years `first` to `last` inclusive, (year, sim)."""
        return read_only(np.stack([self.at(name, year) for year in range(first, last + 1)]))

    def recent(self, name: str, years: int) -> Array:
        """Return the newest `years` values that the lag allows, oldest first, (year, sim)."""
        newest = self._newest(name)
        return self.between(name, newest - years + 1, newest)

    def first_year(self, name: str) -> int:
        """Return the year in which the series begins."""
        newest = self._newest(name)
        return min(newest, min(self._by_year(name), default=newest))

    def latest_existing(self, name: str) -> Array:
        """Return each simulation's newest value that is not a gap, (sim,)."""
        newest: Array = self.recent_existing(name, 1)[0]
        return newest

    def recent_existing(self, name: str, count: int) -> Array:
        """Return each simulation's newest `count` values that are not gaps, (count, sim).

        The oldest comes first. Where fewer exist, the first rows are NaN.
        """
        window = np.full((count, self.size), np.nan)
        lacking = np.full(self.size, count)
        for year in range(self._newest(name), self.first_year(name) - 1, -1):
            values = self.at(name, year)
            (sims,) = np.nonzero((lacking > 0) & ~np.isnan(values))
            lacking[sims] -= 1
            window[lacking[sims], sims] = values[sims]
            if not lacking.any():
                break
        return read_only(window)

    def normal(self, name: str) -> Array:
        """Return this year's standard normal numbers from a stream of the procedure's own."""
        if self._random is None:
            raise InputError("it draws random numbers, so it cannot give real advice.")
        row: Array = self._random.normal(name)[self.year - self._random.years.start]
        return row

    def _newest(self, name: str) -> int:
        if name not in self._needs:
            raise PluginError(f"'{name}' is not in its `needs`. {suggest(name, self._needs)}")
        return self.year - self._needs[name].lag

    def _by_year(self, name: str) -> Mapping[int, Array]:
        has_gaps = self._needs[name].gaps and name in self._with_gaps
        return (self._with_gaps if has_gaps else self._values)[name]
