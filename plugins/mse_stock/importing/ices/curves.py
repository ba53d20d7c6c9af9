"""Fitting a curve of median recruitment, by least squares on the log scale, to each draw."""

from typing import get_args

import attrs
import numpy as np

from mse_core import Array, InputError
from mse_core.population import safe_ratio
from mse_stock.ages.equilibrium import Equilibria
from mse_stock.ages.recruitment import Curve, Form
from mse_stock.ages.stock import Stock
from mse_stock.importing.settings import ImportSettings

_FEWEST_PAIRS = 6


@attrs.frozen(eq=False)
class Fit:
    curve: Curve
    residuals: Array
    """(year, draw)."""
    in_proportion: bool
    """Whether the best fit of some draw has recruitment rise with spawning for ever."""

    @property
    def sd(self) -> Array:
        return np.asarray(self.residuals.std(axis=0, ddof=2))

    @property
    def correlation(self) -> Array:
        lagged = (self.residuals[1:] * self.residuals[:-1]).sum(axis=0)
        return np.asarray(lagged / np.maximum(np.square(self.residuals).sum(axis=0), 1e-12))


def fit_curve(form: Form, spawners: Array, recruits: Array) -> Fit:
    """Fit pairs, (year, draw). Given β, log α is a mean, so only β needs a search."""
    if len(spawners) < _FEWEST_PAIRS or not (spawners > 0).all() or not (recruits > 0).all():
        raise InputError(
            f"a recruitment curve needs at least {_FEWEST_PAIRS} years with SSB and recruits, all "
            "above zero. Choose the years with --set recruitment_years=[first,last]."
        )

    def log_ratios(beta: Array) -> Array:
        return np.log(recruits / Curve(form, np.ones(1), beta).recruits(spawners))

    most, least = spawners.max(axis=0), spawners.min(axis=0)
    lowest = 1e-3 / most
    if form == "ricker":
        centred = spawners - spawners.mean(axis=0)
        slope = (centred * np.log(recruits / spawners)).sum(axis=0)
        beta = np.maximum(-slope / np.maximum(np.square(centred).sum(axis=0), 1e-300), lowest)
    else:
        # A hockey stick's break stays within the data, which say nothing of one outside them.
        low, high = (1 / most, 1 / least) if form == "hockey-stick" else (lowest, 100 / least)
        for points in (200, 21, 21, 21, 21, 21):
            grid = np.geomspace(low, high, points)
            best = np.argmin([log_ratios(each).var(axis=0) for each in grid], axis=0)
            low, beta, high = (
                np.take_along_axis(grid, (best + side).clip(0, points - 1)[None], axis=0)[0]
                for side in (-1, 0, 1)
            )
    logs = log_ratios(beta)
    curve = Curve(form, np.exp(logs.mean(axis=0)), beta)
    return Fit(curve, logs - logs.mean(axis=0), bool((beta < 1.001 * lowest).any()))


def fitted_stock(stock: Stock, settings: ImportSettings, notes: list[str]) -> Stock:
    """Return the stock with the curve that was asked for, and note what the others would give."""
    lag, years = stock.recruit_lag, np.array(stock.past_years[stock.recruit_lag :])
    first, last = settings.recruitment_years or (stock.past_years[0], stock.past_years[-1])
    used = (first <= years) & (years <= last)
    spawners, recruits = stock.past_spawning[: len(years)], stock.past_recruits[lag:]
    fits = {form: fit_curve(form, spawners[used], recruits[used]) for form in get_args(Form)}
    form = settings.recruitment or ("hockey-stick" if fits["ricker"].in_proportion else "ricker")
    if fits[form].in_proportion:
        of_draws = " of some draws" * (stock.draws > 1)
        raise InputError(
            f"the {form} curve does not level off within the data{of_draws}, so it gives no MSY. "
            "Use --set recruitment=hockey-stick."
        )

    def with_fit(fit: Fit) -> Stock:
        parents, latest = spawners[-1], recruits[-1]
        if stock.recruits_known and lag:
            parents, latest = stock.past_spawning[-lag], stock.numbers[0].sum(axis=0)
        expected = fit.curve.recruits(parents)
        deviation = np.log(np.where(latest > 0, safe_ratio(latest, expected, 1.0), 1.0))
        return attrs.evolve(
            stock,
            recruitment_curve=fit.curve.form,
            alpha=fit.curve.alpha,
            beta=fit.curve.beta,
            recruitment_sd=fit.sd,
            recruitment_correlation=fit.correlation,
            last_deviation=safe_ratio(deviation, fit.sd),
        )

    outcomes = []
    for name, fit in fits.items():
        msy = np.median(Equilibria(with_fit(fit)).most_catch().catch)
        gives = "no MSY" if fit.in_proportion else f"an MSY of {msy:,.0f} t"
        outcomes.append(f"{name} gives {gives} (residual SD {np.median(fit.sd):.3f})")
    notes.append(
        f"The {form} curve was fitted to the recruits of {years[used][0]} to {years[used][-1]}. "
        f"The choice matters: {', '.join(outcomes)}. Choose with --set recruitment=NAME."
    )
    caveat = f"The {form} recruitment curve was fitted in the import, and is not the assessment's."
    return attrs.evolve(with_fit(fits[form]), caveats=(*stock.caveats, caveat))
