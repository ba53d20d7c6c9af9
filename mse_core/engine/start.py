"""The start of a batch: what all the procedures of a trial share."""

from collections.abc import Mapping
from typing import Any

import attrs
import numpy as np

from mse_core.arrays import Array, Indices, read_only
from mse_core.engine.conditions import REPORTED_CATCH
from mse_core.engine.memory import keep_freed_memory
from mse_core.errors import PluginError, blamed_on, suggest
from mse_core.interfaces.checks import require_shape, require_valid
from mse_core.interfaces.model import Layout, OperatingModel, Output
from mse_core.interfaces.record import kind_of
from mse_core.streams import RandomStreams


@attrs.frozen(eq=False)
class Start:
    """A model's state before the first year, its true `past`, and the series `known` by then."""

    model: OperatingModel[Any]
    layout: Layout
    random: RandomStreams
    state: object
    past: Mapping[str, Array]
    known: Mapping[str, Mapping[int, Array]]

    def past_of(self, series: str) -> Mapping[int, Array]:
        """Return the model's own past of a series, by year."""
        if series in self.known or series != REPORTED_CATCH or "catch" not in self.past:
            return self.known.get(series, {})
        catch = self.past["catch"].sum(axis=1)
        return dict(enumerate(catch, start=self.layout.first_year - len(catch)))


def true_outputs(layout: Layout) -> list[Output]:
    """Return the true quantities that a model must report each year."""
    spawning = "Spawning biomass" if layout.spawning_unit == "t" else "Spawning output"
    return [
        Output("biomass", "t", "Biomass after the year's catch", by_component=True),
        Output("spawning_biomass", layout.spawning_unit, spawning, by_component=True),
        Output("catch", "t", "Directed catch", by_component=True),
        *layout.outputs,
    ]


def may_be_negative(output: Output) -> bool:
    return output.unit != "t" and output.name != "spawning_biomass"


def reported_by(layout: Layout) -> list[Output]:
    """Return all that a model must report each year."""
    observed = [Output(s.name, s.unit, s.description or s.name) for s in layout.observed]
    return [*true_outputs(layout), *observed]


def shape_of(output: Output, layout: Layout, size: int) -> tuple[int, ...]:
    """Return the shape of one year's values."""
    return (len(layout.components), size) if output.by_component else (size,)


def numbered(sims: range) -> Indices:
    """Return the simulations' numbers, with a lone one repeated.

    NumPy adds up a single column in another order than it does several, which changes the last bit.
    """
    return read_only(np.arange(sims.start, sims.stop).repeat(2 if len(sims) == 1 else 1))


def start_batch(model: OperatingModel[Any], seed: int, sims: range, years: int) -> Start:
    """Start the model, and check the past that it gives."""
    keep_freed_memory()
    with blamed_on(f"operating model '{kind_of(model)}'"):
        layout = model.layout
        projected = range(layout.first_year, layout.first_year + years)
        random = RandomStreams(seed, numbered(sims), projected, "model")
        started = model.start(random)
        if not (isinstance(started, tuple) and len(started) == 2):
            raise PluginError("start must return two things: the state and the past.")
        state, given = started
        past = _checked_past(given, layout, random.sims)
    true_names = [output.name for output in true_outputs(layout)]
    truth = {name: past.pop(name) for name in true_names if name in past}
    if uneven := [name for name in truth if len(truth[name]) != len(truth["biomass"])]:
        raise PluginError(
            f"operating model '{kind_of(model)}': the past of {uneven[0]} must cover the same "
            "years as that of biomass."
        )
    known = {
        name: dict(enumerate(values, start=layout.first_year - len(values)))
        for name, values in past.items()
    }
    return Start(model, layout, random, state, truth, known)


def _checked_past(given: Mapping[str, Array], layout: Layout, sims: Indices) -> dict[str, Array]:
    if "biomass" not in given or not len(given["biomass"]):
        raise PluginError("the past must hold `biomass`, (year, component, sim).")
    outputs = {output.name: output for output in reported_by(layout)}
    advised = ["tac", *layout.limits, *(name for name in given if name.startswith("tac_"))]
    outputs |= {name: Output(name, "t", name) for name in advised}
    past = {}
    for name, raw in given.items():
        if name not in outputs:
            raise PluginError(f"its past has '{name}', unlike its layout. {suggest(name, outputs)}")
        values = np.atleast_1d(np.ascontiguousarray(raw, dtype=float))
        label, output = f"the past of {name}", outputs[name]
        if values.ndim == 1 and not output.by_component:
            raise PluginError(
                f"{label} must be (year, sim). For the same in every simulation, add [:, None]."
            )
        if values.ndim > 1 and values.shape[-1] == 1:
            values = values.repeat(len(sims), axis=-1)
        require_shape(label, values, (len(values), *shape_of(output, layout, len(sims))))
        # A model's own outputs may begin with years that are not known.
        checked = values
        while output in layout.outputs and len(checked) > 1 and np.isnan(checked[0]).all():
            checked = checked[1:]
        first_year = layout.first_year - len(checked)
        require_valid(label, checked, sims, first_year, signed=may_be_negative(output))
        past[name] = read_only(values)
    return past
