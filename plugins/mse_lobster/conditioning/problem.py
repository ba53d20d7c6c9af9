"""The least-squares problem that conditioning solves."""

from functools import lru_cache

import attrs
import numpy as np

from mse_core import Array, InputError
from mse_lobster.areas import AREAS
from mse_lobster.conditioning.history import Unknowns, first_guess, replay
from mse_lobster.conditioning.records import Records
from mse_lobster.model.dynamics import Dynamics, Outcome, Stock

# The anchor and the catches are taken as known. These weights hold the fit to them.
ANCHOR_SD = 0.005
SHORTFALL_SD = 0.005
LARGEST_MISS = 0.02

DERIVATIVE_STEP = 1e-6


@attrs.frozen(eq=False)
class Problem:
    """Catches, indices and an anchor, to be explained by one variant's dynamics."""

    dynamics: Dynamics
    records: Records

    anchor: Array
    """Exploitable biomass at the start of the season after the records, (area, 1)."""

    @property
    def catch(self) -> Array:
        """The catch to be taken, (season, area, 1)."""
        shares = self.dynamics.assumptions.catch_shares
        return np.multiply.outer(self.records.catch, shares)[..., np.newaxis]

    def history(self, vectors: Array) -> tuple[Stock, Outcome]:
        """Return the final stock and the past of each parameter vector, (parameter, set)."""
        return replay(self.dynamics, Unknowns.unpack(vectors, len(self.records.years)), self.catch)

    def log_ratios(self, past: Outcome) -> list[Array]:
        """Return ln(observed / modelled) for each area's CPUE and then the index, (value, set).

        A series' mean is the estimate of its log catchability.
        """
        observed = [*self.records.cpue.T, self.records.index]
        modelled = [*past.apparent_biomass.swapaxes(0, 1), past.biomass.sum(axis=1)]
        return [
            np.log(values[:, np.newaxis] / model)[np.isfinite(values)]
            for values, model in zip(observed, modelled, strict=True)
        ]

    def best_fit(self) -> Array:
        """Return the most probable parameter vector."""
        per_recruit = self.dynamics.exploitable(self.dynamics.unfished(np.ones((1, 1))).numbers)
        # A stock that could give the whole catch with no growth cannot crash on the first try.
        roomy = np.log((self.anchor + self.catch.sum(axis=0)) / per_recruit)
        return self._solve(first_guess(roomy[:, 0], len(self.records.years)), None)

    def random_fit(self, best: Array, generator: np.random.Generator) -> Array:
        """Return one draw by randomised maximum likelihood.

        The fit is repeated with each observation and each prior mean moved by its own error.
        For a linear model this would sample the posterior exactly.
        """
        return self._solve(best, generator)

    def _solve(self, start: Array, generator: np.random.Generator | None) -> Array:
        from scipy.optimize import least_squares

        counts = [len(start) - len(AREAS), *self.records.counts]
        noise = [
            generator.standard_normal((count, 1)) if generator else np.zeros((count, 1))
            for count in counts
        ]

        # Each parameter's step is one "simulation" and the last takes no step, so that one replay
        # gives the residuals and every derivative.
        steps = DERIVATIVE_STEP * np.eye(len(start), len(start) + 1)

        @lru_cache(maxsize=1)
        def linearised(*vector: float) -> tuple[Array, Array]:
            values = self._residuals(np.array(vector)[:, np.newaxis] + steps, noise)
            return values[:, -1], (values[:, :-1] - values[:, -1:]) / DERIVATIVE_STEP

        def residuals(vector: Array) -> Array:
            return linearised(*vector)[0]

        def jacobian(vector: Array) -> Array:
            return linearised(*vector)[1]

        solution = least_squares(residuals, start, jacobian, ftol=1e-5, max_nfev=300)
        vector: Array = solution.x
        misses = np.vstack(self._misses(*self.history(vector[:, np.newaxis])))
        if not solution.success or np.abs(misses).max() > LARGEST_MISS:
            raise InputError(
                "no stock was found that yields these catches and ends at the anchor biomass. "
                "Check the unit of the catch, the anchor and the catch by area."
            )
        return vector

    def _residuals(self, vectors: Array, noise: list[Array]) -> Array:
        """Return standardised residuals, (residual, set). Their sum of squares is minimised."""
        given = self.dynamics.assumptions
        stock, past = self.history(vectors)
        prior_noise, *series_noise = noise
        parts = [vectors[len(AREAS) :] - prior_noise]
        for ratios, spread, moved in zip(
            self.log_ratios(past), (*given.cpue_sd, given.index_sd), series_noise, strict=True
        ):
            if len(ratios):
                errors = ratios / spread + moved
                parts.append(errors - errors.mean(axis=0))
        off_anchor, shortfall = self._misses(stock, past)
        return np.vstack([*parts, off_anchor / ANCHOR_SD, shortfall / SHORTFALL_SD])

    def _misses(self, stock: Stock, past: Outcome) -> tuple[Array, Array]:
        """Return the log distance from the anchor, and the catch not taken in mean seasons."""
        off_anchor = np.log(self.dynamics.exploitable(stock.numbers) / self.anchor)
        return off_anchor, (self.catch - past.catch).sum(axis=0) / self.catch.mean(axis=0)
