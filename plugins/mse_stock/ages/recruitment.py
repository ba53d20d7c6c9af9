"""Stock-recruit curves, all written with a slope at the origin α and a density dependence β."""

from typing import Literal

import attrs
import numpy as np

from mse_core import Array
from mse_core.population import beverton_holt, hockey_stick

Form = Literal["beverton-holt", "ricker", "hockey-stick"]

# A Beverton-Holt steepness of 1 would make the slope infinite.
_ALMOST_ONE = 1 - 1e-9


@attrs.frozen(eq=False)
class Curve:
    """Beverton-Holt αS / (1 + βS), Ricker αS exp(-βS), or the hockey stick α min(S, 1 / β)."""

    form: Form
    alpha: Array
    beta: Array

    @classmethod
    def from_steepness(
        cls, form: Form, steepness: Array | float, spawners: Array, recruits: Array
    ) -> "Curve":
        """Return the curve through the unfished point, with `steepness` of it at a fifth."""
        if form == "beverton-holt":
            steepness = np.minimum(steepness, _ALMOST_ONE)
            gain = 4 * steepness / (1 - steepness)
            crowding = gain - 1
        elif form == "ricker":
            gain = (5 * steepness) ** 1.25
            crowding = np.log(gain)
        else:
            gain = crowding = 5 * steepness
        return cls(form, gain * recruits / spawners, crowding / spawners)

    def recruits(self, spawners: Array) -> Array:
        if self.form == "ricker":
            return self.alpha * spawners * np.exp(-self.beta * spawners)
        shape = beverton_holt if self.form == "beverton-holt" else hockey_stick
        return shape(spawners, self.alpha / self.beta, 1 / self.beta)

    def equilibrium_recruits(self, spawners_per_recruit: Array) -> Array:
        """Return the recruitment that replaces itself, or zero if none does."""
        gain = np.maximum(self.alpha * spawners_per_recruit, 1.0)
        if self.form == "beverton-holt":
            crowding = gain - 1
        else:
            crowding = np.log(gain) if self.form == "ricker" else gain * (gain > 1)
        recruits: Array = crowding / gain * (self.alpha / self.beta)
        return recruits
