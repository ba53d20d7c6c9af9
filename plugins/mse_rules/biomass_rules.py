"""Rules that take a share of an estimated biomass."""

import attrs
import numpy as np

from mse_core import Array, InputError, Observations, Steps, assumed, parameter, published
from mse_rules.base import IndexRule, series_name, tuning_multiplier
from mse_rules.windows import Level, reference_level

_BIOMASS = "The name of the biomass, or of an index of it in any unit."
_ADVICE_RULE = "the ICES advice rule"


@attrs.frozen
class ThresholdRule(IndexRule):
    """No catch at or below a threshold biomass, and a straight line up to a cap above it."""

    kind = "threshold"
    index_can_be_zero = True

    index: str = series_name("index", _BIOMASS)
    threshold: Level = parameter(
        description="The biomass at or below which the fishery is closed, or the [first, last] "
        "years of its mean.",
        at_least=0,
        example=5.0,
    )
    harvest_rate: float = parameter(
        description="The tonnes of TAC for each further unit of biomass.", at_least=0, example=0.4
    )
    intercept: float = parameter(
        0.0,
        "What is added to harvest_rate × biomass. It is often negative.",
        unit="t",
        origin=assumed("the TAC is in proportion to the biomass"),
    )
    max_tac: float | None = parameter(
        None, "The largest TAC.", unit="t", origin=assumed("no cap"), at_least=0
    )
    multiplier: float = tuning_multiplier()

    def calculate(self, data: Observations) -> Array:
        biomass = _biomass(self, data, "threshold")
        threshold = reference_level(data, "Threshold", self.index_series, self.threshold)
        if (lacking := np.isnan(biomass + threshold)).all():
            return biomass + threshold
        closed = data.steps.branch("Closed: at or below the threshold", biomass <= threshold)
        tac = np.where(closed, 0.0, self.harvest_rate * biomass + self.intercept)
        tac = data.steps.at_least("Harvest rate × biomass + intercept", tac, 0.0)
        tac = tac * self.multiplier
        if self.max_tac is not None:
            self.check_tonnes(data, "max_tac")
            tac = data.steps.at_most("Largest TAC", tac, self.max_tac)
        return np.where(lacking, np.nan, tac)


@attrs.frozen
class HockeyStick(IndexRule):
    """A harvest rate on an assessed biomass, which falls in a line when the biomass is low.

    With x = biomass / reference, the rate is its target × clip((x - low) / (high - low), 0, 1).
    The defaults are the ICES advice rule. The 40-10 rule has low 0.1 and high 0.4 of unfished.
    """

    kind = "hockey-stick"
    index_can_be_zero = True

    index: str = series_name("assessed_biomass", _BIOMASS)
    harvest_rate: float = parameter(
        description="The target of TAC over biomass. It is not an instantaneous rate, F.",
        at_least=0,
        example=0.2,
    )
    reference: Level = parameter(
        description="The biomass of which low and high are shares, such as MSY Btrigger or the "
        "unfished biomass; or the [first, last] years of its mean.",
        above=0,
        example=10.0,
    )
    low: float = parameter(
        0.0,
        "The share of the reference at or below which there is no catch.",
        origin=published(_ADVICE_RULE),
        at_least=0,
    )
    high: float = parameter(
        1.0,
        "The share of the reference from which the whole harvest rate applies.",
        origin=published(_ADVICE_RULE),
        above=0,
    )

    def __attrs_post_init__(self) -> None:
        super().__attrs_post_init__()
        require_ramp(self.low, self.high)

    def calculate(self, data: Observations) -> Array:
        biomass = _biomass(self, data, "reference")
        reference = reference_level(data, "Reference biomass", self.index_series, self.reference)
        status = data.steps.record("Biomass over its reference", biomass / reference, "")
        return biomass * ramped_rate(data.steps, self.harvest_rate, status, self.low, self.high)


def _biomass(rule: ThresholdRule | HockeyStick, data: Observations, level: str) -> Array:
    biomass = rule.recent_index(data, level)
    data.steps.check_scale(f"harvest_rate × {rule.index}", rule.harvest_rate * biomass)
    return biomass


def ramped_rate(
    steps: Steps, target: Array | float, status: Array, low: float, high: float
) -> Array:
    """Show and return the harvest rate of a hockey stick."""
    steps.branch(f"Below {high:g}, so the harvest rate is cut", status < high)
    rate = target * np.clip((status - low) / (high - low), 0.0, 1.0)
    return steps.record("Harvest rate", rate, "")


def require_ramp(low: float, high: float) -> None:
    """Refuse a hockey stick that does not rise."""
    if high <= low:
        raise InputError(f"high must be above low, {low:g}, not {high:g}.")
