"""A made-up assessment in plain loops, and the Report.sso that Stock Synthesis would write for it.

It has two sexes, two seasons and two fleets. Fleet 1 discards small fish, some of which survive.
Fish spawn part-way through the first season, and recruits settle in the second. It shares no
code with the package, so it also gives the expected values.
"""

import itertools
import math
from functools import cache

import numpy as np
from scipy.optimize import minimize_scalar

AGES, SEXES, SEASONS, FLEETS = range(7), (0, 1), (0, 1), (0, 1)
YEARS = range(2001, 2011)
LENGTHS, DELAY, STEEPNESS = (0.4, 0.6), 0.1, 0.75
M = (0.3, 0.4)
SPLIT = ((0.5, 0.1), (0.2, 0.9))


def weight(sex, age):
    return (3.0, 2.0)[sex] * (1 - math.exp(-0.4 * (age + 0.5))) ** 3


def fecundity(age):
    return weight(0, age) * (0, 0, 0.4, 0.9, 1, 1, 1)[age]


def caught(fleet, age):
    return 0.9 / (1 + math.exp(-2 * (age - (1.0, 3.0)[fleet])))


def kept(fleet, age):
    return 1.0 if fleet else min(0.3 * age, 1.0)


def killed(fleet, age):
    return caught(fleet, age) * (kept(fleet, age) + 0.6 * (1 - kept(fleet, age)))


def live(start, f, recruit):
    """Live a year at the F of SPLIT × f. `recruit` turns SSB into recruits."""
    n, by_season, ssb = np.array(start), [], 0.0
    catch = np.zeros((2, 2, 3))
    for season in SEASONS:
        if season == 1:
            n[:, 0] = recruit(ssb) / 2
        by_season.append(n.copy())
        for sex, age in itertools.product(SEXES, AGES):
            z = M[sex] + sum(f * SPLIT[k][season] * killed(k, age) for k in FLEETS)
            if season == 0 and sex == 0:
                ssb += n[sex, age] * math.exp(-z * DELAY) * fecundity(age)
            mean = n[sex, age] * (1 - math.exp(-z * LENGTHS[season])) / z
            for k in FLEETS:
                shares = caught(k, age), killed(k, age), caught(k, age) * kept(k, age)
                tonnes = f * SPLIT[k][season] * mean * weight(sex, age + 0.2 + season / 2)
                catch[season, k] += [tonnes * share for share in shares]
            n[sex, age] *= math.exp(-z * LENGTHS[season])
    older = np.zeros_like(n)
    older[:, 1:] = n[:, :-1]
    older[:, -1] += n[:, -1]
    return {"numbers": by_season, "ssb": ssb, "catch": catch, "next": older}


@cache
def per_recruit(f):
    year = {"next": np.zeros((2, len(AGES)))}
    for _ in AGES:
        year = live(year["next"], f, lambda _: 1.0)
    # The plus group is a geometric series.
    arriving, start = year["next"][:, -1], year["next"].copy()
    only_old = np.zeros_like(start)
    only_old[:, -1] = 1
    surviving = live(only_old, f, lambda _: 0.0)["next"][:, -1]
    start[:, -1] = (arriving - surviving * year["numbers"][0][:, -1]) / (1 - surviving)
    return live(start, f, lambda _: 1.0)


def curve(ssb, r0):
    s0 = r0 * per_recruit(0.0)["ssb"]
    return 4 * STEEPNESS * r0 * ssb / (s0 * (1 - STEEPNESS) + ssb * (5 * STEEPNESS - 1))


@cache
def benchmarks():
    """Return MSY, its SSB and its SPR, for each thousand of unfished recruits."""

    def equilibrium(f):
        year, unfished = per_recruit(f), per_recruit(0.0)["ssb"]
        h = STEEPNESS
        recruits = (4 * h * year["ssb"] - (1 - h) * unfished) / ((5 * h - 1) * year["ssb"])
        return (
            recruits * year["catch"][..., 1].sum(),
            recruits * year["ssb"],
            year["ssb"] / unfished,
        )

    best = minimize_scalar(lambda f: -equilibrium(f)[0], bounds=(0, 2), options={"xatol": 1e-8})
    return equilibrium(best.x)


@cache
def history(r0):
    virgin = live(r0 * per_recruit(0.0)["numbers"][0], 0.0, lambda _: r0)
    years, last = {YEARS[0] - 2: virgin | {"f": 0}, YEARS[0] - 1: virgin | {"f": 0}}, virgin
    for step, year in enumerate(YEARS):
        f, luck = 0.1 + 0.08 * step, math.exp(0.4 * math.sin(2 * step))
        last = years[year] = live(last["next"], f, lambda s, luck=luck: luck * curve(s, r0))
        last["f"] = f
    return years


