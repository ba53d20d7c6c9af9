"""Controls for the chosen procedure: its parameters, its tuning and its pinned copies."""

from collections.abc import Callable

import attrs

from mse_core.explore.controls import Control, Group, as_choices, view_control
from mse_core.explore.parameters import parameter_controls
from mse_core.explore.state import State
from mse_core.scenario.aims import Tuning
from mse_core.scenario.objects import require_known

SHOWN_AT_FIRST = 2

Tune = Callable[[State, str, Tuning], State]


def procedure_group(state: State, opening: State, tune: Tune) -> Group:
    name, names = state.procedure, as_choices(state.draft.scenario.procedures)
    parameters = _parameters(state, opening)
    first = [
        Control(("procedure",), "Procedure", _choose, name, names),
        *parameters[:SHOWN_AT_FIRST],
    ]
    more = parameters[SHOWN_AT_FIRST:]
    spans = {c.label: c.span for c in parameters if c.span and isinstance(c.span.step, float)}
    if spans:
        choice = view_control(state, f"tune {name}", "Parameter to tune", as_choices(spans))
        parameter, asked = str(choice.value), state.tunings.get(state.pinned.get(name, name))

        def tuned(state: State, _: str) -> State:
            tuning = Tuning(parameter=parameter, between=spans[parameter][:2])
            return tune(state, name, attrs.evolve(tuning, catch=asked.catch) if asked else tuning)

        about = "Finds the most catch that meets every objective, within the slider's range."
        first.append(Control(("tune", name), f"Tune {parameter}", tuned, help=about))
        more = [choice] * (len(spans) > 1) + more
    if name in state.pinned:
        first.append(
            Control(("unpin", name), "Remove this copy", lambda s, _: s.without_copy(name))
        )
    else:
        first.append(Control(("pin", name), "Pin a copy", lambda s, _: s.with_copy_of(name)))
    return Group(first, {"More parameters": more})


def _parameters(state: State, opening: State) -> list[Control]:
    """Put first what the file tunes, then what it sets, then what scales the whole rule."""
    name = state.procedure
    origin = state.pinned.get(name, name)
    now, before = state.draft.scenario.procedures[name], opening.draft.scenario.procedures[origin]
    asked = state.tunings.get(origin)
    tuned, others = [], []
    for control in parameter_controls(now, before, ("procedures", name), name):
        if asked and asked.parameter == control.label and control.span:
            tuned.append(control.spanning(*asked.between))
        else:
            others.append(control)

    def rank(control: Control) -> tuple[bool, ...]:
        is_default = opening.draft.at(("procedures", origin, *control.place[2:])) is None
        return control.span is None, is_default, control.place[-1] not in ("scale", "multiplier")

    return tuned + sorted(others, key=rank)


def _choose(state: State, name: str) -> State:
    require_known("procedure", name, state.draft.scenario.procedures)
    return attrs.evolve(state, procedure=name)
