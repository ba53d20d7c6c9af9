"""A production model fitted to one history, with bootstrap draws and the doubts they raise."""

from collections.abc import Iterator, Mapping
from typing import Any

import attrs
import numpy as np

from mse_core import Array, InputError, RandomStreams, assumed, parameter, suggest
from mse_core.population import autocorrelated
from mse_rules import ProductionFit, ProductionModel
from mse_stock.caveats import on_start_error
from mse_stock.production.history import History
from mse_stock.production.stock import ProductionStock

_WIDE_INTERVAL = 10.0
_MANY_DRAWS = 0.1
_STRONG_CORRELATION, _HIGHEST_CORRELATION = 0.5, 0.9


@attrs.frozen
class FitSettings(ProductionModel):
    """What `--set` can say about a fit."""

    draws: int = parameter(
        500,
        "The number of bootstrap draws. With 1, the stock is the best fit.",
        origin=assumed("enough for a 90% interval"),
        at_least=1,
        at_most=10_000,
    )
    seed: int = parameter(1, "Fixes the bootstrap's numbers.", at_least=0, at_most=2**63 - 1)

    @classmethod
    def of(cls, settings: Mapping[str, Any]) -> "FitSettings":
        known = attrs.fields_dict(cls)
        for name in settings.keys() - known.keys():
            raise InputError(f"a fit has no setting '{name}'. {suggest(name, known)}")
        return cls(**settings)


@attrs.frozen(eq=False)
class Conditioned:
    """The best fit, and the bootstrap's fits that can serve as draws."""

    settings: FitSettings
    history: History
    best: ProductionFit
    draws: ProductionFit

    def fitted_indices(self) -> Array:
        """Return each index as the best fit has it, (index, year)."""
        return _fitted_indices(self.settings, self.best)

    def stock(self) -> ProductionStock:
        """Return the stock to simulate, whose index is the table's first."""
        draws = self.draws
        return ProductionStock(
            curve=draws.curve,
            r=draws.r,
            k=draws.k,
            q=draws.q[0],
            biomass=draws.biomass,
            catch=self.history.catch,
            first_year=self.history.years.stop,
            index_cv=float(np.sqrt(np.expm1(self.best.sd[0, 0] ** 2))),
            index_timing=self.settings.index_timing,
            caveats=(
                "The stock is a production model, fitted with no process error in its past, so "
                "the results may understate the true uncertainty.",
                *on_start_error(len(draws.r), 0),
                *self.doubts(),
            ),
        )

    def doubts(self) -> list[str]:
        """Return a warning for each reason not to trust the fit."""
        doubts = []
        if signs := list(self._signs_of_confounding()):
            cure = "" if self.settings.r_prior else " A prior on r, the setting r_prior, may help."
            doubts.append(
                f"The data cannot tell r from K: {'; '.join(signs)}. Stocks of very different "
                f"sizes fit about as well.{cure}"
            )
        if not self.best.converged[0]:
            doubts.append("The search for the best fit did not converge.")
        if (lost := 1 - len(self.draws.r) / self.settings.draws) > _MANY_DRAWS:
            doubts.append(
                f"{lost:.0%} of the bootstrap's fits failed or left no stock, and are left out."
            )
        correlations = _correlations(self.history.indices, self.fitted_indices())
        doubts += [
            f"The fit misses {name} in runs of years (serial correlation {correlation:.2f}), so "
            "the model does not explain its course."
            for name, correlation in zip(self.history.names, correlations, strict=True)
            if correlation > _STRONG_CORRELATION
        ]
        return doubts

    def _signs_of_confounding(self) -> Iterator[str]:
        if self.best.on_bound[0]:
            yield "the best fit lies on a bound"
        elif (share := self.draws.on_bound.mean()) > _MANY_DRAWS:
            yield f"{share:.0%} of the draws lie on a bound"
        for name, values in {"r": self.draws.r, "K": self.draws.k}.items():
            low, high = np.percentile(values, [5, 95])
            if high > _WIDE_INTERVAL * low:
                yield f"the 90% interval of {name} spans a factor of {high / low:.0f}"


def condition(history: History, settings: FitSettings) -> Conditioned:
    """Fit the history, and then indices simulated from that fit with errors like its own."""
    catch = history.catch[:, np.newaxis]
    best = settings.fit(catch, history.indices[..., np.newaxis])
    if not best.biomass[-1, 0] > 0:
        raise InputError(
            f"{history.source}: the model's stock cannot bear these catches. Check the last "
            "years' catch and index, and the settings k_bounds and depletion."
        )
    if settings.draws == 1:
        return Conditioned(settings, history, best, best)
    random = RandomStreams(settings.seed, np.arange(settings.draws), history.years, "bootstrap")
    fitted, simulated = _fitted_indices(settings, best), []
    correlations = _correlations(history.indices, fitted)
    for at, observed in enumerate(np.isfinite(history.indices)):
        # Residuals are smaller than errors, by the parameters that were fitted to them.
        count, used = observed.sum(), 3 + (settings.depletion == "estimated")
        sd = best.sd[at, 0] * np.sqrt(count / (count - used))
        last = random.normal(f"before {at}", rows=1)[0]
        errors = autocorrelated(random.normal(f"index {at}"), correlations[at], last)
        simulated.append(np.where(observed, fitted[at], np.nan)[:, None] * np.exp(sd * errors))
    shift = random.normal("prior", rows=1)[0]
    fits = settings.fit(catch.repeat(settings.draws, axis=1), np.array(simulated), shift)
    if not (usable := fits.converged & (fits.biomass[-1] > 0)).any():
        raise InputError(f"{history.source}: no bootstrap fit succeeded. Try --set draws=1.")
    return Conditioned(settings, history, best, fits.select(usable))


def _fitted_indices(settings: FitSettings, best: ProductionFit) -> Array:
    biomass = best.biomass[:-1, 0] if settings.index_timing == "start" else best.biomass[1:, 0]
    return best.q * biomass


def _correlations(indices: Array, fitted: Array) -> Array:
    """Return the correlation of each index's residuals in neighbouring years, if positive."""
    residuals = np.log(indices / fitted)
    products = residuals[:, 1:] * residuals[:, :-1]
    covariance = np.nansum(products, axis=1) / np.maximum(np.isfinite(products).sum(axis=1), 1)
    # The small term keeps the rounding errors of an exact fit from counting.
    variance = np.nanmean(residuals**2, axis=1) + 1e-6
    correlations: Array = np.clip(covariance / variance, 0, _HIGHEST_CORRELATION)
    return correlations