def row(*cells):
    return " ".join(f"{cell:.9g}" if isinstance(cell, float) else str(cell) for cell in cells)


def report(r0=1000.0, old=False):
    """Return the text of a report of version 3.30, or if `old` with the names of 3.24."""
    years, (msy, ssb_msy, spr) = history(r0), benchmarks()
    s0 = r0 * per_recruit(0.0)["ssb"]
    sections = {
        "DEFINITIONS": [
            row("Season_Durations:", *LENGTHS),
            row("Spawn_timing_in_season:", DELAY),
            "Fleet_name: Trawl Long/line",
            "Fleet_type: 1 1",
        ],
        "PARAMETERS": [
            "Num Label Value",
            "1 Eggs/kg_inter_Fem 1",
            "2 Eggs/kg_slope_wt_Fem 0",
            f"3 SR_BH_steep {STEEPNESS}",
            "4 SR_sigmaR 0.5",
            "5 SR_autocorr 0.2",
        ],
        "DERIVED_QUANTITIES": [
            row("Recr_Virgin", r0, 0),
            row("SSB_unfished", s0, "-1.#IND"),
            row("SSB_MSY", r0 * ssb_msy, 0),
            row("SPR_MSY", spr, 0),
            row("TotYield_MSY" if old else "Dead_Catch_MSY", r0 * msy, 0),
        ],
        "TIME_SERIES": list(_time_series(years)),
        "SPAWN_RECRUIT Function: 3": ["Yr SpawnBio exp_recr with_regime dev", "2010 1 9 9 -0.25"],
        "AGE_SELEX": list(_selectivity()),
        "NUMBERS_AT_AGE": [
            row("Area Bio_Pattern Sex Settlement Morph Yr Seas Beg/Mid", *AGES),
            *(
                row(1, 1, sex + 1, 1, sex + 1, year, season + 1, "B", *each["numbers"][season][sex])
                for (year, each), season, sex in itertools.product(years.items(), SEASONS, SEXES)
            ),
        ],
        "Biology_at_age_in_endyr": [
            "Seas Morph Age M Wt_Beg Len:_1 Len:_2",
            *(
                row(season + 1, sex + 1, age, M[sex], weight(sex, age), 10 + 5 * age, 12 + 5 * age)
                for season, sex, age in itertools.product(SEASONS, SEXES, AGES)
            ),
        ],
    }
    contents = "\n".join(name.split()[0] for name in sections)
    tag = "" if old else " report:9"
    body = "".join("\n".join([f" {n}{tag}", *lines]) + "\n\n" for n, lines in sections.items())
    text = f"#V3.{'24U' if old else '30.20'}\n\n{contents}\n\n{body}"
    return text.replace("Sex", "Gender").replace("Settlement", "BirthSeas") if old else text


def _time_series(years):
    columns = ("sel(B)", "dead(B)", "retain(B)", "F")
    yield row("Area Yr Era Seas SpawnBio", *(f"{c}:_{k + 1}" for k in FLEETS for c in columns))
    for (year, each), season in itertools.product(years.items(), SEASONS):
        fleets = (row(*each["catch"][season, k], each["f"] * SPLIT[k][season]) for k in FLEETS)
        era = "TIME" if year in YEARS else "VIRG"
        yield row(1, year, era, season + 1, "_" if season else each["ssb"], *fleets)


def _selectivity():
    yield row("Factor Fleet Yr Seas Sex Morph Label", *AGES)
    for year in (YEARS[0] - 3, *YEARS):
        yield row("Fecund NA", year, 1, 1, 1, "label", *map(fecundity, AGES))
        for k, season, sex in itertools.product(FLEETS, SEASONS, SEXES):
            w = np.array([weight(sex, age + 0.2 + season / 2) for age in AGES])
            sel, dead, ret = (np.array([f(k, a) for a in AGES]) for f in (caught, killed, kept))
            rows = {"Asel2": sel, "bodywt": w}
            if year == YEARS[-1]:
                rows |= {"sel_nums": sel, "dead_nums": dead, "sel*wt": sel * w}
                rows |= {"dead*wt": dead * w, "sel*ret*wt": sel * ret * w}
            for factor, values in rows.items():
                yield row(factor, k + 1, year, season + 1, sex + 1, sex + 1, "label", *values)
