"""Projections under OMP-08 against what was later seen, and against the papers' simulations."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from mse_allocation import BinomialNormal, LogitNormal
from mse_core import Array, Scenario, Trial, run
from mse_sardine.comparison.rows import ASSESSMENT_2019, Row, number, spread
from mse_sardine.models.one_component import SardineOneComponent
from mse_sardine.models.two_component import SardineTwoComponent
from mse_sardine.procedures.omp08 import Omp08

if TYPE_CHECKING:
    from mse_core import Results

SIMS, YEARS = 2000, 20
# West recruits of 2012-2014 over their usual level, in de Moor's assessment to 2019.
POOR_RECRUITMENT = 0.55

_POOR = "West recruits of 2015-2018 were 0.42 of the usual level"
# Figure, variable, component, year, the published tonnes, and the cause of any miss.
LATER = [
    (
        f"West spawning biomass in 2016, kt ({ASSESSMENT_2019})",
        "spawning_biomass",
        "west",
        2016,
        26_800,
        "",
    ),
    ("West spawning biomass in 2017, kt", "spawning_biomass", "west", 2017, 32_000, ""),
    ("West spawning biomass in 2018, kt", "spawning_biomass", "west", 2018, 6_600, _POOR),
    ("West spawning biomass in 2019, kt", "spawning_biomass", "west", 2019, 6_800, _POOR),
    ("South spawning biomass in 2019, kt", "spawning_biomass", "south", 2019, 184_300, ""),
    ("West biomass in 2019, kt", "biomass", "west", 2019, 90_000, _POOR),
    ("South biomass in 2019, kt", "biomass", "south", 2019, 385_000, ""),
    ("West survey of 2016, kt (Sherley and others 2018)", "survey_west", None, 2016, 183_356, ""),
    ("West survey of 2017, kt", "survey_west", None, 2017, 107_173, ""),
]


def future_rows() -> Iterator[Row]:
    """Simulate the bundled models, and compare."""
    usual = SardineTwoComponent()
    poor = SardineTwoComponent(recruitment_multiplier=POOR_RECRUITMENT)
    trials = {
        "baseline": Trial(usual, allocation=BinomialNormal()),
        "poor": Trial(poor, allocation=BinomialNormal()),
        "n13": Trial(usual, allocation=BinomialNormal(n=13)),
        "logit": Trial(usual, allocation=LogitNormal()),
        "one": Trial(SardineOneComponent()),
    }
    results = run(
        Scenario(seed=1, sims=SIMS, years=YEARS, trials=trials, procedures={"omp08": Omp08()})
    )
    yield from _later_years(results)
    yield from _simulations(results)


def _later_years(results: "Results") -> Iterator[Row]:
    for figure, variable, component, year, published, cause in LATER:
        where = {"procedure": "omp08", "year": year} | (
            {"component": component} if component else {}
        )
        usual, poor = (
            results[name][variable].sel(where).to_numpy() for name in ("baseline", "poor")
        )
        ours = (
            f"{spread(usual / 1000)}; {np.mean(usual < published):.0%} of simulations are lower, "
            f"or {np.mean(poor < published):.0%} with poor recruitment"
        )
        yield Row(figure, number(published / 1000, 1).removesuffix(".0"), ours, cause=cause)


def _west_shares(results: "Results", trial: str) -> Array:
    """Return the west's share of the TAC in every simulated year that has one."""
    data = results[trial].sel(procedure="omp08")
    west, tac = data["allocated"].sel(component="west").to_numpy(), data["tac"].to_numpy()
    shares: Array = west[tac > 0] / tac[tac > 0]
    return shares


def _simulations(results: "Results") -> Iterator[Row]:
    yield Row(
        "Simulated years with over 90% of the catch in the west, under `logit-normal` "
        "(de Moor and Coetzee)",
        "Most",
        f"{np.mean(_west_shares(results, 'logit') > 0.9):.0%}",
        cause="Unknown. It needs a west biomass of 7 times the TAC. They used OMP-14",
    )
    for trial, n, published in [("n13", 13, "6%"), ("baseline", 20, "4%")]:
        yield Row(
            f"Simulated west shares above 1 under `binomial-normal`, N = {n} "
            "(the west-share paper)",
            published,
            f"{np.mean(_west_shares(results, trial) >= 1):.1%}",
            cause="As above: our shares are less often near 1",
        )
    value = results.performance.query("trial == 'one'").set_index("statistic")["value"]
    yield Row(
        "Mean directed catch of one stock under OMP-08, kt (the OMP-08 paper)",
        "207",
        number(value["mean_catch"] / 1000),
        cause="Theirs starts in 2008, with the far higher recruitment of the curve of 2007",
    )
    yield Row(
        "Risk that one stock falls below its 1991-1994 mean under OMP-08",
        "At most 0.18",
        f"{value['omp_risk']:.2f}",
        cause="The same. Our stock starts below that level, so the risk is high with no catch",
    )
    yield Row(
        "Risk to anchovy under OMP-08",
        "At most 0.25",
        f"{value['anchovy_risk']:.2f}",
        cause="We simulate only the initial anchovy TAC, which flatters this risk",
    )
