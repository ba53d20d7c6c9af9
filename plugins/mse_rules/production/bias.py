"""How far an assessment's estimates lie from the truth."""

import attrs
import numpy as np

from mse_core import Array, Meaning, PerformanceStatistic, Trajectories, assumed, parameter


@attrs.frozen
class EstimateBias(PerformanceStatistic):
    """The geometric mean of an estimate over the truth, less 1. Above zero is an overestimate.

    Years with no estimate, or in which either is zero, are left out.
    """

    kind = "estimate-bias"

    estimate: str = parameter(
        "estimated_biomass", "The estimate's name.", origin=assumed("the assessed biomass")
    )
    truth: str = parameter(
        "biomass", "The name of the true quantity.", origin=assumed("the whole biomass")
    )
    years_before: int = parameter(
        1,
        "How many years before that of the TAC the true value is recorded.",
        origin=assumed("the biomass at the start of a year is that at the end of the year before"),
        at_least=0,
    )
    years: tuple[int, int] | None = parameter(
        None,
        "The first and last year of a TAC. The default is the whole projection.",
        origin=assumed("a convention"),
    )

    def per_simulation(self, run: Trajectories) -> Array:
        first, last = self.years or (run.years[0], run.years[-1])
        estimate = run.select(self.estimate, years=(first, last))
        truth = run.select(self.truth, years=(first - self.years_before, last - self.years_before))
        counted = (estimate > 0) & (truth > 0)
        errors = np.log(np.where(counted, estimate, 1.0)) - np.log(np.where(counted, truth, 1.0))
        return np.stack([errors.sum(axis=0), counted.sum(axis=0)])

    def summarise(self, values: Array, weights: Array) -> float:
        errors, count = (values * weights).sum(axis=1)
        return float(np.expm1(errors / count)) if count > 0 else np.nan

    def meaning(self, run: Trajectories) -> Meaning:
        estimate, truth = (name.replace("_", " ") for name in (self.estimate, self.truth))
        return Meaning(
            f"Geometric mean of {estimate} over the true {truth}, less 1, where there is one.",
            label=f"Bias of the {estimate}",
        )
