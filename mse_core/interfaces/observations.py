"""What a procedure may know on the day of its decision."""

from collections.abc import Mapping

import attrs
import numpy as np

from mse_core.arrays import Array, read_only
from mse_core.errors import InputError, PluginError, suggest
from mse_core.interfaces.steps import Steps
from mse_core.streams import RandomStreams


@attrs.frozen
class Series:
    """A yearly series that a model reports or a procedure needs.

    With a `lag` of 1 the TAC for a year can use values up to the year before. A mass has the
    unit "t". Real data far outside the `usual` range bring a warning; real data are never
    negative, and if `positive` never zero.
    """

    name: str
    unit: str = "t"
    lag: int = attrs.field(default=1, kw_only=True, validator=attrs.validators.ge(1))
    description: str = attrs.field(default="", kw_only=True)
    usual: tuple[float, float] | None = attrs.field(default=None, kw_only=True)
    positive: bool = attrs.field(default=False, kw_only=True)


@attrs.frozen(eq=False, kw_only=True)
class Observations:
    """The series that a procedure declared, up to their lags, for the TAC of `year`.

    Each value is a read-only array over `size` simulations. Real advice has one simulation.
    """

    year: int
    size: int
    steps: Steps
    _needs: Mapping[str, Series]
    _values: Mapping[str, Mapping[int, Array]] = attrs.field(repr=False)
    _random: RandomStreams | None = attrs.field(default=None, repr=False)

    def latest(self, name: str) -> Array:
        """Return the newest value that the series' lag allows, (sim,)."""
        return self.at(name, self.year - self._declared(name).lag)

    def at(self, name: str, year: int) -> Array:
        """Return the value of one year, (sim,)."""
        newest = self.year - self._declared(name).lag
        if year > newest:
            raise PluginError(f"it asked for {name} of {year}, but only {newest} is known yet.")
        try:
            return read_only(self._values[name][year])
        except KeyError:
            raise InputError(
                f"it needs {name} of {year}, which is not in the past that the model's `start` "
                "returns."
            ) from None

    def between(self, name: str, first: int, last: int) -> Array:
        """Return the years `first` to `last` inclusive, (year, sim)."""
        return read_only(np.stack([self.at(name, year) for year in range(first, last + 1)]))

    def recent(self, name: str, years: int) -> Array:
        """Return the newest `years` values that the lag allows, oldest first, (year, sim)."""
        newest = self.year - self._declared(name).lag
        return self.between(name, newest - years + 1, newest)

    def normal(self, name: str) -> Array:
        """Return this year's standard normal numbers from a stream of the procedure's own."""
        if self._random is None:
            raise InputError("it draws random numbers, so it cannot give real advice.")
        row: Array = self._random.normal(name)[self.year - self._random.years.start]
        return row

    def _declared(self, name: str) -> Series:
        if name not in self._needs:
            raise PluginError(f"'{name}' is not in its `needs`. {suggest(name, self._needs)}")
        return self._needs[name]
