"""A case is one set of made-up inputs, on which a plug-in can be run in several ways."""

from collections.abc import Callable, Mapping
from typing import Any, TypeAlias

import attrs
import numpy as np
from numpy.typing import NDArray

from mse_core.arrays import Array, Indices, Mask
from mse_core.engine.start import numbered
from mse_core.errors import PluginError, suggest
from mse_core.streams import RandomStreams, generator

SEED = 1
SIMS = 40
YEARS = 6

Outputs: TypeAlias = Mapping[str, NDArray[Any]]
"""What a plug-in returned, by a name such as "the TAC in 2031". The simulation is the last axis."""


@attrs.frozen(kw_only=True)
class Attempt:
    """One way to run a case. Whichever it is, a simulation has the same inputs."""

    sims: range = range(SIMS)
    years: int = YEARS

    interrupted: bool = False
    """Whether the calls come in another order, or with other work between them."""

    real_advice: bool = False
    """Whether a lone simulation is one column, and not two as it is in the loop."""

    @property
    def columns(self) -> Indices:
        return np.array(self.sims) if self.real_advice else numbered(self.sims)

    def streams(self, first_year: int, owner: str) -> RandomStreams:
        return RandomStreams(SEED, self.columns, range(first_year, first_year + self.years), owner)

    def order(self, years: range) -> range:
        return years[::-1] if self.interrupted else years

    def pick(self, values: Array) -> Array:
        """Return this attempt's simulations, in an array that cannot be made writable again."""
        picked = values.take(self.columns, axis=-1)
        picked.setflags(write=False)
        return picked.view()


@attrs.frozen
class Case:
    """`run` takes the plug-in, and raises an `MseError` where the closed loop would."""

    label: str
    run: Callable[[Any, Attempt], Outputs]


def uniform(name: str, *shape: int) -> Array:
    """Return the same numbers in [0, 1) for the same name, (*shape, sim)."""
    return generator(SEED, f"conformance/{name}").random((*shape, SIMS))


def made_up_series(name: str, low: float, high: float, *shape: int) -> Array:
    """Return values, (year, ..., sim), that scatter about a log-uniform level of their own."""
    level = low * (high / low) ** uniform(f"level of {name}", *shape[1:])
    return np.minimum(level * 2 ** (2 * uniform(name, *shape) - 1), high)


def flag_outputs(
    raised: Mapping[str, Mask], declared: Mapping[str, str], year: int, size: int
) -> dict[str, Mask]:
    """Return every declared flag of one year, as the loop would store it."""
    stored = {name: np.zeros(size, bool) for name in declared}
    for name, mask in raised.items():
        if name not in stored:
            raise PluginError(f"'{name}' is not in its `flags`. {suggest(name, declared)}")
        stored[name][:] = mask
    return {f"the flag {name} in {year}": mask for name, mask in stored.items()}


def require_flags(flags: object) -> None:
    """Refuse flags that are not names with descriptions."""
    if not isinstance(flags, Mapping) or not all(isinstance(f, str) for f in flags.values()):
        raise PluginError('its `flags` must be a table such as {"closed": "The TAC was zero"}.')
