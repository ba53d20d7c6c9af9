"""Numbers for people, with no more digits than their Monte Carlo error supports."""

import math
from collections.abc import Mapping
from typing import Any

_ROUNDING_ERROR = 1e-9
# A search stops within this share of its target, so a smaller miss is no miss.
_SOLVED = 1e-4


def format_number(value: float, digits: int = 3) -> str:
    """Return a number to about this many significant digits, keeping whole tonnes."""
    if math.isnan(value):
        return "–"
    if math.isinf(value):
        return "∞" if value > 0 else "-∞"
    return _to_decimals(value, _decimals(value, digits))


def format_estimate(value: float, se: float, unit: str = "") -> tuple[str, str]:
    """Return a value and its error to the same place. The error is empty if it is unknown."""
    if value == math.inf and unit in ("year", "years"):
        return "never", ""
    if not math.isfinite(se) or not math.isfinite(value):
        return format_number(value), ""
    if se <= _ROUNDING_ERROR * max(abs(value), 1):
        return format_number(value if abs(value) > _ROUNDING_ERROR else 0.0), "0"
    # Two digits of the error if it starts with 1 or 2, and otherwise one.
    decimals = _decimals(se / 3, 1)
    return _to_decimals(value, decimals), _to_decimals(se, decimals)


def with_error(value: float, se: float, unit: str = "") -> str:
    """Return "value ±error"."""
    shown, error = format_estimate(value, se, unit)
    return f"{shown} ±{error}" if error else shown


def without_dust(gap: float, size: float) -> float:
    """Return a gap between two values of about this size, or 0 if a search cannot resolve it."""
    return 0.0 if abs(gap) <= _SOLVED * abs(size) else gap


def format_tuned(value: float, se: float) -> str:
    """Return a tuned value with enough digits to use it, and its error if it has one."""
    return f"{value:.6g}" + (f" (±{format_number(se, 2)})" if se > 0 else "")


def describe_tuning(tuned: Mapping[Any, Any]) -> str:
    """Return the outcome of a tuning in words."""
    opening = (
        f"{tuned['procedure']}: {tuned['parameter']} = "
        f"{format_tuned(tuned['value'], tuned['value_se'])} gives"
    )
    bound_by = tuned.get("bound_by", "target")
    check = f"A fresh seed gives {with_error(tuned['confirmed'], tuned['confirmed_se'])}."
    # To the target's digits, so that rounding cannot look like a breach.
    error = format_estimate(tuned["achieved"], tuned["se"])[1]
    reached = f"{tuned['statistic']} = {format_number(tuned['achieved'])}"
    reached += f" ±{error}" if error else ""
    target = f"{format_number(tuned['target'])} ({tuned['trial']})"
    if bound_by == "target":
        return f"{opening} {reached} for a target of {target}. {check}"
    catch = with_error(tuned["catch"], tuned["catch_se"])
    reason = {
        "objective": f"The objective that binds is {reached}, with a limit of {target}. {check}",
        "range": "No objective binds: this is the end of the range searched.",
        "peak": "No objective binds: the catch is at its peak.",
    }[bound_by]
    return f"{opening} the most catch that meets every objective, {catch}. {reason}"


def _decimals(value: float, digits: int) -> int:
    return digits - 1 - math.floor(math.log10(abs(value))) if value else 0


def _to_decimals(value: float, decimals: int) -> str:
    decimals = min(max(decimals, 0), 10)
    return f"{round(value, decimals) + 0.0:,.{decimals}f}"
