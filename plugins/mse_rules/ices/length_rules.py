"""The ICES rules that judge fishing pressure by the catch's mean length: rfb and chr."""

from collections.abc import Mapping, Sequence
from typing import ClassVar

import attrs
import numpy as np

from mse_core import (
    ANY_UNIT,
    Array,
    InputError,
    Observations,
    Series,
    assumed,
    parameter,
)
from mse_rules.base import FIRST_USE, series_name
from mse_rules.chained import ChainedRule
from mse_rules.ices.parts import (
    GUIDELINES,
    SafeguardedRule,
    precautionary_multiplier,
)
from mse_rules.windows import (
    Level,
    above_zero,
    mean_of,
    recent_mean,
    reference_level,
    reference_years,
    span,
)

_LENGTH = "The name of the mean length of fish caught at or above the length of first capture."
_REFERENCE_LENGTH = (
    "The mean length when F = M, which is 0.75 Lc + 0.25 L∞, in the unit of the lengths; or the "
    "[first, last] years of a mean length."
)


@attrs.frozen
class IcesRfb(SafeguardedRule):
    """ICES rfb: the last TAC times the index's trend, a length ratio and a safeguard."""

    kind = "ices-rfb"
    flags: ClassVar[Mapping[str, str]] = {
        **ChainedRule.flags,
        "length_missing": "The mean length of the newest year was missing",
    }

    length: str = series_name("mean_length", _LENGTH)
    reference_length: Level = parameter(description=_REFERENCE_LENGTH, above=0, example=30.0)
    multiplier: float = parameter(
        0.95,
        "The precautionary multiplier, m: 0.95 if the growth rate k is below 0.2, or else 0.90.",
        origin=assumed("k is below 0.2 a year"),
        at_least=0,
    )

    @property
    def needs(self) -> Sequence[Series]:
        return [*super().needs, _lengths(self)]

    def follow(self, data: Observations, last: Array) -> Array:
        r = self.trend(data)
        data.steps.flag("length_missing", np.isnan(data.latest(self.length)))
        length = data.steps.record("Newest mean length", recent_mean(data, _lengths(self)), "")
        reference = _reference_length(self, data, "Newest mean length", length)
        f = data.steps.record("f, the length ratio", length / reference, "")
        b = self.safeguard(data, self.recent_index(data, "index_trigger"))
        return self.stabilise(data, last * r * f * b * self.multiplier, last, b)


@attrs.frozen
class IcesChr(SafeguardedRule):
    """ICES chr: a constant harvest rate on the index, with a safeguard."""

    kind = "ices-chr"

    harvest_rate: Level | None = parameter(
        None,
        "The target of catch over index, H, in tonnes for a unit of the index; or the [first, "
        "last] years of its mean. The default is all the years known at the first decision.",
        origin=FIRST_USE,
        above=0,
        example=100.0,
    )
    length: str = series_name("mean_length", _LENGTH)
    reference_length: Level | None = parameter(
        None,
        f"{_REFERENCE_LENGTH} If it is given, only years with at least this length count in H.",
        origin=assumed("every year counts"),
        above=0,
    )
    index_years: int = parameter(
        1, "How many years of the index are averaged.", origin=GUIDELINES, at_least=1
    )
    multiplier: float = precautionary_multiplier(0.5)

    def __attrs_post_init__(self) -> None:
        super().__attrs_post_init__()
        if self.harvest_rate is None and self.reference_length is None:
            raise InputError(
                "give harvest_rate, as a number or as [first, last] years, or give "
                "reference_length so that the years are chosen by their mean length."
            )

    @property
    def needs(self) -> Sequence[Series]:
        catch = self.catch_needed_for(self.harvest_rate)
        lengths = [_lengths(self)] if catch and self.reference_length is not None else []
        return list(dict.fromkeys([*super().needs, *catch, *lengths]))

    def follow(self, data: Observations, last: Array) -> Array:
        index = self.recent_index(data, "index_trigger", self.index_years)
        rate, b = self._target_rate(data), self.safeguard(data, index)
        data.steps.check_scale(f"H × {self.index}", tac := index * rate)
        return self.stabilise(data, tac * b * self.multiplier, last, b)

    def _target_rate(self, data: Observations) -> Array:
        """H = the mean of catch / index, over the years with f ≥ 1."""
        self.note_first_use(data, "harvest_rate")
        label = "H, the target harvest rate"
        if isinstance(self.harvest_rate, float):
            return data.steps.record(label, np.full(data.size, self.harvest_rate), "")
        years = reference_years(data, self.index_series, self.harvest_rate)
        if self.harvest_rate is not None:
            reference_years(data, self.catch_series(), self.harvest_rate)
        catch, index = (data.between(name, years[0], years[-1]) for name in ("catch", self.index))
        rates = catch / above_zero(index)
        label += f", the mean of {span(years)}"
        if self.reference_length is not None:
            lengths = data.between(self.length, years[0], years[-1])
            least = _reference_length(self, data, f"The mean length of {span(years)}", lengths)
            rates[~(lengths >= least)] = np.nan
            label += " where f ≥ 1"
        return data.steps.record(label, above_zero(mean_of(rates)), "")


def _reference_length(
    rule: IcesRfb | IcesChr, data: Observations, label: str, lengths: Array
) -> Array:
    # A mean length varies little, and its units differ by as little as 2.54.
    rule.check_scale(data, label, lengths, "reference_length", factor=2)
    return reference_level(data, "Reference length", _lengths(rule), rule.reference_length)


def _lengths(rule: IcesRfb | IcesChr) -> Series:
    return Series(rule.length, ANY_UNIT, lag=rule.lag, gaps=True, positive=True)
