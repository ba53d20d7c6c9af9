"""A stock from a Stock Synthesis report."""

from pathlib import Path
from typing import Any

import attrs
import numpy as np

from mse_core import Array
from mse_stock.ages.equilibrium import Equilibria
from mse_stock.ages.fishing import in_cells
from mse_stock.ages.stock import Stock
from mse_stock.importing.files import read_content
from mse_stock.importing.joining import on_steps
from mse_stock.importing.outcome import Comparison, Imported
from mse_stock.importing.synthesis import benchmarks, own_forecast
from mse_stock.importing.synthesis.history import History
from mse_stock.importing.synthesis.report import Report, relative_f
from mse_stock.importing.synthesis.schedules import Schedules
from mse_stock.importing.synthesis.structure import Structure

_SSB_CAUSE = "Its SSB may count males or use a timing that is not represented."
_CATCH_CAUSE = "Its discards or mortality may change in a way that the report does not print."


def import_report(path: Path, forecast_report: Path | None) -> Imported:
    report = Report(read_content(path))
    model = Structure(report)
    schedules = Schedules(model)
    split = relative_f(read_content(forecast_report), len(model.seasons)) if forecast_report else []
    rates, directed, source = benchmarks.fleet_rates(model, schedules, split)
    history = History(model, schedules, directed)
    averaged = schedules.has("Asel2", model.benchmark_year)
    averaged = averaged and bool(schedules.fecundity(model.benchmark_year).any())
    year = model.benchmark_year if averaged else model.years[-1]
    female = _female_share(model, history)

    stock = _stock(model, schedules, history, year, rates, directed, female)
    curve = benchmarks.recruitment_curve(report, Equilibria(stock).unfished_per_recruit)
    stock = attrs.evolve(stock, recruitment_curve=curve.form, alpha=curve.alpha, beta=curve.beta)
    fleets = schedules.fleets(year)
    killed = rates[..., None, None] * fleets.selectivity * fleets.dead_weight
    killed = killed[np.logical_not(directed), :, model.first_age :, :, None].sum(axis=0)
    stock, bycatch = benchmarks.with_basis_of_msy(stock, report, in_cells(killed))

    own_spawning = model.spawning[:, model.spawning_season, None]
    spawning = Comparison("SSB", model.years, stock.past_spawning, own_spawning)
    catch = Comparison("Catch", model.years, history.dead_catch[:, None], stock.past_dead_catch)
    on_benchmarks = benchmarks.benchmark_checks(stock, report, bool(split), bycatch)
    stock = own_forecast.with_first_fecundity(stock, model, schedules, female)
    last_fecundity = female * schedules.fecundity(model.years[-1])[model.first_age :, :, None]
    caveats = on_steps(stock, last_fecundity, own_forecast.first_ssb(model))
    caveats += own_forecast.on_recruits(model)
    if not any(check.name == "MSY" for check in on_benchmarks):
        caveats.append("The report has no benchmarks, so MSY could not be checked against it.")
    if abs((regime := benchmarks.last_deviation(model)[1]) - 1) > 0.01:
        caveats.append(
            f"The assessment ends in a regime of {regime:.2f} times the usual recruitment, which "
            "the projection does not continue. Set recruitment_multiplier to continue it."
        )
    if stock.bycatch_mortality is not None:
        names = [name for name, own in zip(model.fleet_names, directed, strict=True) if not own]
        caveats.append(
            f"The bycatch of {', '.join(names)} keeps a constant F outside the TAC, even with no "
            "catch, and is not counted in the catch."
        )
    return Imported(
        stock=stock,
        spawning=spawning,
        catch=catch,
        checks=[
            *spawning.worst_year(benchmarks.TOLERANCE, _SSB_CAUSE),
            *catch.worst_year(benchmarks.TOLERANCE, _CATCH_CAUSE, last=3),
            *history.survivors.worst_year(benchmarks.TOLERANCE, _CATCH_CAUSE, last=3),
            *on_benchmarks,
        ],
        bycatch_in_msy=bycatch,
        notes=[
            "Selectivity, weights, fecundity and natural mortality are "
            + ("the averages of the report's benchmarks." if averaged else "the last year's."),
            f"The split of F among fleets and seasons is {source}.",
        ],
    ).with_caveats(*caveats)


