"""Matching a procedure to a model: the series that it reads and the allocator that joins them."""

from collections.abc import Iterable, Iterator, Mapping, Sequence

import attrs

from mse_core.discovery.registry import Registry
from mse_core.engine.conditions import REPORTED_CATCH, Conditions
from mse_core.errors import InputError, located, suggest
from mse_core.interfaces.allocator import CatchAllocator, allocation_option
from mse_core.interfaces.model import Layout
from mse_core.interfaces.observations import ANY_UNIT, Observations, Series
from mse_core.interfaces.procedure import ManagementProcedure, checked_needs
from mse_core.interfaces.record import kind_of


@attrs.frozen
class Pairing:
    """A procedure made ready for one trial. One that never fishes has no allocator.

    Names only label messages, so pairings that are equal give the same numbers on one model.
    """

    name: str = attrs.field(eq=False)
    procedure: ManagementProcedure
    allocator: CatchAllocator | None
    option: str
    conditions: Conditions = attrs.field(factory=Conditions)
    trial: str = attrs.field(default="", eq=False)

    @property
    def area_series(self) -> list[str]:
        """The names under which the TAC of each area is kept, where there are several."""
        areas = self.procedure.areas
        return [f"tac_{area}" for area in areas] if len(areas) > 1 else []

    @property
    def flags(self) -> dict[str, str]:
        """The events that the procedure and the allocator report."""
        return {**self.procedure.flags, **(self.allocator.flags if self.allocator else {})}


@attrs.frozen
class Closure(ManagementProcedure):
    """No catch, for statistics that are relative to it."""

    fishes = False

    def advise(self, data: Observations) -> float:
        return 0.0


def pair(
    name: str,
    procedure: ManagementProcedure,
    allocators: Sequence[CatchAllocator],
    layout: Layout,
    registry: Registry,
    conditions: Conditions,
    trial: str,
) -> Pairing:
    """Choose the first allocator that fits, or else the default for the option."""
    areas = procedure.areas
    if isinstance(areas, str) or not areas or len(set(areas)) < len(areas):
        raise InputError(f"its `areas` must be a list of different names, not {areas!r}.")
    option = allocation_option(areas, layout.components)
    allocator = None
    if procedure.fishes:
        allocator = _allocator(option, areas, allocators, layout, registry)
    elif conditions.binds_tac:
        with located("it must take the TAC that the observed table has decided"):
            allocator = _allocator(option, areas, allocators, layout, registry)
    pairing = Pairing(name, procedure, allocator, option, conditions, trial)
    series_sources(pairing, layout)
    return pairing


def series_sources(pairing: Pairing, layout: Layout) -> Mapping[str, str]:
    """Return the name in results of each series that the procedure needs."""
    advised = [Series(name) for name in ("tac", *pairing.area_series, *layout.limits)]
    offered = {series.name: series for series in (*layout.observed, *advised)}
    offered["catch"] = Series(REPORTED_CATCH)
    if layout.stock:
        offered = {f"{layout.stock}_{name}": series for name, series in offered.items()} | offered
    needs = checked_needs(pairing.procedure)
    for need in needs:
        if need.name not in offered:
            cure = suggest(need.name, offered)
            if any(need.name.startswith(f"{name}_") for name in offered):
                cure += f" This model's components are: {', '.join(layout.components)}."
            raise InputError(
                f"it needs the series '{need.name}', which the model does not report. {cure}"
            )
        source = offered[need.name]
        if need.lag < source.lag:
            raise InputError(
                f"it needs {need.name} at lag {need.lag}; the least is {source.lag}. If it has a "
                f"parameter `lag`, set that to {source.lag}."
            )
        if need.unit not in (source.unit, ANY_UNIT):
            raise InputError(f"it needs {need.name} in '{need.unit}', not in '{source.unit}'.")
        settings = pairing.conditions.series.get(source.name)
        if settings is not None and settings.has_gaps and not (need.gaps or settings.fill):
            raise InputError(
                f"it needs {need.name} in every year, but the trial leaves gaps in it. Add "
                'fill = "last" to the series\' settings to repeat the last value, or use a rule '
                "that declares Series(..., gaps=True)."
            )
    return {need.name: offered[need.name].name for need in needs}


def shadowed_allocators(
    allocators: Sequence[CatchAllocator], pairings: Iterable[Pairing]
) -> Iterator[str]:
    """Yield a warning if a list of allocators looks like a list of hypotheses to compare."""
    fishing = [pairing for pairing in pairings if pairing.allocator is not None]
    unused = [
        f"'{kind_of(allocator)}'"
        for allocator in allocators
        if any(pairing.option in allocator.options for pairing in fishing)
        and not any(pairing.allocator is allocator for pairing in fishing)
    ]
    if unused:
        yield (
            "A procedure uses only the first allocation of a list that fits it, so "
            f"{' and '.join(unused)} {'was' if len(unused) == 1 else 'were'} not used. To run "
            "each as a trial of its own, write vary = { allocation = [...] }."
        )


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
