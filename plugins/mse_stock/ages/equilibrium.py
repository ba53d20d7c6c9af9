"""Equilibria at a constant F, and the reference points among them."""

from collections.abc import Callable

import attrs
import numpy as np

from mse_core import Array, InputError
from mse_core.population import safe_ratio
from mse_stock.ages.fishing import LifeTable, in_cells, total
from mse_stock.ages.stock import Stock

HIGHEST_F = 10.0
"""The search ends where the most selected age has this fishing mortality."""

_GOLDEN = (np.sqrt(5) - 1) / 2


@attrs.frozen(eq=False)
class Equilibrium:
    """Where a stock settles at a constant F with no noise. Each value is by draw.

    `catch` is of the kind that the TAC counts, and `biomass` is that of a year's survivors. `spr`
    is the spawning output of a recruit, as a share of that with no fishing.
    """

    f: Array
    catch: Array
    spawning: Array
    biomass: Array
    recruits: Array
    spr: Array


class Equilibria:
    """The equilibria of one stock."""

    def __init__(self, stock: Stock) -> None:
        self.stock = stock
        self._table = LifeTable.of(stock)
        self._none = np.zeros(stock.draws)
        self._highest = HIGHEST_F / self._table.most_selected + self._none
        pristine = LifeTable.of(stock, bycatch=False)
        self.unfished_per_recruit = self._per_recruit(self._none, pristine)[1]
        self.unfished = self.at(self._none, pristine)

    @property
    def steepness(self) -> Array:
        """The share of unfished recruitment that a fifth of unfished spawning gives."""
        unfished = self.unfished
        return safe_ratio(self.stock.curve.recruits(unfished.spawning / 5), unfished.recruits)

    def numbers_per_recruit(self, f: Array, table: LifeTable | None = None) -> Array:
        """Return the numbers at the start of a year, (age, group, draw)."""
        table = table or self._table
        z = sum(table.natural + f * table.selectivity)
        surviving = np.exp(-z).reshape(*self.stock.numbers.shape[:2], -1)
        numbers: Array = np.ones_like(surviving)
        numbers[1:] = surviving[:-1].cumprod(axis=0)
        numbers[-1] /= 1 - surviving[-1]
        return numbers * self.stock.recruit_share

    def at(self, f: Array, table: LifeTable | None = None) -> Equilibrium:
        catch, spawning, biomass = self._per_recruit(f, table)
        recruits = self.stock.curve.equilibrium_recruits(spawning)
        spr = spawning / self.unfished_per_recruit
        return Equilibrium(
            f, catch * recruits, spawning * recruits, biomass * recruits, recruits, spr
        )

    def msy(self) -> Equilibrium:
        """Return the equilibrium of most catch, or that at the stock's proxy if it has one."""
        if self.stock.proxy_spr is not None:
            point = self.at(self.f_at_spr(self.stock.proxy_spr))
        else:
            point = self.most_catch()
        if not (point.catch > 0).all():
            raise InputError(
                "the stock has no sustainable catch: its recruits cannot replace their parents."
            )
        return point

    def doubts(self, msy: Equilibrium) -> list[str]:
        """Say so if MSY is not at a rounded peak, since the reference points then mislead."""
        if (msy.f > 0.999 * self._highest).any():
            return ["Catch rises with F to the end of the search, so FMSY is not defined."]
        if not self.at(1.01 * msy.f).catch.all():
            return ["With this hockey stick the stock collapses at any F above FMSY."]
        return []

    def most_catch(self) -> Equilibrium:
        return self.at(self._peak(lambda f: self.at(f).catch))

    def f_at_spr(self, spr: Array | float) -> Array:
        return self._falls_to_zero(lambda f: self.at(f).spr - spr)

    def f_max(self) -> Array:
        """Return the F of most catch for each recruit, or NaN if that only rises with F."""
        f = self._peak(lambda f: self._per_recruit(f)[0])
        return np.where(f < 0.999 * self._highest, f, np.nan)

    def f_0_1(self) -> Array:
        """Return the F at which catch per recruit rises a tenth as fast as it does at F = 0."""

        def slope(f: Array) -> Array:
            return self._per_recruit(f + step)[0] - self._per_recruit(f - step)[0]

        step = 1e-7 * self._highest
        tenth = slope(self._none) / 10
        return self._falls_to_zero(lambda f: slope(f) - tenth)

    def _per_recruit(self, f: Array, table: LifeTable | None = None) -> tuple[Array, Array, Array]:
        table = table or self._table
        by_age = self.numbers_per_recruit(f, table)
        numbers = in_cells(by_age)
        catch = f * table.catch_per_f(table.live(numbers, f)[1])
        return catch, table.spawners(numbers, f), total(by_age[1:] * self.stock.weight[1:])

    def _peak(self, height: Callable[[Array], Array]) -> Array:
        """Return the highest point of a coarse grid, refined by golden section."""
        shares = np.append(0, np.geomspace(1e-4, 1, 40))
        best = np.argmax([height(share * self._highest) for share in shares], axis=0)
        low, high = (shares.take(best + side, mode="clip") * self._highest for side in (-1, 1))
        for _ in range(36):
            left, right = high - _GOLDEN * (high - low), low + _GOLDEN * (high - low)
            rising = height(right) > height(left)
            low, high = np.where(rising, left, low), np.where(rising, high, right)
        # The lower end, since a hockey stick's catch can peak just before it collapses.
        return np.asarray(low)

    def _falls_to_zero(self, excess: Callable[[Array], Array]) -> Array:
        """Return the F at which `excess` falls through zero, or NaN if it does not."""
        low, high = self._none, self._highest
        for _ in range(45):
            middle = (low + high) / 2
            above = excess(middle) > 0
            low, high = np.where(above, middle, low), np.where(above, high, middle)
        return np.where(high < self._highest, low, np.nan)


def reference_points(stock: Stock) -> dict[str, Equilibrium]:
    """Return the equilibria `unfished`, `msy`, `f0.1`, `fmax`, `spr30` and `spr40`, by draw.

    A point that does not exist, as Fmax often does not, is NaN.
    """
    equilibria = Equilibria(stock)
    return {
        "unfished": equilibria.unfished,
        "msy": equilibria.msy(),
        "f0.1": equilibria.at(equilibria.f_0_1()),
        "fmax": equilibria.at(equilibria.f_max()),
        **{f"spr{spr}": equilibria.at(equilibria.f_at_spr(spr / 100)) for spr in (30, 40)},
    }
