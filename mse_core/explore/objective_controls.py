"""Controls that add, move and remove objectives."""

import math
from collections.abc import Mapping
from functools import partial

from mse_core.errors import InputError
from mse_core.explore.controls import Control, numbers_from, setter
from mse_core.explore.state import State
from mse_core.interfaces.statistic import Meaning
from mse_core.results.study import Study

_SIDES = {"at_most": "at most", "at_least": "at least"}
_READINGS = {"": "as it stands", "difference": "added to no catch", "ratio": "times no catch"}


def objective_controls(
    state: State, meanings: Mapping[str, Meaning], study: Study
) -> list[Control]:
    """Return each limit and how it is read, then a list of the statistics that have none."""
    objectives, controls = state.draft.scenario.objectives, []
    for name, objective in objectives.items():
        label = (name in meanings and meanings[name].label) or name
        for side, words in _SIDES.items():
            if (limit := getattr(objective, side)) is not None:
                move = partial(_limit, name, side)
                about = "Clear the box to remove this limit."
                place = ("objectives", name, side)
                controls.append(
                    Control(place, f"{label}: {words}", move, f"{limit:.10g}", help=about)
                )
        place = ("objectives", name, "relative_to_no_catch")
        read = setter(place, f"objective {name}: relative_to_no_catch", lambda text: text or None)
        reading = objective.relative_to_no_catch or ""
        controls.append(Control(place, "Read that limit", read, reading, _READINGS))
    free = {n: m.label or n for n, m in meanings.items() if m.better and n not in objectives}

    def add(state: State, name: str) -> State:
        if not name:
            raise InputError("choose a statistic.")
        # It starts near the baseline's value, if that is on the page.
        known = study.scores(study.basis, name).get(study.baseline)
        start = known.value if known and math.isfinite(known.value) else 0.5
        side = "at_most" if meanings[name].better == "lower" else "at_least"
        return _limit(name, side, state, f"{start:.2g}")

    return [*controls, Control(("objective",), "Add an objective", add, "", {"": "", **free})]


def _limit(name: str, side: str, state: State, text: str) -> State:
    limit, place = numbers_from(text), ("objectives", name)
    if limit is not None:
        return state.edited((*place, side), limit, f"objective {name}: {_SIDES[side]} {limit}")
    is_last = (state.draft.at(place) or {}).keys() & _SIDES.keys() <= {side}
    words = f"objective {name}: {_SIDES[side]} removed"
    return state.edited(place if is_last else (*place, side), None, words)
