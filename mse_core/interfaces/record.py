"""Plug-ins and scenarios as plain data, so that results can be read without the plug-ins."""

from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import attrs
import numpy as np

from mse_core.interfaces.allocator import CatchAllocator
from mse_core.interfaces.model import OperatingModel
from mse_core.interfaces.procedure import ManagementProcedure
from mse_core.interfaces.statistic import PerformanceStatistic
from mse_core.parameters import ParameterInfo, describe_parameters

PLUGIN_BASES = (OperatingModel, ManagementProcedure, CatchAllocator, PerformanceStatistic)
_LONGEST_LISTED_ARRAY = 200
_PLAIN = {type(None), bool, int, float, str}


def kind_of(plugin: object) -> str:
    """Return an object's kind. One that is passed in Python need not have any."""
    return getattr(plugin, "kind", type(plugin).__name__)


def with_wrapped(plugin: object) -> Iterator[object]:
    """Yield a plug-in, then each one that is a parameter of it, however deep."""
    yield plugin
    for info in describe_parameters(type(plugin)):
        inner = getattr(plugin, info.name)
        if type(inner) not in _PLAIN and isinstance(inner, PLUGIN_BASES):
            yield from with_wrapped(inner)


def as_plain_data(value: Any) -> Any:
    """Return a value as JSON's types. A plug-in becomes its kind and parameters."""
    if type(value) in _PLAIN:
        return value
    if isinstance(value, PLUGIN_BASES) or attrs.has(type(value)):
        kind = {"kind": kind_of(value)} if isinstance(value, PLUGIN_BASES) else {}
        names = [info.name for info in _in_use(value)]
        return kind | {name: as_plain_data(getattr(value, name)) for name in names}
    if isinstance(value, Mapping):
        return {str(key): as_plain_data(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [as_plain_data(item) for item in value]
    if isinstance(value, np.ndarray | np.generic):
        large = value.size > _LONGEST_LISTED_ARRAY
        return f"an array of shape {value.shape}" if large else value.tolist()
    if isinstance(value, Path):
        # Results are passed around, and a folder's name may be private.
        return value.name
    if isinstance(value, str | int | float):
        return value
    return f"an object of type {type(value).__name__}"


def level_in_words(level: Any) -> str:
    """Return a factor's level, which is plain data, as short text."""
    if isinstance(level, dict):
        pairs = (f"{key}={level_in_words(item)}" for key, item in level.items() if key != "kind")
        return " ".join([*filter(None, [level.get("kind")]), *pairs])
    if isinstance(level, list):
        return f"({' '.join(map(level_in_words, level))})"
    if isinstance(level, bool):
        return str(level).lower()
    return f"{level:.10g}" if isinstance(level, float) else str(level)


def summary_of(plugin: object) -> str:
    """Return what a plug-in does: the first paragraph of its docstring, and of any it wraps."""
    texts = ((type(each).__doc__ or "").strip().split("\n\n")[0] for each in with_wrapped(plugin))
    return " The rule inside it: ".join(" ".join(text.split()) for text in texts if text)


def defaults_in_use(plugin: object) -> Iterator[dict[str, Any]]:
    """Yield a record of each parameter that is at its default, in wrapped plug-ins too."""
    for owner in with_wrapped(plugin):
        for info in _in_use(owner):
            value = as_plain_data(getattr(owner, info.name))
            if info.origin is not None and value == as_plain_data(info.default):
                yield {
                    "kind": kind_of(owner),
                    "parameter": info.name,
                    "value": value,
                    "unit": info.unit,
                    "basis": info.origin.basis,
                    "source": info.origin.source,
                    "description": info.description,
                }


def _in_use(owner: object) -> list[ParameterInfo]:
    """Leave out what a plug-in says has no effect, such as life history beside an assessment."""
    unused = getattr(owner, "unused_parameters", ())
    return [info for info in describe_parameters(type(owner)) if info.name not in unused]
