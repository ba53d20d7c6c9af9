"""Setting a recomputed history beside the assessment's own totals, with the likely causes."""

import attrs
import numpy as np

from mse_core.population import grow_older
from mse_stock.importing.ices.aligning import Aligned
from mse_stock.importing.ices.history import History
from mse_stock.importing.outcome import Check, Comparison

_SSB_CAUSE = (
    "Check the maturity, the stock weights and the shares of F and M before spawning. If the "
    "assessment smoothed its maturity, --set scale_maturity=true scales each year's to its SSB."
)
_GUESSED_MATURITY = (
    "The maturity that was given with --set is probably not the assessment's. Take it from the "
    "assessment's report, with any shares of F and M before spawning."
)
_SIZE_CAUSE = "Check the numbers, the weights and their units."
_UNIT_CAUSE = (
    "Their units must differ. Give the unit of a total with a flag such as --unit ssb=kt or "
    "--unit catch=kt, and those of the tables with --set number_unit and --set weight_unit."
)
_BEFORE_SPAWNING = {"f_before_spawning": "fishing", "m_before_spawning": "natural mortality"}


def compare(
    data: Aligned, history: History, is_scaled: bool
) -> tuple[Comparison, Comparison, list[Check]]:
    """Return SSB, the catch and the checks. SSB that was scaled to the file's is not checked."""
    fished, years = slice(len(data.years)), history.years
    # SSB after the last catch is known only if no fishing precedes spawning.
    spawned = fished if data.f_before[-1].any() else slice(None)
    spawning = Comparison(
        "SSB", years[spawned], history.spawning[spawned], data.total("ssb")[spawned]
    )
    catch = Comparison("Catch", data.years, history.dead[fished], history.own_catch[fished])
    landings, biomass = (
        Comparison(name, data.years, ours[fished], data.total(theirs)[fished])
        for name, ours, theirs in (
            ("Landings", history.landed, "total_landings"),
            ("Total biomass", history.biomass, "total_biomass"),
        )
    )
    survivors = Comparison(
        "Biomass of survivors",
        years[1:],
        (history.survivors[:-1] * data.stock_weight[1:]).sum(axis=(1, 2)),
        (data.numbers * data.stock_weight)[1:, 1:].sum(axis=(1, 2)),
    ).mean(0.03, _on_mortality(data))
    ssb_cause = _GUESSED_MATURITY if "maturity" in data.found.assumed else _SSB_CAUSE
    checks = [
        *(spawning.worst_year(0.01, ssb_cause) if not is_scaled else ()),
        *catch.mean(0.1, next((each.cause for each in survivors if not each.agrees), _SIZE_CAUSE)),
        # Official landings can be far from the model's, so only their unit is checked.
        *(each for each in landings.mean(0.1, _UNIT_CAUSE) if each.is_thousandfold),
        *biomass.mean(0.05, _SIZE_CAUSE),
    ]
    checks = [attrs.evolve(c, cause=_UNIT_CAUSE) if c.is_thousandfold else c for c in checks]
    return spawning, catch, checks + survivors


def on_unchecked_ssb(data: Aligned, is_scaled: bool) -> list[str]:
    """Say what was assumed about spawning, unless the assessment's own SSB confirms it."""
    caveats = []
    if not data.has("ssb"):
        caveats.append("The files hold no SSB of their own, so the SSB here could not be checked.")
    elif not is_scaled:
        return []
    lacking = [name for name in _BEFORE_SPAWNING if not data.has(name)]
    if len(lacking) == 1:
        (given,) = _BEFORE_SPAWNING.keys() - lacking
        caveats.append(
            f"The files have no {lacking[0]}, so no {_BEFORE_SPAWNING[lacking[0]]} is assumed to "
            f"precede spawning, while their {given} is applied. Give it with --set {lacking[0]}."
        )
    elif lacking:
        caveats.append("Spawning is assumed to be at the start of the year.")
    return caveats


def _on_mortality(data: Aligned) -> str:
    """Name the M at which each cohort's numbers fall as they do, given its F."""
    fished = grow_older((data.numbers * np.exp(-data.f))[:-1].swapaxes(0, 1), 0)[1:]
    left = data.numbers[1:, 1:].swapaxes(0, 1)
    implied = np.median(np.log(fished.sum(axis=2) / left.sum(axis=2)), axis=(1, 2))
    cause = "The natural mortality, or the F, is not that which the assessment used."
    if not (np.isfinite(implied) & (implied > 0)).all():
        return cause
    # The two oldest ages both end in the plus group, so they cannot be told apart.
    listed = ",".join(f"{m:.2f}" for m in (*implied, implied[-1]))
    return f"{cause} Its numbers and F imply a natural_mortality by age of about [{listed}]."
