"""A production fit as a table and a figure."""

from typing import Any

import numpy as np

from mse_core import Array
from mse_core.plots import COLOURS, new_figure
from mse_rules import ProductionFit
from mse_stock.production.conditioning import Conditioned
from mse_stock.writing.page import Page, shown

_CAPTION = (
    "Top: the index with its fit, and the biomass over that at MSY with the 90% band of the draws. "
    "Bottom: the catch beside MSY, and the draws of r and K with the best fit as a cross."
)


def estimates(fit: ProductionFit, last_catch: float) -> dict[str, tuple[str, Array]]:
    """Return each quantity's label and values, by its name in JSON."""
    return {
        "r": ("Growth rate, r", fit.r),
        "k": ("Unfished biomass, K (t)", fit.k),
        "msy": ("MSY (t)", fit.msy),
        "b_msy": ("BMSY (t)", fit.bmsy),
        "f_msy": ("FMSY, catch over biomass", fit.fmsy),
        "first_biomass": ("Biomass at the start (t)", fit.biomass[0]),
        "biomass": ("Biomass now (t)", fit.biomass[-1]),
        "b_over_bmsy": ("B / BMSY now", fit.biomass[-1] / fit.bmsy),
        "f_over_fmsy": ("F / FMSY in the last year", last_catch / fit.biomass[-2] / fit.fmsy),
    }


def fit_page(fitted: Conditioned) -> Page:
    """Return the page of checks."""
    history, best = fitted.history, fitted.best
    doubts = [*history.warnings, *fitted.doubts()]
    spread = estimates(fitted.draws, history.catch[-1])
    rows = [
        [label, shown(values[0]), *map(shown, np.percentile(spread[name][1], [5, 50, 95]))]
        for name, (label, values) in estimates(best, history.catch[-1]).items()
    ]
    indices = [
        [name, str(np.isfinite(values).sum()), shown(q[0]), shown(sd[0])]
        for name, values, q, sd in zip(history.names, history.indices, best.q, best.sd, strict=True)
    ]
    start = fitted.settings.depletion
    notes = [] if start == "estimated" else [f"The first biomass is assumed to be {start:g} × K."]
    return Page(
        title=f"A {best.curve.shape.title()} model for {history.years[0]}–{history.years[-1]}",
        verdict=f"The negative log-likelihood is {best.nll[0]:.5f}, and the stock has "
        f"{len(fitted.draws.r)} draws. "
        + ("Read the warnings before you use it." if doubts else "The fit raises no warning."),
        tables={
            "Estimates": [["Quantity", "Best fit", "5%", "Median", "95%"], *rows],
            "Indices": [["Index", "Values", "q", "SD of logs"], *indices],
        },
        figure=_figure(fitted),
        caption=_CAPTION,
        lists={"Notes": [*notes, *history.notes], "Warnings": doubts},
    )


def _figure(fitted: Conditioned) -> Any:
    history, best, draws = fitted.history, fitted.best, fitted.draws
    figure, ((index, status), (catch, pairs)) = new_figure(2, 2)
    years, starts = history.years, range(history.years.start, history.years.stop + 1)
    # Every index is drawn on the scale of the first.
    for name, values in zip(history.names, history.indices * best.q[0] / best.q, strict=True):
        index.plot(years, values, "o", markersize=4, label=name.replace("$", r"\$"))
    index.plot(years, fitted.fitted_indices()[0], color="black", label="Fit")
    band = np.percentile(draws.biomass / draws.bmsy, [5, 95], axis=1)
    status.fill_between(starts, *band, color=COLOURS[0], alpha=0.25, linewidth=0)
    status.plot(starts, best.biomass / best.bmsy, color=COLOURS[0])
    status.axhline(1, color="black", linestyle=":")
    catch.bar(years, history.catch, color=COLOURS[0])
    catch.axhline(best.msy[0], color="black", linestyle=":", label="MSY")
    for panel, label in ((index, "Index"), (status, "B / BMSY"), (catch, "Catch (t)")):
        panel.set(xlabel="Year", ylabel=label, ylim=(0, None))
        panel.locator_params(axis="x", integer=True, nbins=6)
    for panel in (index, catch):
        panel.legend(frameon=False)
    pairs.plot(draws.r, draws.k, ".", color=COLOURS[0], alpha=0.3)
    pairs.plot(best.r, best.k, "+", color="black", markersize=12)
    pairs.set(xlabel="r", ylabel="K (t)", xlim=(0, None), ylim=(0, None))
    return figure
