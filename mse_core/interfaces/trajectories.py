"""The finished simulations of one procedure in one trial."""

from collections.abc import Callable, Mapping, Sequence

import attrs
import numpy as np

from mse_core.arrays import Array, read_only
from mse_core.errors import NotSimulatedError, suggest


@attrs.frozen(eq=False, kw_only=True)
class Trajectories:
    """A batch of finished simulations, from the loop or from stored results.

    `values` holds the projection and `past` the model's history, which ends the year before.
    Their arrays are (year, sim) or (year, component, sim).
    """

    years: range
    components: Sequence[str]
    values: Mapping[str, Array] = attrs.field(repr=False)
    past: Mapping[str, Array] = attrs.field(repr=False)
    units: Mapping[str, str] = attrs.field(repr=False)

    without_fishing: Callable[[], "Trajectories"] = attrs.field(repr=False)
    """Returns the same simulations with no catch of any kind."""

    def select(
        self, variable: str, component: str | None = None, years: tuple[int, int] | None = None
    ) -> Array:
        """Return one variable, (year, sim), for one component or summed over all.

        `years` gives the first and last year, and may reach into the past. The default is the
        whole projection.
        """
        if variable not in self.values:
            raise NotSimulatedError(
                f"there is no variable '{variable}'. {suggest(variable, self.values)}"
            )
        values = self._in_years(variable, *(years or (self.years[0], self.years[-1])))
        if component is None:
            return read_only(values.sum(axis=1) if values.ndim == 3 else values)
        if values.ndim == 2:
            raise NotSimulatedError(f"{variable} is not kept by component.")
        if component not in self.components:
            raise NotSimulatedError(
                f"there is no component '{component}'. {suggest(component, self.components)}"
            )
        return read_only(values[:, self.components.index(component)])

    def _in_years(self, variable: str, first: int, last: int) -> Array:
        projected = self.values[variable]
        past = self.past.get(variable, projected[:0])
        start = self.years.start
        earliest = start - len(past)
        if not earliest <= first <= last <= self.years[-1]:
            raise NotSimulatedError(
                f"{variable} covers {earliest} to {self.years[-1]}, not {first} to {last}."
            )
        if first >= start:
            return projected[first - start : last - start + 1]
        before = past[first - earliest : last - earliest + 1]
        return np.concatenate([before, projected[: max(last - start + 1, 0)]])
