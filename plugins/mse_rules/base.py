"""What the ready-made rules share: their series, and what they do when data are lacking."""

from abc import abstractmethod
from collections.abc import Mapping, Sequence
from typing import Any, ClassVar

import attrs
import numpy as np

from mse_core import (
    ANY_UNIT,
    Advice,
    Array,
    InputError,
    ManagementProcedure,
    Observations,
    Series,
    assumed,
    parameter,
)
from mse_rules.windows import Level, recent_mean

TAC = Series("tac", description="The TAC that was advised")
FIRST_USE = assumed("this is the rule's first use: later advice must keep the same level")


def series_name(default: str, description: str = "The name of the index, in any unit.") -> Any:
    """Declare a parameter that names a series."""
    return parameter(default, description, origin=assumed("its usual name"))


def tuning_multiplier() -> Any:
    """Declare the factor by which a rule is tuned."""
    return parameter(
        1.0, "A factor on the TAC, for tuning.", origin=assumed("the rule untuned"), at_least=0
    )


@attrs.frozen
class ReadyMadeRule(ManagementProcedure):
    """A rule that repeats the last TAC, and says so, where its own formula has no answer."""

    flags: ClassVar[Mapping[str, str]] = {
        "tac_repeated": "The data gave the rule no answer, so the last TAC was repeated"
    }

    lag: int = parameter(
        1,
        "The TAC of a year uses data up to this many years before.",
        unit="years",
        origin=assumed("last year's data are ready"),
        at_least=1,
    )
    limits: Mapping[str, float] = parameter(
        attrs.Factory(dict),
        "Constant side limits by name. One that is left out is zero.",
        unit="t",
        origin=assumed("no other catch"),
        at_least=0,
    )

    def __attrs_post_init__(self) -> None:
        for field in attrs.fields(type(self)):
            years = getattr(self, field.name)
            is_period = field.type in (Level, Level | None) and isinstance(years, tuple)
            if is_period and years[0] > years[1]:
                raise InputError(f"{field.name} must be [first, last], not {list(years)}.")

    @abstractmethod
    def calculate(self, data: Observations) -> Array:
        """Return the TAC, with NaN where the data give no answer."""

    def advise(self, data: Observations) -> Advice:
        tac = self.calculate(data)
        if data.steps.flag("tac_repeated", np.isnan(tac)).any():
            tac = np.where(np.isnan(tac), self.last_tac(data), tac)
        return Advice(tac, self.limits)

    def last_tac(self, data: Observations) -> Array:
        """Show and return the advice for the year before."""
        return data.steps.record("A, the last TAC", data.latest(TAC.name))

    def note_first_use(self, data: Observations, *levels: str) -> None:
        """Have real advice name each of these levels that would roll forward next year."""
        unset = [name for name in levels if getattr(self, name) is None]
        if unset and data.year == data.first_decision:
            label = f"First use: the data set {' and '.join(unset)}"
            data.steps.branch(label, np.ones(data.size, bool), unset)

    def check_scale(
        self, data: Observations, label: str, value: Array, level: str, **how: float
    ) -> None:
        """Have real advice warn if `value` is far from the parameter `level`, if a number."""
        if isinstance(number := getattr(self, level), float):
            data.steps.check_scale(label, value, (level, number), **how)

    def check_tonnes(self, data: Observations, level: str) -> None:
        """Have real advice warn if the parameter `level` is a number far from the last TAC."""
        if isinstance(number := getattr(self, level), float):
            data.steps.check_scale(level, number)

    def catch_series(self) -> Series:
        """Return the reported catch, for a reference level."""
        return Series("catch", lag=self.lag, gaps=True, description="Reported catch")

    def catch_needed_for(self, level: Level | None) -> list[Series]:
        """Return the reported catch, unless the level is a number."""
        return [] if isinstance(level, float) else [self.catch_series()]


@attrs.frozen
class IndexRule(ReadyMadeRule):
    """A rule that reads one index of abundance."""

    flags: ClassVar[Mapping[str, str]] = {
        **ReadyMadeRule.flags,
        "index_missing": "The index of the newest year was missing",
    }
    index_can_be_zero: ClassVar[bool] = False
    """Otherwise a zero in real data is refused, since it is most often a missed survey."""

    index: str = series_name("index")

    @property
    def index_series(self) -> Series:
        positive = not self.index_can_be_zero
        return Series(self.index, ANY_UNIT, lag=self.lag, gaps=True, positive=positive)

    @property
    def needs(self) -> Sequence[Series]:
        return [self.index_series, TAC]

    def advise(self, data: Observations) -> Advice:
        data.steps.flag("index_missing", np.isnan(data.latest(self.index)))
        return super().advise(data)

    def recent_index(self, data: Observations, level: str, years: int = 1) -> Array:
        """Show and return the mean of the newest years, which meets the parameter `level`."""
        label = f"Newest {self.index}" if years == 1 else f"Mean {self.index} of {years} years"
        recent = data.steps.record(label, recent_mean(data, self.index_series, years), "")
        self.check_scale(data, label, recent, level)
        return recent
