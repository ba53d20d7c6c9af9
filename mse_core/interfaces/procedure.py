"""The rule that turns observations into a TAC."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from typing import ClassVar

import attrs

from mse_core.arrays import Array
from mse_core.errors import InputError
from mse_core.interfaces.model import Output
from mse_core.interfaces.observations import Observations, Series


@attrs.frozen(eq=False)
class Advice:
    """One year's decision, in tonnes: each value is a number, or an array over simulations.

    `tac` is the directed TAC or, for a procedure with several areas, a TAC for each area's name.
    `limits` are side limits, such as a bycatch allowance. One that is left out is zero.
    """

    tac: Array | float | Mapping[str, Array | float]
    limits: Mapping[str, Array | float] = attrs.field(factory=dict)


class ManagementProcedure(ABC):
    """A rule for setting the TAC. It holds no state: its past advice is a series it can need."""

    kind: ClassVar[str]
    """The name by which scenarios choose it."""

    stock: ClassVar[str] = ""
    """The stock it was written for, if any. Real advice is then named `<stock>_tac`."""

    flags: ClassVar[Mapping[str, str]] = {}
    """The events it reports through `data.steps.flag`, each with a description."""

    estimated: ClassVar[Sequence[Output]] = ()
    """The values that it stores through `data.steps.estimate`, such as an assessed biomass."""

    fishes: ClassVar[bool] = True
    """False for a rule that never allows any catch, and so needs no allocator."""

    @property
    def needs(self) -> Sequence[Series]:
        """The series that it reads. It can see no others."""
        return ()

    @property
    def areas(self) -> Sequence[str]:
        """The areas that each get a TAC."""
        return ("all",)

    @abstractmethod
    def advise(self, data: Observations) -> Advice | Array | float:
        """Return the advice for `data.year`. A bare array or number is the TAC."""

    def divide_tac(self, total: Array, data: Observations) -> Mapping[str, Array] | None:
        """Optionally, say how a procedure with several areas would divide a TAC that it is given.

        This is asked only where its own TACs are all zero, and so show no shares.
        """
        return None


def checked_needs(procedure: ManagementProcedure) -> Sequence[Series]:
    """Return a procedure's `needs`, or refuse what is not a list of series."""
    needs = procedure.needs
    if not isinstance(needs, Sequence) or not all(isinstance(need, Series) for need in needs):
        raise InputError('its `needs` must be a list such as [Series("survey")].')
    return needs
