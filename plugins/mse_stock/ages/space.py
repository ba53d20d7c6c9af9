"""Dividing a stock into components, with movement between them."""

import math
import re
from collections.abc import Mapping

import attrs
import numpy as np

from mse_core import Array, InputError, suggest
from mse_stock.ages.stock import Stock

Components = Mapping[str, float] | tuple[str, ...]
Movement = float | Mapping[str, Mapping[str, float]]


@attrs.frozen(eq=False)
class Space:
    """The components, their `shares` of recruits, and the yearly `transfer`, (from, to)."""

    names: tuple[str, ...]
    shares: Array
    transfer: Array

    @classmethod
    def of(cls, components: Components, movement: Movement) -> "Space":
        names = tuple(components)
        plain = all(re.fullmatch(r"\w[\w-]*", name) for name in names)
        if not names or len(set(names)) < len(names) or not plain:
            raise InputError("components needs different names of letters, digits, - and _.")
        shares = list(components.values()) if isinstance(components, Mapping) else [1] * len(names)
        whole = math.fsum(shares)
        if isinstance(components, Mapping) and abs(whole - 1) > 0.0051 * len(names):
            raise InputError(f"the shares in components must sum to 1, not {whole:g}.")
        return cls(names, np.divide(shares, whole), _transfer(names, movement))

    def move(self, numbers: Array) -> Array:
        """Return `numbers`, (component, ...), after a year's movement."""
        if self.transfer.trace() == len(self.names):
            return numbers
        moved = np.zeros_like(numbers)
        for (source, target), share in np.ndenumerate(self.transfer):
            moved[target] += share * numbers[source]
        return moved

    def spread(self, stock: Stock, f: Array) -> Array:
        """Return each component's share of each age, (component, age, group, draw).

        It is the distribution that recruitment and movement give if F is the same everywhere.
        """
        by_age = [self.shares]
        for _ in stock.numbers[1:]:
            by_age.append(self.move(by_age[-1]))
        z = (stock.natural_mortality + f * stock.selectivity.sum(axis=0))[:, -1].sum(axis=0)
        spread: Array = np.transpose(by_age)[:, :, None, None] * np.ones_like(z)
        # The plus group holds all older ages too, each of which has moved once more.
        surviving = np.exp(-z)[..., None, None]
        staying = np.eye(len(self.names)) - surviving * self.transfer.T
        oldest = np.linalg.solve(staying, (1 - surviving) * by_age[-1][:, None])
        spread[:, -1] = np.moveaxis(np.maximum(oldest[..., 0], 0), -1, 0)
        return spread


def _transfer(names: tuple[str, ...], movement: Movement) -> Array:
    transfer = np.zeros((len(names), len(names)))
    if movement and len(names) == 1:
        raise InputError("movement needs two or more components.")
    if not isinstance(movement, Mapping):
        transfer += movement / max(len(names) - 1, 1) * (1 - np.eye(len(names)))
    else:
        for source, targets in movement.items():
            for name in (source, *targets):
                if name not in names:
                    raise InputError(f"movement: '{name}' is no component. {suggest(name, names)}")
            if source in targets or math.fsum(targets.values()) > 1:
                raise InputError(
                    f"movement: give the shares that leave {source} for other components. "
                    "They can sum to at most 1."
                )
            transfer[names.index(source), [*map(names.index, targets)]] = [*targets.values()]
    np.fill_diagonal(transfer, np.maximum(1 - transfer.sum(axis=1), 0))
    return transfer
