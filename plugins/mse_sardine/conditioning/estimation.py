"""A model of the past as a problem of weighted least squares."""

from abc import ABC, abstractmethod
from collections.abc import Mapping

import attrs
import numpy as np

from mse_core import Array
from mse_sardine.conditioning.least_squares import Solutions, least_squares, linearised

# Far outside every prior. A trial step of the optimiser must not overflow an exponential.
PARAMETER_LIMIT = 30.0


@attrs.frozen(eq=False)
class Term:
    """Values with independent errors: data, with NaN in gaps, or a prior."""

    centre: Array
    sd: float

    observed: bool = attrs.field(default=True, kw_only=True)
    """The error of what is observed can be widened to match the misfit. That of a prior is not."""

    heavy_tailed: bool = attrs.field(default=False, kw_only=True)
    """Whether the error follows Student's t, with `sd` as its scale, or else is normal."""


class Hindcast(ABC):
    """A model of the past. Parameter sets lie along the last axis, as simulations do."""

    @abstractmethod
    def priors(self) -> Mapping[str, Term]:
        """Return the parameters by name, on the scale on which they are estimated."""

    @abstractmethod
    def data(self) -> Mapping[str, Term]:
        """Return the logarithms of the series to fit, by the names that `simulate` gives them."""

    @abstractmethod
    def simulate(self, parameters: Mapping[str, Array]) -> dict[str, Array]:
        """Return the history, with `missed`: the share of each catch that could not be taken."""


class Objective:
    """A hindcast's priors and data as one row of values, for many parameter sets at once."""

    # A history that cannot supply the catch is nearly impossible.
    MISSED_SD = 0.02

    def __init__(self, hindcast: Hindcast) -> None:
        self.hindcast = hindcast
        self.priors, self.data = hindcast.priors(), hindcast.data()
        terms = [*self.priors.values(), *self.data.values()]
        centre = np.concatenate([term.centre.ravel() for term in terms])
        self.known = ~np.isnan(centre)
        self.centre = centre[self.known]
        self.sd, self.observed, self.heavy_tailed = (
            np.concatenate([np.full(t.centre.size, getattr(t, name)) for t in terms])[self.known]
            for name in ("sd", "observed", "heavy_tailed")
        )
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

    def plain_fit(self) -> Solutions:
        """Fit the data with normal errors of the assumed size, from the priors' centres."""
        ones = np.ones((len(self.centre), 1))
        return self.solve(self.centre[: self.size], ones, 0 * ones)

    def solve(self, start: Array, widths: Array, noise: Array) -> Solutions:
        """Fit with each error times `widths`, and each value moved by that error times `noise`.

        Both are (value, problem).
        """
        catches = ((0, len(self._residuals(start[:, None])) - len(noise)), (0, 0))
        errors = np.pad(widths, catches, constant_values=1)
        return least_squares(self._residuals, np.pad(widths * noise, catches), start, errors)

    def near(self, vector: Array) -> tuple[Array, Array]:
        """Return each value's residual in assumed errors, and its slopes, (value, parameter)."""
        residuals, slopes = linearised(self._residuals, vector[:, None])
        return residuals[0, : len(self.centre), 0], slopes[0, : len(self.centre)]

    def _residuals(self, vectors: Array) -> Array:
        history, sets = self.history(vectors), vectors.shape[-1]
        series = np.concatenate([history[name].reshape(-1, sets) for name in self.data])
        predicted = np.concatenate([vectors, np.log(series + np.finfo(float).tiny)])[self.known]
        standardised = (predicted - self.centre[:, None]) / self.sd[:, None]
        return np.concatenate([standardised, history["missed"] / self.MISSED_SD])
