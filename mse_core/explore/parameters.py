"""Controls made from parameters' own metadata, so that any plug-in has them."""

import math
from collections.abc import Iterator, Mapping
from functools import partial
from types import NoneType, UnionType
from typing import Any, Literal, Union, get_args, get_origin

import attrs

from mse_core.conversion import field_type
from mse_core.discovery.catalogue import as_toml
from mse_core.explore.controls import Control, Span, is_numbers, setter
from mse_core.explore.draft import Place
from mse_core.interfaces.record import PLUGIN_BASES, as_plain_data
from mse_core.parameters import describe_parameters

_CALENDAR_YEARS = range(1800, 2200)


def parameter_controls(
    plugin: object, before: object, place: Place, owner: str, prefix: str = ""
) -> Iterator[Control]:
    """Yield a control for each parameter that can have one, in wrapped plug-ins too.

    Sliders take their ranges from the plug-in as it was `before`, so that they hold still.
    """
    kind: type = type(plugin)
    for info in describe_parameters(kind):
        value, earlier = getattr(plugin, info.name), getattr(before, info.name, None)
        own, label = (*place, info.name), prefix + info.name
        if isinstance(value, PLUGIN_BASES):
            yield from parameter_controls(value, earlier, own, owner, f"{label}.")
            continue
        annotation, plain = field_type(kind, info.name), as_plain_data(value)
        unit = "" if info.unit == "1" else info.unit
        control = partial(Control, own, label, unit=unit, help=info.description)
        if _takes_numbers(annotation) and (value is None or is_numbers(plain)):
            span = None
            if type(plain) in (int, float):
                bounds = attrs.fields_dict(kind)[info.name].metadata.get("bounds", {})
                start = float(earlier) if isinstance(earlier, int | float) else plain
                span = span_of(
                    int(start) if annotation in (int, int | None) else float(start), bounds
                )
            text = "" if value is None else as_toml(plain)
            yield control(
                setter(own, f"{owner}: {label}"), text, span=span and span.reaching(plain)
            )
        elif value in (options := _options(annotation)).values() and len(options) > 1:
            text = next(text for text, option in options.items() if option == value)
            choices = {text: text or "not set" for text in options}
            yield control(setter(own, f"{owner}: {label}", options.get), text, choices)


def span_of(value: float, bounds: Mapping[str, float]) -> Span:
    """Return a slider's range: about twice the value, as far as the parameter's limits allow."""
    size = abs(value) or 0.5
    power = math.floor(math.log10(2 * size))
    reach = 10.0**power * math.ceil(2 * size / 10.0**power)
    step = 10 ** max(power - 2, 0) if isinstance(value, int) else float(f"1e{power - 2}")
    lowest = bounds.get("at least", bounds.get("above", -math.inf) + step)
    highest = bounds.get("at most", bounds.get("below", math.inf) - step)
    if isinstance(value, int) and value in _CALENDAR_YEARS:
        return Span(max(lowest, value - 20), min(highest, value + 20), 1)
    low = max(lowest, 0 if value > 0 else -reach)
    # A proportion gets its whole range, unless it would then sit at one end.
    high = highest if highest <= 1 and size >= 0.2 else min(highest, max(reach, 5 * step))
    return Span(float(f"{low:.10g}"), float(f"{high:.10g}"), step)


def _takes_numbers(annotation: Any) -> bool:
    if get_origin(annotation) not in (None, Literal):
        return any(map(_takes_numbers, get_args(annotation)))
    return annotation in (int, float)


def _options(annotation: Any) -> dict[str, Any]:
    """Return the values that a type lists, by their text."""
    if get_origin(annotation) in (Union, UnionType):
        return {k: v for member in get_args(annotation) for k, v in _options(member).items()}
    if get_origin(annotation) is Literal:
        return {str(option): option for option in get_args(annotation)}
    if annotation is bool:
        return {"true": True, "false": False}
    return {"": None} if annotation is NoneType else {}
