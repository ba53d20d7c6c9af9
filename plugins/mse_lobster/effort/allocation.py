"""The base catch rate, each rights holder's fishing days and the pool: equations 9 to 11."""

import math
from collections.abc import Mapping
from statistics import fmean

import attrs

from mse_core import InputError
from mse_lobster.effort.rule import LAGS, EffortRule
from mse_lobster.effort.seasons import PUBLISHED_RATES, CatchRates


@attrs.frozen
class Effort:
    """A season's effort. Catch rates are in kg a fishing day, and allocations in fishing days."""

    year: int
    catch_rates: dict[int, float]
    mean_catch_rate: float
    divisor: float
    base_catch_rate: float
    fishing_days: dict[str, float]
    pool: float
    total: float


def allowable_effort(
    rates: CatchRates = PUBLISHED_RATES,
    quotas: Mapping[str, float] | None = None,
    rule: EffortRule | None = None,
    *,
    year: int | None = None,
) -> Effort:
    """Return the effort for season `year`, from catch rates and quotas in kg.

    The defaults are the paper's calculation for 2008. Without `year`, it is the latest season
    that the catch rates allow, two after their last.
    """
    rule, quotas = rule or EffortRule(), quotas or {}
    if rule.steaming_days not in (rates.steaming_days, EffortRule().steaming_days):
        raise InputError(
            f"{rates.source}: these catch rates were counted with {rates.steaming_days:g} steaming "
            f"days a trip, so {rule.steaming_days:g} would have no effect. Give trips or totals, "
            "and read them with the same rule."
        )
    year = latest_year(rates) if year is None else year
    used = {year - lag: _rate(rates, year - lag, year) for lag in LAGS}
    for holder, quota in quotas.items():
        if not 0 <= quota < math.inf:
            raise InputError(f"The quota of '{holder}' must be 0 kg or more, not {quota}.")
    mean = fmean(used.values())
    base_catch_rate = mean / rule.divisor  # Equation 11.
    days = {holder: quota / base_catch_rate for holder, quota in quotas.items()}  # Equation 9.
    allocated = math.fsum(days.values())
    pool = rule.pool_share * allocated  # Equation 10.
    return Effort(year, used, mean, rule.divisor, base_catch_rate, days, pool, allocated + pool)


def latest_year(rates: CatchRates) -> int:
    """Return the last season for which the catch rates could give a base catch rate."""
    return max({*rates.rate, *rates.first_row}) + min(LAGS)


def _rate(rates: CatchRates, season: int, year: int) -> float:
    if 0 < rates.rate.get(season, 0) < math.inf:
        return rates.rate[season]
    needs = f"The base catch rate of {year} needs those of {year - max(LAGS)}-{year - min(LAGS)}."
    if season in rates.first_row:
        raise InputError(
            f"{rates.source}, row {rates.first_row[season]}: the season {season} has no catch or "
            f"no fishing days, and so no catch rate. {needs}"
        )
    raise InputError(
        f"{rates.source}: there is no catch rate for {season}. {needs} Give trips or totals for "
        "these seasons, or another --year."
    )
