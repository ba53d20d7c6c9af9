"""A procedure that assesses the stock afresh at every decision."""

from collections.abc import Mapping, Sequence
from typing import ClassVar

import attrs
import numpy as np

from mse_core import (
    ANY_UNIT,
    Array,
    InputError,
    Observations,
    Output,
    Series,
    assumed,
    parameter,
)
from mse_rules.base import TAC, ReadyMadeRule
from mse_rules.biomass_rules import ramped_rate, require_ramp
from mse_rules.production.fit import ProductionFit, ProductionModel

_FORTY_TEN = assumed("the 40-10 rule, where BMSY is half of K")


@attrs.frozen
class ProductionAssessment(ProductionModel, ReadyMadeRule):
    """A production model fitted to catch and indices, and a hockey stick on its estimates.

    Where the fit fails or ends on a bound, the last TAC is repeated.
    """

    kind = "production-assessment"
    flags: ClassVar[Mapping[str, str]] = {
        **ReadyMadeRule.flags,
        "fit_failed": "The assessment had too few data, or its search did not converge",
        "fit_on_bound": "The assessment ended on a bound of r, K or the first depletion",
        "fit_collapsed": "The assessed stock could not bear the last catch, so the TAC was zero",
    }
    estimated = (
        Output("estimated_biomass", "t", "Assessed biomass at the start of the year of the TAC"),
        Output("estimated_b_over_bmsy", "1", "Assessed B/BMSY at the start of the year of the TAC"),
        Output("estimated_msy", "t", "Assessed maximum sustainable yield"),
        Output("estimated_fmsy", "1", "Assessed harvest rate at MSY"),
    )

    first_year: int | None = parameter(
        None,
        "The first year of data to fit. The default is the first year of catch.",
        origin=assumed("all the data"),
    )
    multiplier: float = parameter(
        1.0, "The target harvest rate over FMSY.", origin=assumed("fishing at FMSY"), at_least=0
    )
    low: float = parameter(
        0.2, "The B/BMSY at or below which there is no catch.", origin=_FORTY_TEN, at_least=0
    )
    high: float = parameter(
        0.8, "The B/BMSY from which the whole harvest rate applies.", origin=_FORTY_TEN, above=0
    )

    def __attrs_post_init__(self) -> None:
        super().__attrs_post_init__()
        require_ramp(self.low, self.high)

    @property
    def needs(self) -> Sequence[Series]:
        indices = [
            Series(name, ANY_UNIT, lag=self.lag, gaps=True, positive=True) for name in self.indices
        ]
        return [*indices, Series("catch", lag=self.lag, description="Reported catch"), TAC]

    def calculate(self, data: Observations) -> Array:
        steps, fit = data.steps, self._assess(data)
        biomass = fit.biomass[-1]
        for year in range(data.year - self.lag + 1, data.year):
            taken = steps.record(f"Catch of {year}, taken as its TAC", data.at(TAC.name, year))
            biomass = fit.curve.in_tonnes(fit.r, fit.k, biomass, taken[np.newaxis])[-1]
        failed = steps.flag("fit_failed", ~fit.converged)
        usable = ~(failed | steps.flag("fit_on_bound", fit.on_bound & ~failed))
        steps.flag("fit_collapsed", usable & (biomass == 0))
        values = (biomass, biomass / fit.bmsy, fit.msy, fit.fmsy)
        biomass, status, _, fmsy = (
            steps.estimate(output.name, np.where(usable, value, np.nan))
            for output, value in zip(self.estimated, values, strict=True)
        )
        return biomass * ramped_rate(steps, self.multiplier * fmsy, status, self.low, self.high)

    def _assess(self, data: Observations) -> ProductionFit:
        first = data.first_year("catch") if self.first_year is None else self.first_year
        last = data.year - self.lag
        if last - first + 1 < self.fewest_values:
            raise InputError(
                f"it needs at least {self.fewest_values} years of catch up to {last}, and has "
                f"none before {first}. If a model has no past catch, give that in `observed`."
            )
        indices = np.array([data.between(name, first, last) for name in self.indices])
        fit = self.fit(data.between("catch", first, last), indices)
        record = data.steps.record
        record(f"r, fitted to {first}–{last}", fit.r, "a year")
        record("K, the unfished biomass", fit.k)
        if self.depletion == "estimated":
            record(f"Biomass at the start of {first}", fit.biomass[0])
        for name, q, sd in zip(self.indices, fit.q, fit.sd, strict=True):
            if (left_out := np.isnan(q) & fit.converged).any():
                data.steps.branch(f"{name} has too few values, and is left out", left_out)
            record(f"q, {name} over biomass", q, "")
            record(f"Standard deviation of log {name}", sd, "")
        record("Negative log-likelihood", fit.nll, "")
        return fit
