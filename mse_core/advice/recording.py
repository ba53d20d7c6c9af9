"""Keeping every step of a rule's working."""

from collections.abc import Mapping, Sequence
from typing import Any, Literal

import attrs
import numpy as np

from mse_core.arrays import Array, Mask
from mse_core.interfaces.procedure import ManagementProcedure
from mse_core.interfaces.steps import FAR_APART, Steps, Value


@attrs.frozen
class Step:
    """One line of the working. A value with a leading axis, such as the area, is a list."""

    label: str
    kind: Literal["value", "at least", "at most", "branch", "flag"]
    value: float | list[float] | None = None
    unit: str = ""

    before: float | list[float] | None = None
    """The value before a constraint."""

    limit: float | list[float] | None = None

    applies: bool | None = None
    """Whether a constraint bound, a branch was taken or a flag was raised."""


@attrs.frozen
class ScaleCheck:
    """A value that should lie within a `factor` of a named level, or else of the last TAC."""

    label: str
    value: float
    against: tuple[str, float] | None
    factor: float


@attrs.define
class RecordedSteps(Steps):
    """Steps that are all kept, for one set of real observations."""

    working: list[Step] = attrs.field(factory=list)

    deciding: set[str] = attrs.field(factory=set)
    """The parameters named by the branches that applied, as dotted paths."""

    units: Mapping[str, str] = attrs.field(factory=dict)
    """The unit of each estimate."""

    path: str = ""
    scale_checks: list[ScaleCheck] = attrs.field(factory=list)

    @classmethod
    def of(cls, procedure: ManagementProcedure) -> "RecordedSteps":
        """Return empty steps for this procedure."""
        return cls(units={output.name: output.unit for output in procedure.estimated})

    def raised(self, described: Mapping[str, str]) -> dict[str, str]:
        """Return the description of each flag that was raised."""
        return {n: described.get(n, n) for n, mask in self.flags.items() if np.any(mask)}

    def record(self, label: str, value: Value, unit: str = "t") -> Value:
        self.working.append(Step(label, "value", _plain(value), unit))
        return value

    def at_least(self, label: str, value: Array, floor: Array | float) -> Array:
        return self._limited(label, "at least", value, floor, super().at_least(label, value, floor))

    def at_most(self, label: str, value: Array, cap: Array | float) -> Array:
        return self._limited(label, "at most", value, cap, super().at_most(label, value, cap))

    def branch(self, label: str, applies: Mask, parameters: Sequence[str] = ()) -> Mask:
        self.working.append(Step(label, "branch", applies=bool(np.any(applies))))
        if np.any(applies):
            names = [parameters] if isinstance(parameters, str) else parameters
            self.deciding.update(self.path + name for name in names)
        return applies

    def check_scale(
        self,
        label: str,
        value: Array | float,
        against: tuple[str, float] | None = None,
        factor: float = FAR_APART,
    ) -> None:
        if (known := np.extract(~np.isnan(value), value)).size:
            level = None if against is None else (against[0], float(against[1]))
            self.scale_checks.append(ScaleCheck(label, float(known.mean()), level, factor))

    def flag(self, name: str, raised: Mask) -> Mask:
        self.working.append(Step(name, "flag", applies=bool(np.any(raised))))
        return super().flag(name, raised)

    def estimate(self, name: str, value: Array) -> Array:
        return super().estimate(name, self.record(name, value, self.units.get(name, "")))

    def _of_wrapped(self, parameter: str) -> Steps:
        return attrs.evolve(self, path=f"{self.path}{parameter}.")

    def _limited(
        self,
        label: str,
        kind: Literal["at least", "at most"],
        before: Array,
        limit: Array | float,
        after: Array,
    ) -> Array:
        bound = bool(np.any(after != before))
        self.working.append(
            Step(label, kind, _plain(after), "", _plain(before), _plain(limit), bound)
        )
        return after


def _plain(value: Any) -> float | list[float]:
    numbers: list[float] = np.asarray(value, dtype=float).ravel().tolist()
    return numbers[0] if len(numbers) == 1 else numbers
