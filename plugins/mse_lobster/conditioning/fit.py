"""One variant's fit: the draws that a model starts from, and how well they match the data."""

from typing import Any

import attrs
import numpy as np

from mse_core import Array
from mse_lobster.areas import REFERENCE_SEASONS
from mse_lobster.conditioning.history import History
from mse_lobster.conditioning.problem import CPUE, Problem
from mse_lobster.conditioning.solving import sample, solve
from mse_lobster.conditioning.status import stock_status
from mse_lobster.model.estimates import HISTORY, Estimates

SEASONS_KEPT = 10

# Residuals this many times their assumed spread mean that the model and the data disagree.
POOR_FIT = 2.0


@attrs.frozen(eq=False)
class Fit:
    """The past of the most probable parameters, and that of each draw."""

    problem: Problem
    best: History
    draws: History

    scales: dict[str, Array]
    """Each draw's ratio of an index, in its table's unit, to the biomass that it follows."""

    sum_of_squares: float

    @property
    def residual_sd(self) -> dict[str, float]:
        """The root mean square of the best fit's log residuals, by index."""
        compared = self.problem.compare(self.best, self.problem.noise(None))
        return {name: float(np.sqrt(np.mean(errors**2))) for name, (_, errors) in compared.items()}

    def estimates(self) -> Estimates:
        """Return what a projection needs: the states, and a past that covers the OMP's needs."""
        records, given = self.problem.records, self.problem.dynamics.assumptions
        stock, past = self.draws.stock, self.draws.seasons
        kept = max(SEASONS_KEPT, records.years.stop - REFERENCE_SEASONS[0])
        catchability = np.stack([self.scales[name] for name in CPUE])
        observed = np.column_stack([records.indices[name] for name in CPUE])[..., np.newaxis]
        residuals = np.nan_to_num(observed) / (catchability * past.apparent_biomass)
        return Estimates(
            assumptions=given,
            first_year=records.years.stop,
            last_catch=float(records.catch[-1]),
            numbers=stock.numbers,
            unfished_recruits=stock.unfished_recruits,
            catchability=catchability * (given.cpue_scale or 1),
            cpue_residuals=residuals[-kept:],
            residual_sd=self.residual_sd,
            **{name: getattr(past, name)[-kept:] for name in HISTORY},
        )

    def summary(self) -> dict[str, Any]:
        """Return the draws' medians and 90% intervals, and the best fit's residuals."""
        problem = self.problem
        compared = problem.compare(self.best, problem.noise(None))
        residuals = self.best.year_class_residuals[:, 0].tolist()
        return {
            **stock_status(self.estimates()),
            "catchability": {name: np.exp(scale).item() for name, (scale, _) in compared.items()},
            "residual_sd": self.residual_sd,
            "sum_of_squares": self.sum_of_squares,
            "recruitment_residuals": dict(zip(problem.records.years, residuals, strict=True)),
            "warnings": [
                f"{name} is fitted poorly: its residuals have a spread of {spread:.2f}, against "
                f"the assumed {problem.spreads[name]:.2f}. Check the data and the anchor."
                for name, spread in self.residual_sd.items()
                if spread > POOR_FIT * problem.spreads[name]
            ],
        }


def fit_variant(problem: Problem, draws: int, seed: int) -> Fit:
    """Find the best fit and make draws. A single draw is the best fit itself."""
    noise = problem.noise(None)
    best = solve(problem, problem.start(), noise)
    vectors = best[:, np.newaxis]
    best_history = problem.history(vectors)
    sum_of_squares = float(np.square(problem.residuals(vectors, noise)).sum())
    if draws > 1:
        # Every variant meets the same errors, so that the differences between them are paired.
        each = [problem.noise(generator) for generator in np.random.default_rng(seed).spawn(draws)]
        noise = {name: np.hstack([one[name] for one in each]) for name in noise}
        vectors = sample(problem, best, noise)
    history = problem.history(vectors)
    scales = {name: np.exp(scale) for name, (scale, _) in problem.compare(history, noise).items()}
    return Fit(problem, best_history, history, scales, sum_of_squares)
