"""Matching a procedure to a model: the series that it reads and the allocator that joins them."""

from collections.abc import Mapping, Sequence

import attrs

from mse_core.discovery.registry import Registry
from mse_core.errors import InputError, suggest
from mse_core.interfaces.allocator import CatchAllocator, allocation_option
from mse_core.interfaces.model import Layout
from mse_core.interfaces.observations import Series
from mse_core.interfaces.procedure import ManagementProcedure
from mse_core.interfaces.record import kind_of


@attrs.frozen
class Pairing:
    """A procedure made ready for one trial. One that never fishes has no allocator."""

    name: str
    procedure: ManagementProcedure
    allocator: CatchAllocator | None
    option: str

    @property
    def area_series(self) -> list[str]:
        """The names under which the TAC of each area is kept, where there are several."""
        areas = self.procedure.areas
        return [f"tac_{area}" for area in areas] if len(areas) > 1 else []

    @property
    def flags(self) -> dict[str, str]:
        """The events that the procedure and the allocator report."""
        return {**self.procedure.flags, **(self.allocator.flags if self.allocator else {})}


def pair(
    name: str,
    procedure: ManagementProcedure,
    allocators: Sequence[CatchAllocator],
    layout: Layout,
    registry: Registry,
) -> Pairing:
    """Choose the first allocator that fits, or else the default for the option."""
    areas = procedure.areas
    if isinstance(areas, str) or not areas or len(set(areas)) < len(areas):
        raise InputError(f"its `areas` must be a list of different names, not {areas!r}.")
    option = allocation_option(areas, layout.components)
    allocator = (
        _allocator(option, areas, allocators, layout, registry) if procedure.fishes else None
    )
    pairing = Pairing(name, procedure, allocator, option)
    series_sources(pairing, layout)
    return pairing


def series_sources(pairing: Pairing, layout: Layout) -> Mapping[str, str]:
    """Return the model's name for each series that the procedure needs."""
    advised = [Series(name) for name in ("tac", *pairing.area_series, *layout.limits)]
    offered = {series.name: series for series in (*layout.observed, *advised)}
    if layout.stock:
        offered = {f"{layout.stock}_{name}": series for name, series in offered.items()} | offered
    needs = pairing.procedure.needs
    if not isinstance(needs, Sequence) or not all(isinstance(need, Series) for need in needs):
        raise InputError('its `needs` must be a list such as [Series("survey")].')
    for need in needs:
        if need.name not in offered:
            raise InputError(
                f"it needs the series '{need.name}', which the model does not report. "
                + suggest(need.name, offered)
            )
        source = offered[need.name]
        if need.lag < source.lag:
            raise InputError(f"it needs {need.name} at lag {need.lag}; the least is {source.lag}.")
        if need.unit != source.unit:
            raise InputError(f"it needs {need.name} in '{need.unit}', not in '{source.unit}'.")
    return {need.name: offered[need.name].name for need in needs}


def check_allocators(allocators: Sequence[CatchAllocator], layout: Layout) -> None:
    """Refuse a trial's allocators if none could ever serve its model."""
    possible = {"i", "ii"} if len(layout.components) == 1 else {"iii", "iv"}
    if allocators and not any(possible & {*allocator.options} for allocator in allocators):
        first = allocators[0]
        raise InputError(
            f"allocation: '{kind_of(first)}' is for option {' or '.join(first.options)}, which "
            f"does not fit a model with the components {list(layout.components)}. "
            "Remove it, or choose another."
        )


def _allocator(
    option: str,
    areas: Sequence[str],
    named: Sequence[CatchAllocator],
    layout: Layout,
    registry: Registry,
) -> CatchAllocator:
    installed = [
        entry
        for entry in registry.entries
        if entry.category == "allocator" and option in entry.implementation.options
    ]
    # A default never stands in for a named allocator of the same option: that would hide a mistake.
    candidates = [allocator for allocator in named if option in allocator.options]
    if not candidates:
        defaults = [entry.kind for entry in installed if entry.implementation.is_default]
        if len(defaults) != 1:
            problem = f"the rival defaults {defaults}" if defaults else "no default"
            raise InputError(
                f"option {option} (TAC areas {list(areas)} on the components "
                f"{list(layout.components)}) has {problem}. Set the trial's allocation to one "
                f"of: {', '.join(sorted(entry.kind for entry in installed))}."
            )
        candidates = [registry.build("allocator", defaults[0])]
    for allocator in candidates:
        if allocator.misfit(areas, layout) is None:
            return allocator
    first = candidates[0]
    raise InputError(f"allocation '{kind_of(first)}' does not fit: {first.misfit(areas, layout)}")
