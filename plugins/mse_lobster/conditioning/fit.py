"""One variant's fit: the draws that a model starts from, and how well they match the data."""

from typing import Any

import attrs
import numpy as np

from mse_core import Array
from mse_lobster.areas import AREAS, BASE_YEAR, CPUE_SERIES, REFERENCE_SEASONS
from mse_lobster.conditioning.history import Unknowns
from mse_lobster.conditioning.problem import Problem
from mse_lobster.conditioning.replacement import replacement_yield
from mse_lobster.model.dynamics import Outcome, Stock
from mse_lobster.model.estimates import HISTORY, Estimates

SEASONS_KEPT = 10
PERCENTILES = {"low": 5, "median": 50, "high": 95}
SERIES = (*(series.name for series in CPUE_SERIES), "biomass")

# Residuals this many times their assumed spread mean that the model and the data disagree.
POOR_FIT = 2.0


@attrs.frozen(eq=False)
class Fit:
    """The most probable parameter vector, (parameter, 1), and the draws, (parameter, draw)."""

    problem: Problem
    best: Array
    draws: Array

    @property
    def history(self) -> tuple[Stock, Outcome]:
        """Each draw's final stock and its past."""
        return self.problem.history(self.draws)

    @property
    def log_ratios(self) -> dict[str, Array]:
        """ln(observed / best fit) of each series that has observations, before scaling."""
        ratios = self.problem.log_ratios(self.problem.history(self.best)[1])
        return {name: ratio[:, 0] for name, ratio in zip(SERIES, ratios, strict=True) if len(ratio)}

    def recruitment_residuals(self, vectors: Array) -> Array:
        """Return log residuals by season of spawning, (season, set)."""
        unknowns = Unknowns.unpack(vectors, len(self.problem.records.years))
        return self.problem.dynamics.assumptions.recruitment_sd * unknowns.recruitment

    def estimates(self) -> Estimates:
        """Return what a projection needs: the states, and a past that covers the OMP's needs."""
        records = self.problem.records
        stock, past = self.history
        kept = max(SEASONS_KEPT, records.years.stop - REFERENCE_SEASONS[0])
        return Estimates(
            assumptions=self.problem.dynamics.assumptions,
            first_year=records.years.stop,
            last_catch=float(records.catch[-1]),
            numbers=stock.numbers,
            unfished_recruits=stock.unfished_recruits,
            **{name: getattr(past, name)[-kept:] for name in HISTORY},
        )

    def summary(self) -> dict[str, Any]:
        """Return the draws' medians and 90% intervals, and the best fit's residuals."""
        dynamics, years = self.problem.dynamics, self.problem.records.years
        stock, past = self.history
        spawning = past.spawning_biomass.sum(axis=1)
        capacity = dynamics.capacity(stock)
        base = BASE_YEAR if BASE_YEAR in years else years[-1]
        shares = stock.unfished_recruits / stock.unfished_recruits.sum(axis=0)
        ratios = self.log_ratios
        residuals = self.recruitment_residuals(self.best)[:, 0]
        return {
            "capacity_t": _interval(capacity),
            "depletion_year": base,
            "depletion": _interval(spawning[years.index(base)] / capacity),
            "replacement_yield_t": _interval(replacement_yield(dynamics, stock, spawning[-1])),
            "recruit_share": dict(zip(AREAS, np.median(shares, axis=1).tolist(), strict=True)),
            "catchability": {name: float(np.exp(ratio.mean())) for name, ratio in ratios.items()},
            "residual_sd": {name: float(ratio.std()) for name, ratio in ratios.items()},
            "recruitment_residuals": dict(zip(years, residuals.tolist(), strict=True)),
            "warnings": self._warnings(),
        }

    def _warnings(self) -> list[str]:
        given = self.problem.dynamics.assumptions
        assumed = dict(zip(SERIES, (*given.cpue_sd, given.index_sd), strict=True))
        return [
            f"{name} is fitted poorly: its residuals have a spread of {ratio.std():.2f}, against "
            f"the assumed {assumed[name]:.2f}. Check the data and the anchor."
            for name, ratio in self.log_ratios.items()
            if ratio.std() > POOR_FIT * assumed[name]
        ]


def _interval(values: Array) -> dict[str, float]:
    return {name: float(np.percentile(values, percent)) for name, percent in PERCENTILES.items()}
