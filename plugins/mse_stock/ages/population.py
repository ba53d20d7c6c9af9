"""The numbers at age in each component, and one year of their life."""

from collections.abc import Callable

import attrs
import numpy as np

from mse_core import Array
from mse_core.population import grow_older, safe_ratio
from mse_stock.ages.fishing import LifeTable, in_cells, over_seasons, total
from mse_stock.ages.stock import Stock

# Recruits of the year are fished, and the fishing changes their parents' spawning. Each pass
# shrinks the mismatch by about the recruits' share of the catch.
_PASSES = 4


@attrs.frozen(eq=False)
class Year:
    """What happened in a year. Arrays are (component, sim)."""

    f: Array
    spawning: Array
    recruits: Array
    exploitable: Array
    """The catch over F."""
    biomass: Array
    means: list[list[Array]]
    """The mean numbers by component and season."""

    def caught(self, weights: Array) -> Array:
        """Return the sum over the fish killed of `weights`, which include selectivity."""
        per_f: Array = np.array([over_seasons(each, weights) for each in self.means])
        return self.f * per_f

    def mean_in_catch(self, values: Array, selectivity: Array) -> Array:
        """Return a mean over the fish killed, or with no catch over those that would be."""
        effort = np.where(self.f.any(axis=0), self.f, 1.0)
        at_effort = attrs.evolve(self, f=effort)
        return safe_ratio(total(at_effort.caught(values)), total(at_effort.caught(selectivity)))


@attrs.define(eq=False)
class Population:
    """The numbers at the start of a year, (component, age, group, sim), and recent spawning."""

    numbers: Array
    parents: list[Array]
    """The spawning whose recruits are yet to come, oldest first, each (component, sim)."""
    recruits_known: bool

    @classmethod
    def of(cls, stock: Stock, sims: int) -> "Population":
        """Return the stock at the start of its first projected year, in one component."""
        recent = stock.past_spawning[len(stock.past_spawning) - stock.recruit_lag :]
        ones = np.ones((1, sims))
        return cls(stock.numbers[None] * ones, [row * ones for row in recent], stock.recruits_known)

    def live(
        self,
        table: LifeTable,
        recruit: Callable[[Array], Array],
        choose_f: Callable[[int, Array], Array],
        move: Callable[[Array], Array] = lambda numbers: numbers,
    ) -> Year:
        """Recruit, fish, spawn, age and move.

        `recruit` turns spawning into recruits, and `choose_f` gives the F of one component from
        its position and its numbers.
        """
        self.numbers = np.ascontiguousarray(self.numbers)
        cells = in_cells(self.numbers)  # A view, which gains the recruits with `numbers`.

        def spawners(f: Array) -> Array:
            return np.array([table.spawners(*each) for each in zip(cells, f, strict=True)])

        f = np.zeros((len(cells), cells.shape[-1]))
        entangled = not self.parents and table.selectivity_before_spawning.any()
        for _ in range(_PASSES if entangled else 1):
            if not self.recruits_known:
                recruits = recruit(self.parents[0] if self.parents else spawners(f))
                self.numbers[:, 0] = recruits[:, None] * table.recruit_share
            f = np.array([choose_f(*each) for each in enumerate(cells)])
        spawning = spawners(f)
        recruited = self.numbers[:, 0]
        lives = [table.live(*each) for each in zip(cells, f, strict=True)]
        shape = self.numbers.shape[1:]
        self.numbers = move(np.array([grow_older(left.reshape(shape), 0) for left, _ in lives]))
        self.parents = [*self.parents, spawning][1:]
        self.recruits_known = False
        return Year(
            f=f,
            spawning=spawning,
            recruits=np.array([total(each) for each in recruited]),
            exploitable=np.array([table.catch_per_f(means) for _, means in lives]),
            biomass=np.array([total(each * table.weight) for each in self.numbers]),
            means=[means for _, means in lives],
        )
