"""The yearly record of one projection, and the audit that it must pass."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mse_core.arrays import Array, Mask, read_only
from mse_core.engine.conditions import REPORTED_CATCH
from mse_core.engine.pairing import Pairing
from mse_core.engine.start import Start, may_be_negative, reported_by, shape_of
from mse_core.errors import PluginError, blamed_on, suggest
from mse_core.interfaces.checks import TOLERANCE, first_place, require_shape, require_valid
from mse_core.interfaces.decision import Decision
from mse_core.interfaces.model import Layout, Output
from mse_core.interfaces.record import kind_of
from mse_core.interfaces.trajectories import Trajectories

FLAG_UNIT = "flag"


def recorded_outputs(layout: Layout, pairing: Pairing) -> list[Output]:
    """Return every variable that a projection records."""
    outputs = [
        *reported_by(layout),
        Output("allocated", "t", "Directed catch allocated", by_component=True),
        Output("shortfall", "t", "Allocated catch that could not be taken", by_component=True),
        Output("tac", "t", "Directed TAC of all areas"),
        *(
            Output(name, "t", f"Directed TAC of area {name[4:]}, or 0 with no such area")
            for name in pairing.area_series
        ),
        *(Output(name, "t", description) for name, description in layout.limits.items()),
        *(Output(name, FLAG_UNIT, description) for name, description in pairing.flags.items()),
        *pairing.procedure.estimated,
    ]
    if pairing.conditions.reports_catch:
        outputs.append(Output(REPORTED_CATCH, "t", "Directed catch as it was reported"))
    names = [output.name for output in outputs]
    for name in names:
        if names.count(name) > 1:
            raise PluginError(f"'{name}' names two series, outputs, limits or flags. Rename one.")
    return outputs


class Logbook:
    """Arrays, (year, sim) or (year, component, sim), that fill as the loop runs."""

    def __init__(self, start: Start, pairing: Pairing) -> None:
        self._start = start
        self._area_series = pairing.area_series
        self._reported = {output.name: output for output in reported_by(start.layout)}
        self._outputs = recorded_outputs(start.layout, pairing)
        self._moved_catch = False
        self.model_label = f"operating model '{kind_of(start.model)}'"
        self.procedure_label = f"procedure '{pairing.name}' ({kind_of(pairing.procedure)})"
        self.allocator_label = (
            f"allocator '{kind_of(pairing.allocator)}'"
            if pairing.allocator
            else self.procedure_label
        )
        self.values: dict[str, NDArray[Any]] = {}
        for output in self._outputs:
            shape = (len(start.random.years), *shape_of(output, start.layout, start.random.size))
            is_flag = output.name in pairing.flags
            self.values[output.name] = np.zeros(shape, bool) if is_flag else np.empty(shape)
        self._shapes = {name: values.shape[1:] for name, values in self.values.items()}
        self._estimated = [output.name for output in pairing.procedure.estimated]
        for name in self._estimated:
            self.values[name].fill(np.nan)
        self.sought = self.values["tac"]
        """The directed catch that the fleet seeks, which is the TAC unless it is given its own."""

    def note_decision(self, step: int, decision: Decision) -> None:
        self.values["tac"][step] = decision.tac
        for name, tac in zip(self._area_series, decision.area_tac, strict=False):
            self.values[name][step] = tac
        for name in self._start.layout.limits:
            self.values[name][step] = decision.limits.get(name, 0.0)

    def note_flags(self, step: int, raised: Mapping[str, Mask], known: Mapping[str, str]) -> None:
        for name, mask in raised.items():
            if name not in known:
                raise PluginError(f"'{name}' is not in its `flags`. {suggest(name, known)}")
            self.values[name][step] = mask

    def note_estimates(self, step: int, estimates: Mapping[str, Array]) -> None:
        for name, values in estimates.items():
            if name not in self._estimated:
                cure = suggest(name, self._estimated)
                raise PluginError(f"'{name}' is not in its `estimated`. {cure}")
            require_shape(name, values, self._shapes[name])
            self.values[name][step] = values

    def note_year(self, step: int, reported: Mapping[str, Array]) -> None:
        if not isinstance(reported, Mapping):
            raise PluginError("advance must return a dictionary of arrays.")
        expected = self._reported.keys()
        for name, value in reported.items():
            if name not in expected and name != "allocated":
                raise PluginError(f"'{name}' is not in its layout. {suggest(name, expected)}")
            require_shape(name, value, self._shapes[name])
            self.values[name][step] = value
        if not expected <= reported.keys():
            missing = [name for name in expected if name not in reported]
            raise PluginError(f"advance must also return {', '.join(missing)}.")
        self._moved_catch |= "allocated" in reported

    def audit(self, steps: int) -> None:
        """Check the first `steps` years, all at once because that is much faster than singly."""
        try:
            self._audit(slice(steps))
        except PluginError:
            # A bad number spreads, so its source is the plug-in that fails in the earliest year.
            for step in range(steps):
                self._audit(slice(step, step + 1))
            raise

    def finish(
        self, altered: Mapping[str, Array], without_fishing: Callable[[], Trajectories]
    ) -> Trajectories:
        """Audit the whole projection and return it, with `altered` series as they were seen."""
        years = self._start.random.years
        self.audit(len(years))
        np.maximum(self.values["shortfall"], 0, out=self.values["shortfall"])
        return Trajectories(
            years=years,
            components=tuple(self._start.layout.components),
            values={name: read_only(values) for name, values in {**self.values, **altered}.items()},
            past=self._start.past,
            units={output.name: output.unit for output in self._outputs},
            without_fishing=without_fishing,
        )

    def _audit(self, steps: slice) -> None:
        values = {name: array[steps] for name, array in self.values.items()}
        if not len(values["tac"]):
            return
        sims, first_year = self._start.random.sims, self._start.random.years[steps][0]
        slack = TOLERANCE * self.sought[steps]
        slack += TOLERANCE
        mover = f" or {self.model_label}" if self._moved_catch else ""
        with blamed_on(self.allocator_label + mover):
            require_valid("the allocated catch", values["allocated"], sims, first_year)
            gap = values["allocated"].sum(axis=1)
            gap -= self.sought[steps]
            if (wrong := np.abs(gap, out=gap) > slack).any():
                where = first_place(wrong, sims, first_year)
                raise PluginError(f"the allocated catch does not sum to the TAC in {where}.")
        with blamed_on(self.model_label):
            for output in self._reported.values():
                signed = may_be_negative(output)
                require_valid(output.name, values[output.name], sims, first_year, signed=signed)
            shortfall = np.subtract(values["allocated"], values["catch"], out=values["shortfall"])
            if shortfall.min() < 0 and (wrong := shortfall < -slack[:, np.newaxis]).any():
                where = first_place(wrong, sims, first_year)
                raise PluginError(f"the catch is more than was allocated in {where}.")
