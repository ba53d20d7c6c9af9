"""What the fleet does with a TAC."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from typing import ClassVar

import attrs

from mse_core.arrays import Array, Mask
from mse_core.interfaces.model import Layout
from mse_core.streams import RandomStreams


@attrs.frozen(eq=False, kw_only=True)
class Season:
    """One year as the fleet meets it. Unlike a procedure, an allocator sees the truth."""

    year: int
    areas: Sequence[str]
    layout: Layout
    random: RandomStreams

    tac: Array
    """The directed TAC of all areas, (sim,)."""

    area_tac: Array
    """The directed TAC, (area, sim)."""

    biomass: Array
    """True biomass at the end of the year before, (component, sim)."""

    flags: dict[str, Mask] = attrs.field(factory=dict)
    """Set an event named in the allocator's `flags` here, (sim,), to store it with the results."""

    @property
    def step(self) -> int:
        """This year's row in an array from `random`."""
        return self.year - self.random.years.start


class CatchAllocator(ABC):
    """A hypothesis on how the TAC of each area falls on the components."""

    kind: ClassVar[str]
    """The name by which scenarios choose it."""

    options: ClassVar[Sequence[str]] = ("iii",)
    """The pairings that it serves. With one TAC area: "i" on one component, "iii" on several.
    With several areas: "ii" on one component, "iv" on several."""

    is_default: ClassVar[bool] = False
    """Whether it is used for its options when a trial names nothing that fits."""

    flags: ClassVar[Mapping[str, str]] = {}
    """The events that it reports in `season.flags`, each with a description."""

    def misfit(self, areas: Sequence[str], layout: Layout) -> str | None:
        """Return why it cannot serve these areas and this model, though the option is right."""
        return None

    @abstractmethod
    def allocate(self, season: Season) -> Array:
        """Return the catch wanted from each component, (component, sim). It sums to the TAC."""


def allocation_option(areas: Sequence[str], components: Sequence[str]) -> str:
    """Return the option, as de Moor and Coetzee number them, of a pairing."""
    if len(components) == 1:
        return "i" if len(areas) == 1 else "ii"
    return "iii" if len(areas) == 1 else "iv"
