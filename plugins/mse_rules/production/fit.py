"""The settings of a production model, and its fit to catch and indices."""

from typing import Any, ClassVar, Literal

import attrs
import numpy as np
from numpy.typing import NDArray

from mse_core import Array, InputError, assumed, parameter
from mse_rules.base import series_name
from mse_rules.production.dynamics import ProductionCurve, ShapeName
from mse_rules.production.likelihood import Likelihood
from mse_rules.production.search import best_parameters

_DEPLETION_BOUNDS = (0.05, 1.5)


@attrs.frozen(eq=False, kw_only=True)
class ProductionFit:
    """The estimates of many fits. The fit is the last axis, and masses are in tonnes."""

    curve: ProductionCurve
    r: Array
    k: Array
    biomass: Array
    """At the start of each year and after the last, (year + 1, fit)."""
    q: Array
    """(index, fit)."""
    sd: Array
    """The standard deviation of each log index about the fit, (index, fit)."""
    nll: Array
    """The negative log-likelihood, with the prior's penalty if there is one."""
    converged: NDArray[np.bool_]
    on_bound: NDArray[np.bool_]

    @property
    def bmsy(self) -> Array:
        return self.curve.bmsy_over_k * self.k

    @property
    def fmsy(self) -> Array:
        """The catch of a year over the biomass at its start."""
        return self.curve.fmsy_over_r * self.r

    @property
    def msy(self) -> Array:
        return self.fmsy * self.bmsy

    def select(self, fits: NDArray[np.bool_]) -> "ProductionFit":
        """Return some of the fits."""
        fields = attrs.asdict(self, recurse=False)
        chosen: dict[str, Any] = {n: v[..., fits] for n, v in fields.items() if n != "curve"}
        return attrs.evolve(self, **chosen)


@attrs.frozen(slots=False)
class ProductionModel:
    """A production model with error in its indices only, fitted by maximum likelihood."""

    fewest_values: ClassVar[int] = 5
    """An index with fewer values than this is left out of a fit."""

    index: str | tuple[str, ...] = series_name(
        "index", "The name of the index, in any unit, or a list of several."
    )
    shape: ShapeName = parameter(
        "schaefer",
        "The production curve, which peaks at 0.5 K (Schaefer) or 0.37 K (Fox).",
        origin=assumed("the simplest curve"),
    )
    depletion: float | Literal["estimated"] = parameter(
        1.0,
        'The biomass over K at the start of the first year of catch, or "estimated".',
        origin=assumed("the catches begin with the fishery"),
        above=0,
        at_most=_DEPLETION_BOUNDS[1],
    )
    index_timing: Literal["start", "end"] = parameter(
        "start",
        "Whether a year's index measures the biomass before or after that year's catch and growth. "
        'Set "end" for the sardine and age-structured models, or the fit is a year out of step.',
        origin=assumed("the usual form of the model"),
    )
    r_bounds: tuple[float, float] = parameter(
        (0.02, 2.0),
        "The lowest and highest growth rate, r.",
        origin=assumed("above 2 the model oscillates"),
        above=0,
        at_most=2,
    )
    k_bounds: tuple[float, float] = parameter(
        (1.0, 100.0),
        "The lowest and highest unfished biomass, K, as multiples of the largest catch.",
        origin=assumed("a stock that is any larger would show no effect of fishing"),
        above=0,
    )
    r_prior: tuple[float, float] | None = parameter(
        None,
        "A lognormal prior on r: its median, and the standard deviation of ln r.",
        origin=assumed("the data alone decide"),
        above=0,
    )

    def __attrs_post_init__(self) -> None:
        for name, (low, high) in {"r_bounds": self.r_bounds, "k_bounds": self.k_bounds}.items():
            if low >= high:
                raise InputError(f"{name} must be [lowest, highest], not {[low, high]}.")
        names = {*self.indices} - {"year", "catch", "tac"}
        if not names or len(names) < len(self.indices):
            raise InputError(f"index must name different indices, not {list(self.indices)}.")

    @property
    def indices(self) -> tuple[str, ...]:
        """The names of the indices."""
        return (self.index,) if isinstance(self.index, str) else self.index

    def fit(self, catch: Array, indices: Array, prior_shift: Array | float = 0.0) -> ProductionFit:
        """Fit each column of `catch`, (year, fit), and `indices`, (index, year, fit), on its own.

        An index is NaN where it has no value. `prior_shift` moves each fit's prior by so many
        standard deviations, which lets a bootstrap carry the prior's uncertainty.
        """
        curve, largest = ProductionCurve(self.shape), catch.max(axis=0)
        bounds = np.array([self.r_bounds, 1 / np.array(self.k_bounds[::-1]), _DEPLETION_BOUNDS])
        bounds = bounds[: 3 if self.depletion == "estimated" else 2]
        # A trial in which the stock dies out takes logarithms of negative numbers, and is dropped.
        with np.errstate(all="ignore"):
            data = self._likelihood(curve, catch / largest, indices, prior_shift)
            found = best_parameters(data, bounds)
            parameters, nll = found.parameters, found.value
            possible = np.isfinite(nll) & data.counts.any(axis=0)
            parameters[:, ~possible] = np.nan
            r, k = parameters[0], largest / parameters[1]
            depletion = parameters[2] if data.depletion is None else data.depletion
            # The catch of the last year comes after the last index, and may exceed the stock.
            biomass = curve.in_tonnes(r, k, depletion * k, catch)
            log_scale, sd = data.observation_error(parameters)
        return ProductionFit(
            curve=curve,
            r=r,
            k=k,
            biomass=biomass,
            q=np.exp(log_scale) / k,
            sd=sd,
            nll=np.where(possible, nll, np.nan),
            converged=found.converged & possible,
            on_bound=np.isclose(parameters, bounds.T[..., np.newaxis], 1e-5, 0).any(axis=(0, 1)),
        )

    def _likelihood(
        self, curve: ProductionCurve, catch: Array, indices: Array, prior_shift: Array | float
    ) -> Likelihood:
        if self.index_timing == "start":
            catch = catch[:-1]
        else:
            indices = np.concatenate([np.full_like(indices[:, :1], np.nan), indices], axis=1)
        observed = indices > 0
        observed &= observed.sum(axis=1, keepdims=True) >= self.fewest_values
        prior = None
        if self.r_prior is not None:
            sd = np.full(catch.shape[-1], self.r_prior[1])
            prior = np.array([np.log(self.r_prior[0]) + prior_shift * sd, sd])
        return Likelihood(
            curve,
            None if self.depletion == "estimated" else self.depletion,
            catch,
            np.log(np.where(observed, indices, 1.0)),
            observed.astype(float),
            observed.sum(axis=1).astype(float),
            prior,
        )