def _stock(
    model: Structure,
    schedules: Schedules,
    history: History,
    year: int,
    rates: Array,
    directed: list[bool],
    female: float,
) -> Stock:
    """Return the stock with the schedules of `year`. Its recruitment curve is yet to be set."""
    report, fleets = model.report, schedules.fleets(year)
    f = rates[..., None, None] * fleets.selectivity
    bycatch = f[np.logical_not(directed)].sum(axis=0)
    fishing = [own and bool(each.any()) for own, each in zip(directed, f, strict=True)]
    by_age = {
        "natural_mortality": schedules.natural_mortality(year),
        "bycatch_mortality": bycatch if bycatch.any() else None,
        "selectivity": f[fishing] / (f[fishing].sum(axis=(0, 1)).max() or 1.0),
        "dead_weight": fleets.dead_weight[fishing],
        "landed_weight": fleets.landed_weight[fishing],
        "length": None if history.length is None else history.length[fishing],
        "weight": history.weight,
        "fecundity": female * schedules.fecundity(year),
        "m_before_spawning": np.full_like(history.weight, model.before_spawning),
        "f_before_spawning": np.full_like(history.weight, model.before_spawning),
        "numbers": history.numbers,
    }
    sd = report.value("PARAMETERS", "SR_sigmaR")
    virgin = model.recruits(model.numbers_in(model.virgin_year))
    others = {
        "recruit_share": virgin / np.float64(report.value("DERIVED_QUANTITIES", "Recr_Virgin")),
        "alpha": 1.0,
        "beta": 1.0,
        "recruitment_sd": sd,
        "recruitment_correlation": report.value("PARAMETERS", "SR_autocorr", otherwise=0.0),
        "last_deviation": benchmarks.last_deviation(model)[0] / sd if sd else 0.0,
        "past_biomass": history.biomass,
        "past_spawning": female * history.spawning,
        "past_dead_catch": model.by_fleet("dead(b)")[:, directed].sum(axis=(1, 2)),
        "past_landings": model.by_fleet("retain(b)")[:, directed].sum(axis=(1, 2)),
        "past_f": history.f,
        "past_recruits": history.recruits,
        "past_mean_length": None if history.length is None else history.mean_length,
    }
    given = {n: v[..., model.first_age :, :] for n, v in by_age.items() if v is not None} | others
    arrays: dict[str, Any] = {n: np.array(v)[..., None] for n, v in given.items() if v is not None}
    return Stock(
        name="",
        first_year=model.years.stop,
        first_age=model.first_age,
        fleets=tuple(name for name, kept in zip(model.fleet_names, fishing, strict=True) if kept),
        tac_is="dead catch",
        f_is="the yearly fishing mortality of the most selected age",
        spawning_unit=_spawning_unit(report, schedules.fecundity(year), history.weight),
        spawning_season=model.spawning_season,
        recruitment_curve="beverton-holt",
        curve_is="mean",
        recruit_lag=model.recruit_lag,
        recruits_known=history.recruits_known,
        **arrays,
    )


def _female_share(model: Structure, history: History) -> float:
    """With Nsexes = -1 a report prints one sex, and only its SSB shows the female share."""
    share = model.report.value("PARAMETERS", r"FracFemale\w*", otherwise=1.0)
    printed = model.spawning[0, model.spawning_season]
    one_sex = {sex for _, sex, _ in model.kinds} == {"1"}
    return share if one_sex and np.isclose(share * history.spawning[0], printed, 0.005) else 1.0


def _spawning_unit(report: Report, fecundity: Array, weight: Array) -> str:
    """Return tonnes only if the report's fecundity is body weight."""
    first, second = (
        report.value("PARAMETERS", f"Eggs{name}", otherwise=np.nan)
        for name in (r"(?:/kg_inter|_scalar)\w*", r"(?:/kg_slope|_exp)_wt\w*")
    )
    in_proportion = 0 if report.after("PARAMETERS", r"Eggs/kg_inter\w*") else 1
    read_at_age = report.value("DEFINITIONS", "Maturity", otherwise=0.0) == 4
    # A table of empirical weights can hold any fecundity, whatever the parameters say.
    like_weight = 0.2 * weight[-1].max() < fecundity[-1].max() < 3 * weight[-1].max()
    is_weight = (first, second) == (1, in_proportion) and like_weight and not read_at_age
    return "t" if is_weight else "spawning units"
