"""One year of sardine and of anchovy, November to November, for conditioning and projection.

Numbers are in billions: (age 1 and up, component, sim), with the recruits of age 0 apart. Natural
mortality takes the same share of fish whatever is caught, so it is applied once, at the end of the
year, and each pulse allows for the deaths before it through its `yield_per_fish`.
"""

from collections.abc import Sequence

import attrs
import numpy as np

from mse_core import Array
from mse_core.population import grow_older, pulse_catch, survival, weighted_total
from mse_sardine.models.biology import Biology

TONNES_PER_BILLION_GRAMS = 1000.0

# Months after 1 November. The adult pulses are those of de Moor's 2016 west coast projection.
EARLY_PULSE, LATE_PULSE, JUVENILE_PULSE = 3.5, 9.5, 7.0


@attrs.frozen(eq=False)
class Pulse:
    """A catch taken in one instant. Its arrays are (age, 1, 1)."""

    selectivity: Array
    yield_per_fish: Array
    """Tonnes at the time of the pulse from a billion fish alive in November."""
    max_harvest: float

    def take(self, numbers: Array, wanted: Array) -> tuple[Array, Array]:
        """Return the fish that are not caught, and the catch."""
        # The first simulation usually settles whether any seeks a catch.
        if not (wanted.item(0) or wanted.any()):
            return numbers, np.zeros(numbers.shape[1:])
        return pulse_catch(
            numbers, self.selectivity, self.yield_per_fish, wanted, self.max_harvest
        )[:2]


@attrs.frozen(eq=False, kw_only=True)
class SardineDynamics:
    """The arithmetic of sardine with any number of components."""

    weight: Array
    """November tonnes in a billion fish, (age, 1, 1)."""
    juvenile_survival: float
    adult_survival: float
    early_catch_share: float
    early: Pulse
    late: Pulse
    juvenile: Pulse

    @classmethod
    def of(cls, biology: Biology) -> "SardineDynamics":
        """Work out the pulses once."""
        weight = _by_age((0, *biology.weights)) * TONNES_PER_BILLION_GRAMS
        # The two adult pulses together leave at least 1 - max_harvest of any age. The late one
        # also seeks what the early one missed, so it never gets under half of that allowance.
        escape, early_part = 1 - biology.max_harvest, min(biology.early_catch_share, 0.5)
        early, late = (
            Pulse(_by_age(chosen), _yield(weight, biology.adult_mortality, month)[1:], limit)
            for chosen, month, limit in [
                (biology.early_selectivity, EARLY_PULSE, 1 - escape**early_part),
                (biology.late_selectivity, LATE_PULSE, 1 - escape ** (1 - early_part)),
            ]
        )
        juvenile_yield = _yield(weight, biology.juvenile_mortality, JUVENILE_PULSE)[:1]
        return cls(
            weight=weight[1:],
            juvenile_survival=float(survival(biology.juvenile_mortality)),
            adult_survival=float(survival(biology.adult_mortality)),
            early_catch_share=biology.early_catch_share,
            early=early,
            late=late,
            juvenile=Pulse(_by_age([1]), juvenile_yield, biology.max_harvest),
        )

    def biomass(self, numbers: Array) -> Array:
        """Return November biomass of ages 1 and up, (component, sim)."""
        return weighted_total(numbers, self.weight)

    def catch_adults(self, numbers: Array, wanted: Array) -> tuple[Array, Array]:
        """Return the fish left by both pulses, and the tonnes that could not be caught."""
        numbers, early_catch = self.early.take(numbers, self.early_catch_share * wanted)
        remaining = wanted - early_catch
        numbers, late_catch = self.late.take(numbers, remaining)
        return numbers, remaining - late_catch

    def catch_juveniles(self, recruits: Array, wanted: Array) -> tuple[Array, Array]:
        """Take bycatch, (sim,), from the first component. Return the recruits left, and it."""
        west, bycatch = self.juvenile.take(recruits[None, :1], wanted)
        return np.concatenate([west[0], recruits[1:]]), bycatch[0]

    def next_november(self, numbers: Array, recruits: Array) -> Array:
        """Return the fish that outlive the year, one year older."""
        older = grow_older(numbers, 0.0)
        older[1:] *= self.adult_survival
        np.multiply(recruits, self.juvenile_survival, out=older[0])
        return older


def move_south(numbers: Array, youngest: Array, older_ratio: Array) -> None:
    """Move, in place, the share `youngest` of west age 1 and `older_ratio` times that of others."""
    west, south = numbers[:, 0], numbers[:, 1]
    moving = west * (youngest * older_ratio)
    moving[0] = west[0] * youngest
    west -= moving
    south += moving


@attrs.frozen(eq=False, kw_only=True)
class AnchovyDynamics:
    """The arithmetic of anchovy: one component, and one pulse on all ages."""

    weight: Array
    yearly_survival: float
    pulse: Pulse

    @classmethod
    def of(cls, biology: Biology) -> "AnchovyDynamics":
        """Work out the pulse once."""
        weight = _by_age((0, *biology.anchovy_weights)) * TONNES_PER_BILLION_GRAMS
        per_fish = _yield(weight, biology.anchovy_mortality, JUVENILE_PULSE)
        return cls(
            weight=weight[1:],
            yearly_survival=float(survival(biology.anchovy_mortality)),
            pulse=Pulse(_by_age(biology.anchovy_selectivity), per_fish, biology.max_harvest),
        )

    def biomass(self, numbers: Array) -> Array:
        """Return November biomass of ages 1 and up, all of which spawn, (sim,)."""
        total: Array = weighted_total(numbers, self.weight)[0]
        return total

    def year(self, numbers: Array, recruits: Array, wanted: Array) -> tuple[Array, Array]:
        """Return next November's numbers, and the catch, (sim,)."""
        left, catch = self.pulse.take(np.concatenate([recruits[None, None], numbers]), wanted)
        left *= self.yearly_survival
        return grow_older(left[1:], left[0]), catch[0]


def _by_age(values: Sequence[float]) -> Array:
    return np.array(values, dtype=float).reshape(-1, 1, 1)


def _yield(weight: Array, mortality: float, month: float) -> Array:
    """Return survival to `month` times the weight then, which lies between two Novembers'."""
    next_weight = np.concatenate([weight[1:], weight[-1:]])
    return survival(mortality, month / 12) * ((12 - month) * weight + month * next_weight) / 12
