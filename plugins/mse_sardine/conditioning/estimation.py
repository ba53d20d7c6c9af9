"""Penalised least squares, and a bootstrap that fits again to perturbed data."""

from abc import ABC, abstractmethod
from collections.abc import Mapping

import attrs
import numpy as np

from mse_core import Array
from mse_sardine.conditioning.least_squares import Solutions, least_squares

# Far outside every prior. A trial step of the optimiser must not overflow an exponential.
PARAMETER_LIMIT = 30.0


@attrs.frozen(eq=False)
class Normal:
    """Values with independent normal errors: data, with NaN in gaps, or a prior."""

    centre: Array
    sd: float


class Hindcast(ABC):
    """A model of the past. Parameter sets lie along the last axis, as simulations do."""

    @abstractmethod
    def priors(self) -> Mapping[str, Normal]:
        """Return the parameters by name, on the scale on which they are estimated."""

    @abstractmethod
    def data(self) -> Mapping[str, Normal]:
        """Return the logarithms of the series to fit, by the names that `simulate` gives them."""

    @abstractmethod
    def simulate(self, parameters: Mapping[str, Array]) -> dict[str, Array]:
        """Return the history, with `missed`: the share of each catch that could not be taken."""


class Objective:
    """The standardised residuals of a hindcast, for many parameter sets at once."""

    # A history that cannot supply the catch is nearly impossible.
    MISSED_SD = 0.02

    def __init__(self, hindcast: Hindcast) -> None:
        self.hindcast = hindcast
        self.priors, self.data = hindcast.priors(), hindcast.data()
        terms = [*self.priors.values(), *self.data.values()]
        centre = np.concatenate([term.centre.ravel() for term in terms])
        self.known = ~np.isnan(centre)
        self.centre = centre[self.known]
        self.sd = np.concatenate([np.full(term.centre.size, term.sd) for term in terms])[self.known]
        self.size = sum(prior.centre.size for prior in self.priors.values())

    def history(self, vectors: Array) -> dict[str, Array]:
        """Simulate the past for each column of `vectors`."""
        ends = np.cumsum([prior.centre.size for prior in self.priors.values()])
        blocks = np.split(vectors.clip(-PARAMETER_LIMIT, PARAMETER_LIMIT), ends[:-1])
        return self.hindcast.simulate(
            {
                name: block.reshape(*prior.centre.shape, -1)
                for (name, prior), block in zip(self.priors.items(), blocks, strict=True)
            }
        )

    def best_fit(self) -> Solutions:
        """Fit the data, starting from the priors' centres."""
        return self._solve(np.zeros((len(self.centre), 1)), self.centre[: self.size])

    def bootstrap(self, best: Solutions, noise: Array) -> Solutions:
        """Fit again with each datum and prior moved by its error times `noise`, (term, draw).

        For a linear model this draws exactly from the posterior. Unlike a Laplace approximation,
        it keeps every draw on the model's curved surface, and able to supply the catch.
        """
        return self._solve(noise, best.parameters[:, 0])

    def _solve(self, noise: Array, start: Array) -> Solutions:
        no_shortfall = np.zeros((len(self._residuals(start[:, None])) - len(noise), noise.shape[1]))
        return least_squares(self._residuals, np.concatenate([noise, no_shortfall]), start)

    def _residuals(self, vectors: Array) -> Array:
        history, sets = self.history(vectors), vectors.shape[-1]
        series = np.concatenate([history[name].reshape(-1, sets) for name in self.data])
        predicted = np.concatenate([vectors, np.log(series + np.finfo(float).tiny)])[self.known]
        standardised = (predicted - self.centre[:, None]) / self.sd[:, None]
        return np.concatenate([standardised, history["missed"] / self.MISSED_SD])
