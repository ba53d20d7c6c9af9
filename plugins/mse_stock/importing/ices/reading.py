"""A stock from tables by year and age."""

import itertools
from typing import Any

import attrs
import numpy as np

from mse_core import Array, InputError
from mse_stock.ages.equilibrium import Equilibria
from mse_stock.ages.stock import Stock
from mse_stock.importing.ices.aligning import Aligned
from mse_stock.importing.ices.catches import add_catch
from mse_stock.importing.ices.checking import compare, on_unchecked_ssb
from mse_stock.importing.ices.curves import fitted_stock
from mse_stock.importing.ices.history import History
from mse_stock.importing.ices.starting import start_year
from mse_stock.importing.ices.yearly import Assessment
from mse_stock.importing.joining import on_steps
from mse_stock.importing.outcome import Imported
from mse_stock.importing.settings import ImportSettings


def import_tables(found: Assessment, settings: ImportSettings) -> Imported:
    data = Aligned(found)
    add_catch(data)
    history = History(data, settings)
    spawning, catch, checks = compare(data, history, settings.scale_maturity)
    stock = fitted_stock(_stock(data, history, settings), settings, found.notes)
    last_fecundity = (data.stock_weight * data.maturity)[len(data.years) - 1]
    caveats = [
        *on_unchecked_ssb(data, settings.scale_maturity),
        *on_steps(stock, last_fecundity, data.following("ssb").sum(axis=(0, 1))),
    ]
    at_msy, most = np.median(Equilibria(stock).msy().spawning), np.median(history.spawning.max(0))
    if at_msy > 1.2 * most:
        caveats.append(
            f"SSB at MSY is {at_msy / most:.1f} times the largest in the history, so the "
            "reference points rest on the recruitment curve far beyond its data."
        )
    return Imported(
        stock=attrs.evolve(stock, caveats=(*found.warnings, *stock.caveats)),
        spawning=spawning,
        catch=catch,
        checks=checks,
        notes=found.notes,
        warnings=tuple(found.warnings),
    ).with_caveats(*found.caveats, *caveats)


def _stock(data: Aligned, history: History, settings: ImportSettings) -> Stock:
    """Return the stock with recent averages. Its recruitment is yet to be fitted."""
    past = slice(len(data.years))
    if settings.average_years > len(data.years):
        raise InputError(f"average_years must be at most the history's {len(data.years)} years.")
    recent = slice(past.stop - settings.average_years, past.stop)

    def mean(values: Array) -> Array:
        averaged: Array = values[recent].mean(axis=0)
        return averaged

    first, last = settings.fbar_ages or data.found.fbar_ages or _fbar_ages(data, mean(data.f))
    if not data.ages[0] <= first <= last <= data.ages[-1]:
        raise InputError(
            f"fbar_ages must be [first, last] within {data.ages[0]} to {data.ages[-1]}."
        )
    fbar = data.f[:, first - data.ages[0] : last - data.ages[0] + 1].mean(axis=(1, 2))
    if not fbar[recent].all():
        raise InputError(f"F at ages {first} to {last} is zero in a year that is averaged.")
    if settings.selectivity == "raw":
        selectivity = mean(data.f) / mean(fbar)
    else:
        selectivity = (data.f[recent] / fbar[recent, None, None]).mean(axis=0)
    data.found.notes += [
        f"Selectivity, weights, maturity and natural mortality are the means of "
        f"{data.years[recent][0]} to {data.years[-1]}. Age {data.ages[-1]} is a plus group.",
    ]
    known = len(data.numbers) > len(data.years)
    following = np.concatenate([data.numbers[1 : past.stop], [history.survivors[past.stop - 1]]])
    if known:
        following[-1] = data.numbers[-1]
    start = start_year(data, mean, settings.scale_maturity)
    weights = np.concatenate([data.stock_weight[1 : past.stop], [start["stock_weight"]]])
    fecundity = mean(data.stock_weight) * mean(data.maturity)
    start_fecundity = start["stock_weight"] * start["maturity"]
    if data.ages[0] == 0 and (fecundity[0].any() or start_fecundity[0].any()):
        data.found.caveats.append(
            "Fish of age 0 are mature in the files, but not in the projection."
        )
        fecundity[0] = start_fecundity[0] = 0
    recruits = data.numbers[past, 0]
    one_fleet = {
        "selectivity": selectivity,
        "dead_weight": mean(data.catch_weight),
        "landed_weight": mean(data.landed_share) * mean(data.landed_weight),
    }
    unset = ("alpha", "beta", "recruitment_sd", "last_deviation")
    arrays: dict[str, Any] = {name: values[None, None] for name, values in one_fleet.items()}
    arrays |= dict.fromkeys(unset, np.ones(1))
    return Stock(
        name=data.found.name,
        first_year=data.years.stop,
        first_age=data.ages[0],
        fleets=("all",),
        tac_is=settings.tac_is or ("landings" if data.landed_share.min() < 1 else "dead catch"),
        f_is=f"the mean fishing mortality of ages {first} to {last}",
        recruitment_curve="ricker",
        curve_is="median",
        recruit_lag=data.ages[0],
        recruits_known=known,
        from_iterations=data.shape[-1] > 1,
        natural_mortality=mean(data.m)[None],
        weight=mean(data.stock_weight),
        fecundity=fecundity,
        m_before_spawning=mean(data.m_before),
        f_before_spawning=mean(data.f_before),
        start_natural_mortality=start["natural_mortality"][None],
        start_fecundity=start_fecundity,
        start_m_before_spawning=start["m_before_spawning"],
        start_f_before_spawning=start["f_before_spawning"],
        recruit_share=recruits.sum(axis=0) / np.maximum(recruits.sum(axis=(0, 1)), 1e-300),
        recruitment_correlation=np.zeros(1),
        numbers=following[-1],
        past_biomass=(following * weights)[:, 1:].sum(axis=(1, 2)),
        past_spawning=history.spawning[past],
        past_dead_catch=history.past_catch[past],
        past_landings=history.past_landings[past],
        past_f=fbar[past],
        past_recruits=recruits.sum(axis=1),
        **arrays,
    )


def _fbar_ages(data: Aligned, recent: Array) -> tuple[int, int]:
    """Return the ages whose mean F is the summary's, or else those that are well selected."""
    theirs = data.total("fbar")[: len(data.years), 0]
    f, known = data.f[: len(data.years), ..., 0].mean(axis=2), np.isfinite(theirs)
    for first, last in itertools.combinations_with_replacement(range(len(data.ages)), 2):
        ours = f[known, first : last + 1].mean(axis=1)
        if known.any() and np.allclose(ours, theirs[known], rtol=0.002, atol=0.0006):
            return data.ages[first], data.ages[last]
    by_age = recent.mean(axis=(1, 2))
    selected = np.flatnonzero(by_age >= by_age.max() / 2)
    data.found.notes.append(
        "The files do not give the ages of Fbar, so those at least half selected are used. "
        "Choose others with --set fbar_ages=[first,last]."
    )
    return data.ages[selected[0]], data.ages[selected[-1]]
