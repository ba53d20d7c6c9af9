"""The statistics by which sardine procedures are judged unless a scenario names others."""

from typing import Any

Statistics = dict[str, dict[str, Any]]

# Assumed: each sardine threshold is the low level of November 2007.
LOW_YEAR = [2007, 2007]
RISK_TYPES = {1: "in an average year", 2: "at least once", 3: "in the worst year"}


def _risks(name: str, variable: str, **where: str) -> Statistics:
    risk = {"kind": "risk", "variable": variable, **where, "reference_years": LOW_YEAR}
    whom = "whole stock" if name == "total" else name
    return {
        f"{name}_risk_{number}": {**risk, "type": number, "label": f"Risk to the {whom}, {when}"}
        for number, when in RISK_TYPES.items()
    }


def fishery_statistics() -> Statistics:
    """Return those that apply to any number of components."""
    once_below = {"kind": "risk", "type": 2}
    return {
        **_risks("total", "biomass"),
        "omp_risk": {
            **once_below,
            "variable": "biomass",
            "reference_years": [1991, 1994],
            "label": "Risk as OMP-08 defined it",
        },
        "bycatch": {"kind": "mean", "variable": "bycatch", "better": "lower"},
        "anchovy_catch": {"kind": "mean", "variable": "anchovy_catch"},
        "anchovy_risk": {
            **once_below,
            "variable": "anchovy_biomass",
            "reference_years": [1984, 1999],
            "fraction": 0.1,
            "label": "Risk to anchovy, at least once",
        },
    }


def coast_statistics() -> Statistics:
    """Return those that need a west and a south component."""
    statistics = _risks("west", "west_effective_spawning_biomass")
    statistics |= _risks("south", "spawning_biomass", component="south")
    for coast in ("west", "south"):
        catch = {"variable": "catch", "component": coast}
        ratio = {"kind": "biomass-ratio", "component": coast}
        statistics |= {
            f"{coast}_catch": {"kind": "mean", **catch},
            f"{coast}_low_catch": {"kind": "percentile", **catch, "percent": 10},
            f"{coast}_final_biomass": ratio,
            f"{coast}_lowest_biomass": {**ratio, "of": "lowest"},
            f"{coast}_final_biomass_to_no_catch": {**ratio, "against": "no-catch"},
        }
    share = {"kind": "catch-share", "component": "west"}
    harvest = {"kind": "harvest-proportion", "component": "west"}
    return statistics | {
        "west_share": share,
        "west_share_when_low": {**share, "when_biomass_below_years": LOW_YEAR},
        "west_harvest": harvest,
        "west_high_harvest": {**harvest, "at_least": 0.3},
    }
