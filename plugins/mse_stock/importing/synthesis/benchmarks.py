"""A report's recruitment curve, its split of F among fleets, and its own reference points."""

from collections.abc import Sequence

import attrs
import numpy as np

from mse_core import Array, InputError
from mse_core.population import safe_ratio
from mse_stock.ages.equilibrium import Equilibria
from mse_stock.ages.fishing import LifeTable, in_cells, over_seasons
from mse_stock.ages.recruitment import Curve
from mse_stock.ages.stock import Stock
from mse_stock.importing.outcome import Check
from mse_stock.importing.synthesis.report import Report, number
from mse_stock.importing.synthesis.schedules import Schedules
from mse_stock.importing.synthesis.structure import Structure

TOLERANCE = 0.01
_MSY = ["Dead_Catch_MSY", "TotYield_MSY"]
_RICKER, _BEVERTON_HOLT, _CONSTANT = 2, 3, 4
_OTHER_CURVES = {
    5: "a smoothed hockey stick",
    6: "Beverton-Holt with a flat top",
    7: "based on survivorship",
    8: "Shepherd's",
    9: "Ricker with a power",
}


def derived(report: Report, *labels: str) -> float:
    """Return a derived quantity, or NaN if the run did not calculate it."""
    return report.value("DERIVED_QUANTITIES", *labels, otherwise=0.0) or np.nan


def recruitment_curve(report: Report, unfished_per_recruit: Array) -> Curve:
    """Return the curve of the benchmarks, which passes through their unfished point."""
    older = report.value("SPAWN_RECRUIT", "Function", otherwise=0.0)
    flagged = (line for line in report.lines("SPAWN_RECRUIT") if "# SR_Function" in line)
    function = older or number(next(flagged, "_").split()[0])
    if function not in (_RICKER, _BEVERTON_HOLT, _CONSTANT):
        name = _OTHER_CURVES.get(int(np.nan_to_num(function)), "unknown")
        raise InputError(
            f"its recruitment curve is {name} (function {function:g}). An import represents "
            "Ricker (2), Beverton-Holt (3) and constant recruitment (4)."
        )
    recruits = np.array([report.value("DERIVED_QUANTITIES", "Recr_Virgin")])
    spawners = recruits * unfished_per_recruit
    if any(line.startswith("1 # timevary_bio_4SRR") for line in report.lines("SPAWN_RECRUIT")):
        # From 3.30.24 a run can keep the curve of its first year when biology changes.
        spawners = np.array([report.value("DERIVED_QUANTITIES", "SSB_Virgin")])
    if function == _CONSTANT:
        return Curve.from_steepness("beverton-holt", 1.0, spawners, recruits)
    shape = report.value("PARAMETERS", r"SR_(?:BH_steep|Ricker)\w*")
    if function == _RICKER:
        return Curve("ricker", recruits / spawners * np.exp(shape), shape / spawners)
    return Curve.from_steepness("beverton-holt", shape, spawners, recruits)


def last_deviation(model: Structure) -> tuple[float, float]:
    """Return the last year's log deviation of recruitment, and its regime over the plain curve."""
    columns = ("yr", "exp_recr", "with_regime", "dev")
    rows = model.report.table("SPAWN_RECRUIT", *columns).numbers(*columns)
    for _, expected, shifted, deviation in rows[rows[:, 0] == model.years[-1]]:
        return float(np.nan_to_num(deviation)), shifted / expected if expected > 0 else 1.0
    return 0.0, 1.0


def fleet_rates(
    model: Structure, schedules: Schedules, split: Sequence[Sequence[float]]
) -> tuple[Array, list[bool], str]:
    """Return each fleet's F, (fleet, season), which fleets a TAC controls, and the source.

    Only the ratios matter for those fleets. A bycatch fleet keeps its F.
    """
    rates, source = model.by_fleet("f")[-1], "the last year's"
    directed = [not bycatch for bycatch in model.is_bycatch]
    if schedules.has("F", model.benchmark_year):
        f, selected = (
            schedules.of_fleets(factor, model.benchmark_year).max(axis=(2, 3))
            for factor in ("F", "Asel2")
        )
        if f[directed].any():
            rates, source = safe_ratio(f, selected), "that of the report's benchmark rows"
    if split:
        try:
            given = np.array(split)[:, [int(fleet) - 1 for fleet in model.fleets]].T
        except (ValueError, IndexError):
            given = np.zeros(0)
        if given.shape != rates.shape or not (given >= 0).all():
            raise InputError("Bmark_relF in Forecast-report.sso does not fit its fleets.")
        directed = [own or bool(row.any()) for own, row in zip(directed, given, strict=True)]
        rates = np.where(np.array(directed)[:, None], given, rates)
        source = "Bmark_relF of Forecast-report.sso"
    if not rates[directed].any():
        raise InputError("no fleet fishes in its last year. Put Forecast-report.sso beside it.")
    return rates, directed, source


def with_basis_of_msy(stock: Stock, report: Report, bycatch: Array) -> tuple[Stock, float]:
    """Follow the report where what it calls MSY is not the peak of the directed catch.

    `bycatch` is the weight killed for each fish, (season, cell). Also return the tonnes of it
    that the report's MSY includes.
    """
    spr, basis = derived(report, "SPR_MSY"), report.anywhere("MSY_basis:").strip("_")
    if not 0 < spr < 1:
        return stock, 0.0
    equilibria = Equilibria(stock)
    peak, there = equilibria.most_catch(), equilibria.at(equilibria.f_at_spr(spr))
    numbers = in_cells(equilibria.numbers_per_recruit(there.f)) * there.recruits
    extra = float(over_seasons(LifeTable.of(stock).live(numbers, there.f)[1], bycatch)[0])
    missing = derived(report, *_MSY) - there.catch[0]
    included = extra if abs(missing - extra) < abs(missing) else 0.0
    if basis and "calculate" not in basis and "maximize_dead" not in basis:
        reason = f"Its own basis for MSY is {basis}."
    elif included:
        reason = f"Its own MSY adds {included:,.0f} t of bycatch, which the TAC does not count."
    elif there.catch > 0.999 * peak.catch and abs(peak.spawning / there.spawning - 1) > TOLERANCE:
        reason = "The yield curve is so flat that its peak gives under 0.1% more."
    else:
        return stock, 0.0
    caveat = f"As in the assessment, MSY is the catch at an SPR of {spr:.1%}. {reason}"
    caveats = (*stock.caveats, caveat)
    return attrs.evolve(stock, proxy_spr=np.array([spr]), caveats=caveats), included


def benchmark_checks(stock: Stock, report: Report, has_split: bool, bycatch: float) -> list[Check]:
    equilibria = Equilibria(stock)
    msy = equilibria.msy()
    biology = "The benchmarks use biology or recruitment that the report does not print."
    fishing = (
        "The benchmarks may treat a fleet or its discards in a way that is not represented."
        if has_split
        else "The split of F among fleets may differ: put Forecast-report.sso beside the report."
    )
    pairs = [
        ("Unfished SSB", equilibria.unfished.spawning, ["SSB_unfished"], biology),
        ("MSY", msy.catch + bycatch, _MSY, fishing),
        ("SSB at MSY", msy.spawning, ["SSB_MSY"], fishing),
    ]
    return [
        Check(name, float(ours[0]), theirs, TOLERANCE, cause)
        for name, ours, labels, cause in pairs
        if (theirs := derived(report, *labels)) > 0
    ]
