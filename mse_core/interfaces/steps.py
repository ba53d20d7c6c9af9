"""How a rule shows its working."""

from collections.abc import Sequence
from typing import TypeVar

import attrs
import numpy as np

from mse_core.arrays import Array, Mask

Value = TypeVar("Value", Array, float)

FAR_APART = 20.0
"""A stock seldom moves this far, and a slip of unit is mostly a factor of 100 or 1000."""


@attrs.define
class Steps:
    """A rule's intermediate values, constraints and branches.

    A simulation keeps only the flags and estimates, so the rest costs nothing. Real advice uses
    a subclass that keeps everything.
    """

    flags: dict[str, Mask] = attrs.field(factory=dict)
    estimates: dict[str, Array] = attrs.field(factory=dict, kw_only=True)

    def record(self, label: str, value: Value, unit: str = "t") -> Value:
        """Show an intermediate value, and return it."""
        return value

    def at_least(self, label: str, value: Array, floor: Array | float) -> Array:
        """Return `value` raised to `floor`, and show whether that constraint bound."""
        return np.maximum(value, floor)

    def at_most(self, label: str, value: Array, cap: Array | float) -> Array:
        """Return `value` cut to `cap`, and show whether that constraint bound."""
        return np.minimum(value, cap)

    def branch(self, label: str, applies: Mask, parameters: Sequence[str] = ()) -> Mask:
        """Show that a branch applies, and return `applies`.

        Name in `parameters` any that decide the answer in this branch although a small change
        to them would not move it, such as the threshold of a closure.
        """
        return applies

    def check_scale(
        self,
        label: str,
        value: Array | float,
        against: tuple[str, float] | None = None,
        factor: float = FAR_APART,
    ) -> None:
        """Have real advice warn if `value` is over `factor` times above or below a level.

        `against` is the level's name and number. Without it, `value` is in tonnes and is held
        against the last TAC, if the rule's table has one. Several years are judged by their mean.
        """

    def flag(self, name: str, raised: Mask) -> Mask:
        """Store an event, named in the procedure's `flags`, with the results. Returns `raised`."""
        self.flags[name] = raised
        return raised

    def estimate(self, name: str, value: Array) -> Array:
        """Store a value, named in the procedure's `estimated`, with the results. Returns it."""
        self.estimates[name] = value
        return value

    def _of_wrapped(self, parameter: str) -> "Steps":
        """Return the steps to give to the procedure that is this one's `parameter`."""
        return self
