"""Numbers for people, with no more digits than their Monte Carlo error supports."""

import math
from collections.abc import Mapping
from typing import Any

_ROUNDING_ERROR = 1e-12


def format_number(value: float, digits: int = 3) -> str:
    """Return a number to about this many significant digits, keeping whole tonnes."""
    if not math.isfinite(value):
        return "–"
    return _to_decimals(value, _decimals(value, digits))


def format_estimate(value: float, se: float) -> tuple[str, str]:
    """Return a value and its error to the same place. The error is empty if it is unknown."""
    if not math.isfinite(se) or not math.isfinite(value):
        return format_number(value), ""
    if se <= _ROUNDING_ERROR * abs(value):
        return format_number(value), "0"
    # Two digits of the error if it starts with 1 or 2, and otherwise one.
    decimals = min(_decimals(se / 3, 1), 6)
    return _to_decimals(value, decimals), _to_decimals(se, decimals)


def with_error(value: float, se: float) -> str:
    """Return "value ±error"."""
    shown, error = format_estimate(value, se)
    return f"{shown} ±{error}" if error else shown


def describe_tuning(tuned: Mapping[Any, Any]) -> str:
    """Return the outcome of a tuning in words."""
    spread = f"(±{format_number(tuned['value_se'], 2)}) " if tuned["value_se"] > 0 else ""
    return (
        f"{tuned['procedure']}: {tuned['parameter']} = {tuned['value']:.6g} {spread}gives "
        f"{tuned['statistic']} = {with_error(tuned['achieved'], tuned['se'])} for a target of "
        f"{format_number(tuned['target'])} ({tuned['trial']}). A fresh seed gives "
        f"{with_error(tuned['confirmed'], tuned['confirmed_se'])}."
    )


def _decimals(value: float, digits: int) -> int:
    return digits - 1 - math.floor(math.log10(abs(value))) if value else 0


def _to_decimals(value: float, decimals: int) -> str:
    decimals = min(max(decimals, 0), 9)
    return f"{round(value, decimals) + 0.0:,.{decimals}f}"
