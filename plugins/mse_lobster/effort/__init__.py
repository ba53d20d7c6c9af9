"""Total allowable effort: section 3 of the lobster OMP paper."""

from mse_lobster.effort.allocation import Effort, allowable_effort
from mse_lobster.effort.divisor import Divisor, estimate_divisor
from mse_lobster.effort.quotas import Quotas, read_quotas
from mse_lobster.effort.rule import EffortRule
from mse_lobster.effort.seasons import CatchRates, read_season_totals
from mse_lobster.effort.trips import Trips, read_trips

__all__ = [
    "CatchRates",
    "Divisor",
    "Effort",
    "EffortRule",
    "Quotas",
    "Trips",
    "allowable_effort",
    "estimate_divisor",
    "read_quotas",
    "read_season_totals",
    "read_trips",
]
