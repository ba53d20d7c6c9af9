"""The simulated truth: fish, fishery and surveys."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from typing import Any, ClassVar, Generic, TypeVar

import attrs

from mse_core.arrays import Array
from mse_core.errors import PluginError
from mse_core.interfaces.observations import Series
from mse_core.streams import RandomStreams

State = TypeVar("State")


@attrs.frozen
class Output:
    """A true quantity that a model reports each year: (sim,), or (component, sim)."""

    name: str
    unit: str
    description: str
    by_component: bool = attrs.field(default=False, kw_only=True)


@attrs.frozen(kw_only=True)
class Layout:
    """What a model simulates and reports."""

    first_year: int
    """The year of the first simulated TAC."""

    components: Sequence[str] = ("all",)

    stock: str = ""
    """Lets a procedure ask for a series such as `survey` or `tac` as `<stock>_survey`."""

    observed: Sequence[Series] = ()
    """The series that procedures can need, each with the shortest lag that is possible."""

    limits: Mapping[str, str] = attrs.field(factory=dict)
    """The side limits that it obeys, in tonnes, each with a description."""

    outputs: Sequence[Output] = ()
    """What it reports beyond `biomass`, `spawning_biomass` and `catch`."""

    draws: int | None = None
    """The number of parameter sets that it picks from with `random.draw_indices`."""

    catch_shares: Sequence[float] | None = None
    """Each component's customary share of the catch, if there is one."""

    headline: Sequence[str] = ("mean_catch", "final_biomass", "catch_variation")
    """The statistics to show first. The second is set against the first in trade-offs."""

    caveat: str = ""
    """A sentence that is shown wherever the model's results are."""

    spawning_unit: str = "t"
    """The unit of `spawning_biomass`, for a stock whose spawning output is eggs or pups."""

    def __attrs_post_init__(self) -> None:
        for name, items, wanted in (
            ("observed", self.observed, Series),
            ("outputs", self.outputs, Output),
        ):
            if isinstance(items, wanted) or not all(isinstance(item, wanted) for item in items):
                raise PluginError(
                    f"`{name}` must be a list such as [{wanted.__name__}(...)], not {items!r:.60}."
                )


class OperatingModel(ABC, Generic[State]):
    """A population and its observation. All that changes in a run lives in its `State`."""

    kind: ClassVar[str]
    """The name by which scenarios choose it."""

    @property
    @abstractmethod
    def layout(self) -> Layout:
        """What it simulates and reports."""

    @abstractmethod
    def start(self, random: RandomStreams) -> tuple[State, Mapping[str, Array]]:
        """Return the state before the first year, and the past.

        This runs once for a batch, and each procedure gets a deep copy of the state, so work that
        does not depend on the catch belongs here.

        Each array of the past has the year first and ends in the year before `first_year`. It
        must hold `biomass`, (year, component, sim). Other true quantities are optional and cover
        the same years. Observed series, `tac` and side limits, (year, sim), go back as far as
        procedures need. A last axis of length 1 stands for every simulation.
        """

    @abstractmethod
    def advance(
        self, state: State, year: int, allocated: Array, limits: Mapping[str, Array]
    ) -> Mapping[str, Array]:
        """Fish for one year, changing `state`, and return that year's values by name.

        `allocated` is the directed catch wanted, (component, sim). Return `biomass`,
        `spawning_biomass` and `catch`, each (component, sim), with every output and observed
        series of the layout. `biomass` is what is left after the catch. A model whose fleet moves
        what it cannot catch to another component also returns the new `allocated`.
        """

    def default_statistics(self, years: range) -> Mapping[str, Mapping[str, Any]]:
        """Return the statistics for a run over `years`, by name, written as in a scenario."""
        return {
            "mean_catch": {"kind": "mean", "variable": "catch"},
            "low_catch": {"kind": "percentile", "variable": "catch", "percent": 10},
            "catch_variation": {"kind": "annual-variation"},
            "mean_shortfall": {"kind": "mean", "variable": "shortfall", "better": "lower"},
            "closures": {"kind": "closures"},
            "final_biomass": {"kind": "biomass-ratio"},
            "lowest_biomass": {"kind": "biomass-ratio", "of": "lowest"},
            "final_biomass_to_no_catch": {"kind": "biomass-ratio", "against": "no-catch"},
        }
