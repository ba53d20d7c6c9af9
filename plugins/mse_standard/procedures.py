"""Reference procedures, against which candidates are judged."""

from collections.abc import Mapping, Sequence
from typing import Any

import attrs

from mse_core import (
    Advice,
    ManagementProcedure,
    Observations,
    Series,
    assumed,
    parameter,
)


def _fixed_limits() -> Any:
    return parameter(
        attrs.Factory(dict),
        "Constant side limits by name. One that is left out is zero.",
        unit="t",
        origin=assumed("no other catch"),
        at_least=0,
    )


@attrs.frozen
class NoCatch(ManagementProcedure):
    """No catch of any kind: what the stock would do if it were left alone."""

    kind = "no-catch"
    fishes = False

    def advise(self, data: Observations) -> float:
        return 0.0


@attrs.frozen
class ConstantCatch(ManagementProcedure):
    """The same TAC every year, whatever the data."""

    kind = "constant-catch"

    tac: float = parameter(
        description="The yearly TAC, in tonnes.", unit="t", at_least=0, example=1000.0
    )
    limits: Mapping[str, float] = _fixed_limits()

    def advise(self, data: Observations) -> Advice:
        return Advice(self.tac, self.limits)


@attrs.frozen
class HarvestRate(ManagementProcedure):
    """A constant share of the latest biomass index."""

    kind = "harvest-rate"

    rate: float = parameter(description="The TAC as a share of the index.", at_least=0, example=0.1)
    index: str = parameter(
        "survey", "The series to read, in tonnes.", origin=assumed("the total survey")
    )
    lag: int = parameter(
        1, "The age of the index when it is used.", unit="years", origin=assumed(), at_least=1
    )
    limits: Mapping[str, float] = _fixed_limits()

    @property
    def needs(self) -> Sequence[Series]:
        return [Series(self.index, lag=self.lag)]

    def advise(self, data: Observations) -> Advice:
        tac = data.steps.record("Harvest rate × index", self.rate * data.latest(self.index))
        return Advice(tac, self.limits)
