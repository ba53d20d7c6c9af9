"""The state of any stock against its reference points: outputs, and the statistics of them."""

from collections.abc import Sequence
from typing import Any

import attrs

from mse_core import Array, InputError, Output, assumed, parameter

HEADLINE = ("mean_catch", "limit_risk_3", "kobe_green", "catch_variation")

# Where each period starts and ends, in quarters of the projection.
PERIODS = {"short": (0, 1), "medium": (1, 2), "long": (2, 4)}


@attrs.frozen(slots=False)
class Limit:
    """The parameters of the limit below which spawning biomass should not fall."""

    limit_ratio: float = parameter(
        0.5,
        "The limit on spawning biomass, as a share of its level at MSY",
        unit="1",
        origin=assumed("a common convention"),
        above=0,
    )
    limit: float | None = parameter(
        None,
        "A fixed limit such as Blim, in the unit of spawning biomass, in place of limit_ratio",
        origin=assumed("limit_ratio sets it"),
        above=0,
    )

    def limit_in_words(self, unit: str) -> str:
        if self.limit is None:
            return f"The limit on SSB is {100 * self.limit_ratio:g}% of its level at MSY."
        return f"The limit on SSB is {self.limit:,.10g} {unit}."

    def limit_level(self, spawning_at_msy: Array) -> Array:
        if self.limit is None:
            return self.limit_ratio * spawning_at_msy
        if self.limit_ratio != attrs.fields(Limit).limit_ratio.default:
            raise InputError("give either limit or limit_ratio, not both.")
        return self.limit + 0 * spawning_at_msy


@attrs.frozen(eq=False, kw_only=True)
class Benchmarks:
    """Each simulation's reference points, (sim,) or (1,)."""

    msy: Array
    f_msy: Array
    spawning_msy: Array
    limit: Array
    local_limits: dict[str, Array] = attrs.field(factory=dict)
    """With several components, each one's part of the limit."""

    def status(self, spawning: Array, f: Array, catch: Array) -> dict[str, Array]:
        """Return the outputs for a year or for years. `spawning` is by component."""
        whole = spawning.sum(axis=-2)
        return {
            "b_over_bmsy": whole / self.spawning_msy,
            "f_over_fmsy": f / self.f_msy,
            "catch_over_msy": catch / self.msy,
            "b_over_limit": whole / self.limit,
            **{
                f"b_over_limit_{name}": spawning[..., position, :] / limit
                for position, (name, limit) in enumerate(self.local_limits.items())
            },
        }


def status_outputs(components: Sequence[str]) -> list[Output]:
    """Return the outputs that `Benchmarks.status` gives."""
    return [
        Output("b_over_bmsy", "1", "Spawning biomass over its level at MSY"),
        Output("f_over_fmsy", "1", "Fishing mortality over FMSY"),
        Output("catch_over_msy", "1", "Catch over MSY"),
        Output("b_over_limit", "1", "Spawning biomass over its limit"),
        *(
            Output(f"b_over_limit_{name}", "1", f"Spawning biomass over its limit, {name}")
            for name in (components if len(components) > 1 else ())
        ),
    ]


def status_statistics(years: range, components: Sequence[str]) -> dict[str, dict[str, Any]]:
    """Return the default statistics of a model that has the status outputs."""
    each_period = {
        "b_over_bmsy": _median("b_over_bmsy", "SSB / SSBMSY"),
        "f_over_fmsy": _median("f_over_fmsy", "F / FMSY") | {"better": "lower"},
        "catch_over_msy": _median("catch_over_msy", "Catch / MSY"),
        "kobe_green": {"kind": "kobe-green"},
        **_risks("limit", "b_over_limit", "stock"),
    }
    parts = components if len(components) > 1 else ()
    for name in parts:
        each_period |= _risks(name, f"b_over_limit_{name}", name)
    statistics: dict[str, dict[str, Any]] = {
        "mean_catch": {"kind": "mean", "variable": "catch"},
        "low_catch": {"kind": "percentile", "variable": "catch", "percent": 10},
        "catch_variation": {"kind": "annual-variation"},
        "mean_shortfall": {"kind": "mean", "variable": "shortfall", "better": "lower"},
        "closures": {"kind": "closures"},
        **each_period,
        "years_to_recover": {"kind": "recovery"},
        "never_recovers": {"kind": "recovery", "measure": "never"},
    }
    for name in parts:
        statistics[f"{name}_catch"] = {"kind": "mean", "variable": "catch", "component": name}
    for period, quarters in PERIODS.items():
        first, end = (years.start + len(years) * quarter // 4 for quarter in quarters)
        span = [first, max(first, end - 1)]
        for name, spec in each_period.items():
            label = {"label": f"{spec['label']}, {span_in_words(*span)}"} if "label" in spec else {}
            statistics[f"{name}_{period}"] = {**spec, "years": span, **label}
    return statistics


def span_in_words(first: int, last: int) -> str:
    return str(first) if first == last else f"{first}–{last}"


def _median(variable: str, label: str) -> dict[str, Any]:
    return {"kind": "percentile", "variable": variable, "percent": 50, "label": label}


def _risks(prefix: str, variable: str, whose: str) -> dict[str, dict[str, Any]]:
    return {
        f"{prefix}_risk_{number}": {
            "kind": "risk",
            "variable": variable,
            "tonnes": 1,
            "type": number,
            "label": f"Risk to the {whose}, in {when} year",
        }
        for number, when in {1: "an average", 3: "the worst"}.items()
    }
