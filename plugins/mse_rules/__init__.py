"""General management procedures, and those that wrap another."""

from mse_rules.wrappers.limit_change import LimitChange
from mse_rules.wrappers.multi_year import MultiYear
from mse_rules.wrappers.split_tac import SplitTac

__all__ = ["LimitChange", "MultiYear", "SplitTac"]
