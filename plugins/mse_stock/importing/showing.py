"""The page of checks of an import."""

from typing import Any

import numpy as np
from matplotlib.ticker import EngFormatter

from mse_core import Array
from mse_core.plots import COLOURS, new_figure
from mse_stock.ages.departures import oldest_m
from mse_stock.ages.equilibrium import Equilibria, Equilibrium
from mse_stock.ages.stock import Stock
from mse_stock.ages.uncertainty import on_uncertainty, usual_start_cv
from mse_stock.importing.outcome import Check, Comparison, Imported
from mse_stock.writing.page import Page, shown

_POINTS = {
    "unfished": "Unfished",
    "msy": "MSY",
    "f0.1": "F0.1",
    "fmax": "Fmax",
    "spr30": "F at 30% SPR",
    "spr40": "F at 40% SPR",
}


def checks_page(imported: Imported, points: dict[str, Equilibrium]) -> Page:
    stock, failed = imported.stock, imported.failed
    unit, equilibria = stock.spawning_unit, Equilibria(stock)
    headers = ["", "F", f"{stock.tac_is.capitalize()} (t)", f"SSB ({unit})", "Biomass (t)", "SPR"]
    rows = [
        [
            _POINTS[name],
            *(shown(np.median(v)) for v in (p.f, p.catch, p.spawning, p.biomass, p.spr)),
        ]
        for name, p in points.items()
    ]
    ages, groups = stock.numbers.shape[:2]
    structure = (
        f"The history runs from {stock.past_years[0]} to {stock.past_years[-1]}. Ages: "
        f"{stock.first_age} to {stock.first_age + ages - 1}. Groups, such as sexes: {groups}. "
        f"Seasons: {len(stock.natural_mortality)}. Fleets: {len(stock.fleets)}. "
        f"Draws: {stock.draws}."
    )
    meanings = (
        f"The TAC and MSY count {stock.tac_is}. F is {stock.f_is}. The {stock.recruitment_curve} "
        f"curve gives {stock.curve_is} recruitment, with a log SD of "
        f"{np.median(stock.recruitment_sd):.2f} and a serial correlation of "
        f"{np.median(stock.recruitment_correlation):.2f}. Its steepness is "
        f"{np.median(equilibria.steepness):.3g}, and the natural mortality of the oldest age is "
        f"{np.median(oldest_m(stock)):.3g}."
    )
    doubts = equilibria.doubts(points["msy"])
    if stock.draws > 1:
        doubts += on_uncertainty(stock, points["msy"], usual_start_cv(stock))
    count = len(imported.checks)
    verdict = [
        f"Checks passed: {count - len(failed)} of {count}.",
        *_reasons(failed),
        *(f"WARNING: {text}" for text in imported.warnings),
    ]
    medians = ", as medians over draws" * (stock.draws > 1)
    return Page(
        title=f"Import of {stock.name}",
        verdict=" ".join(verdict),
        tables={
            "Checks": [
                ["", "Recomputed", "Assessment", "Difference", "Allowed"],
                *map(_row, imported.checks),
            ],
            f"Reference points{medians}": [headers, *rows],
        },
        figure=_figure(imported, points["msy"]),
        caption="Lines are recomputed from the imported stock, and open circles are the "
        f"assessment's own values, where it gives them{medians}. On the axes, k is a "
        "thousand, M a million and G a billion.",
        lists={
            "What was imported": [structure, meanings, *imported.notes],
            "Caveats that every report will carry": [*stock.caveats, *doubts],
        },
    )


def _reasons(failed: list[Check]) -> list[str]:
    """Return each cause once, after the findings that it explains."""
    return [
        " ".join([*(check.finding for check in failed if check.cause == cause), cause])
        for cause in dict.fromkeys(check.cause for check in failed)
    ]


def _row(check: Check) -> list[str]:
    difference = f"{check.difference:+z.2%}" + ("" if check.agrees else " FAILS")
    return [
        check.name,
        shown(check.ours),
        shown(check.theirs),
        difference,
        f"{check.tolerance:.0%}",
    ]


def _middle(values: Array) -> Array:
    return np.asarray(np.median(values, axis=-1))


def _figure(imported: Imported, msy: Equilibrium) -> Any:
    stock = imported.stock
    figure, ((spawning, catch), (recruits, yields)) = new_figure(2, 2)
    ssb = f"SSB ({stock.spawning_unit})"
    _through_time(spawning, imported.spawning, ssb)
    _through_time(catch, imported.catch, "Dead catch (t)")
    spawning.legend(frameon=False)
    _recruitment(recruits, stock)
    equilibria = Equilibria(stock)
    shares = np.concatenate([np.linspace(0, 2, 61), np.geomspace(2.1, 10, 20)])
    curve = [equilibria.at(share * msy.f) for share in shares]
    yields.plot([_middle(p.spawning) for p in curve], [_middle(p.catch) for p in curve])
    yields.plot(_middle(msy.spawning), _middle(msy.catch), "+", color=COLOURS[0], markersize=10)
    own = {check.name: check.theirs for check in imported.checks}
    if {"MSY", "SSB at MSY"} <= own.keys() and stock.tac_is == "dead catch":
        _own(yields, own["SSB at MSY"], own["MSY"] - imported.bycatch_in_msy, 10)
    recruits.set(xlabel=ssb, ylabel=f"Recruits at age {stock.first_age} (thousands)")
    yields.set(xlabel=ssb, ylabel=f"Equilibrium {stock.tac_is} (t)")
    for panel in figure.axes:
        panel.set_ylim(bottom=0)
        panel.yaxis.set_major_formatter(EngFormatter(sep=""))
    for panel in (recruits, yields):
        panel.xaxis.set_major_formatter(EngFormatter(sep=""))
    return figure


def _own(panel: Any, x: Any, y: Any, size: float = 4) -> None:
    panel.plot(x, y, "o", color=COLOURS[1], fillstyle="none", markersize=size, label="Assessment")


def _through_time(panel: Any, series: Comparison, label: str) -> None:
    panel.plot(series.years, _middle(series.ours), label="Recomputed")
    if np.isfinite(series.theirs).any():
        _own(panel, series.years, _middle(series.theirs))
    panel.set(xlabel="Year", ylabel=label)
    panel.locator_params(axis="x", integer=True, nbins=6)


def _recruitment(panel: Any, stock: Stock) -> None:
    recruits = stock.past_recruits[stock.recruit_lag :]
    spawners = _middle(stock.past_spawning[: len(recruits)])
    grid = np.linspace(0, 1.1 * spawners.max(initial=0), 100)
    panel.plot(grid, _middle(stock.curve.recruits(grid[:, None])))
    _own(panel, spawners, _middle(recruits))
