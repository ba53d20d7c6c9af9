"""A control: something on the page that the user can work, and what that does to the state.

The browser can only work a control that the server has made. Those take numbers, or one of a list
of choices, and never free text, which a plug-in might take for a file name or for code.
"""

import json
import math
import re
import tomllib
from collections.abc import Callable, Iterable, Mapping
from typing import Any, NamedTuple

import attrs

from mse_core.discovery.catalogue import as_toml
from mse_core.errors import InputError
from mse_core.explore.draft import Place
from mse_core.explore.state import State

Apply = Callable[[State, str], State]


class Span(NamedTuple):
    """A slider's range. Its step is an int if the value must be whole."""

    low: float
    high: float
    step: float

    def reaching(self, value: float) -> "Span":
        return Span(min(self.low, value), max(self.high, value), self.step)


@attrs.frozen
class Control:
    """A list of `choices`, a box for a `value` with perhaps a slider, or else a button."""

    place: Place
    label: str
    apply: Apply
    value: str | None = None
    choices: Mapping[str, str] | None = None
    """The text to show for each value."""
    span: Span | None = None
    unit: str = ""
    help: str = ""

    @property
    def key(self) -> str:
        return json.dumps(self.place)

    def spanning(self, low: float, high: float) -> "Control":
        step = float(f"1e{math.floor(math.log10((high - low) / 100))}")
        return attrs.evolve(self, span=Span(low, high, step).reaching(float(str(self.value))))

    def worked(self, state: State, text: str) -> State:
        if self.choices is not None and text not in self.choices:
            raise InputError("that is not one of its choices.")
        return self.apply(state, text)


class Group(NamedTuple):
    """Controls that are always shown, then sections that open, by their titles."""

    first: list[Control]
    more: dict[str, list[Control]]


def as_choices(names: Iterable[str]) -> dict[str, str]:
    return {name: name for name in names}


def view_control(
    state: State, name: str, label: str, choices: Mapping[str, str], usual: str | None = None
) -> Control:
    """Return a choice that leaves the scenario as it is. It starts at `usual`, or the first."""

    def choose(state: State, text: str) -> State:
        return attrs.evolve(state, views={**state.views, name: text})

    value = next(each for each in (state.views.get(name), usual, *choices) if each in choices)
    return Control(("view", name), label, choose, value, choices)


def numbers_from(text: str) -> Any:
    """Read a number, or a list or table of numbers, as a scenario would. Blank is None."""
    if not (text := text.strip()):
        return None
    try:
        (value,) = tomllib.loads(f"value = {'0' * text.startswith('.')}{text}").values()
        if is_numbers(value):
            return value
    except (ValueError, RecursionError):
        pass
    raise InputError(
        f"{text[:40]!r} cannot be used. Write a number such as 0.5 or 10000, with no comma or "
        "space, or else a list such as [1, 2] or a table such as { west = 0.4 }."
    )


def is_numbers(value: object) -> bool:
    if isinstance(value, dict):
        plain_keys = all(re.fullmatch(r"[\w -]+", key) for key in value)
        return plain_keys and is_numbers(list(value.values()))
    return all(map(is_numbers, value)) if isinstance(value, list) else type(value) in (int, float)


def setter(place: Place, name: str, read: Callable[[str], Any] = numbers_from) -> Apply:
    """Return what a control does to put its value into the scenario."""

    def apply(state: State, text: str) -> State:
        value = read(text)
        words = "back to its default" if value is None else f"= {as_toml(value)}"
        return state.edited(place, value, f"{name} {words}")

    return apply
