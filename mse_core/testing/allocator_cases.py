"""Seasons made up from an allocator's `options`."""

from collections.abc import Iterator, Sequence
from functools import partial
from typing import Any

import numpy as np

from mse_core.arrays import Array
from mse_core.errors import PluginError, blamed_on
from mse_core.interfaces.allocator import CatchAllocator, Season, allocation_option
from mse_core.interfaces.checks import TOLERANCE, first_place, require_shape, require_valid
from mse_core.interfaces.model import Layout
from mse_core.testing.cases import (
    YEARS,
    Attempt,
    Case,
    Outputs,
    flag_outputs,
    made_up_series,
    require_flags,
    uniform,
)
from mse_core.testing.setting import Setting


def allocator_cases(allocator: CatchAllocator, setting: Setting) -> list[Case]:
    """Return cases for each pairing of areas and components that the allocator accepts."""
    require_flags(allocator.flags)
    refusals = [f"its `options` are {allocator.options!r}."]
    for layouts in setting.layouts():
        cases: list[Case] = []
        for layout in layouts:
            for areas in _area_choices(layout.components):
                if allocation_option(areas, layout.components) not in allocator.options:
                    continue
                if (refusal := allocator.misfit(areas, layout)) is None:
                    cases += _seasons(areas, layout)
                else:
                    refusals.append(str(refusal))
        if cases:
            return cases
    raise PluginError(f"it fits no layout that was tried: {refusals[-1]}")


def _area_choices(components: Sequence[str]) -> list[tuple[str, ...]]:
    choices = [("all",), ("west", "south"), tuple(components), tuple(components)[::-1]]
    return list(dict.fromkeys(choices))


def _seasons(areas: Sequence[str], layout: Layout) -> Iterator[Case]:
    tacs = made_up_series("tac", 1e2, 1e6, YEARS, len(areas))
    biomass = made_up_series("biomass", 1e2, 1e7, YEARS, len(layout.components))
    some_tacs = tacs * (uniform("closed", YEARS, len(areas)) < 0.5)
    some_fish = biomass * (uniform("empty", YEARS, len(layout.components)) < 0.5)
    pairing = f"areas {', '.join(areas)}; components {', '.join(layout.components)}"
    for label, inputs in {
        "ordinary seasons": (tacs, biomass),
        "zero TACs": (some_tacs, biomass),
        "empty components": (tacs, some_fish),
        "zero TACs and no fish": (0 * tacs, 0 * biomass),
    }.items():
        yield Case(f"{label} ({pairing})", partial(_allocate, areas, layout, *inputs))


def _allocate(
    areas: Sequence[str],
    layout: Layout,
    tacs: Array,
    biomass: Array,
    allocator: CatchAllocator,
    attempt: Attempt,
) -> Outputs:
    random = attempt.streams(layout.first_year, "allocator")
    totals, tacs, biomass = map(attempt.pick, (tacs.sum(axis=1), tacs, biomass))
    outputs: dict[str, Any] = {}
    for year in attempt.order(random.years):
        step = year - layout.first_year
        season = Season(
            year=year,
            areas=areas,
            layout=layout,
            random=random,
            tac=totals[step],
            area_tac=tacs[step],
            biomass=biomass[step],
        )
        with blamed_on(f"the allocation for {year}"):
            wanted = allocator.allocate(season)
            require_shape("the allocated catch", wanted, season.biomass.shape)
            require_valid("the allocated catch", wanted, random.sims)
            wrong = np.abs(wanted.sum(axis=0) - season.tac) > TOLERANCE * (season.tac + 1)
            if wrong.any():
                raise PluginError(
                    f"the allocated catch does not sum to the TAC in "
                    f"{first_place(wrong, random.sims, None)}: it is "
                    f"{wanted.sum(axis=0)[wrong][0]:,.10g} t of {season.tac[wrong][0]:,.10g} t."
                )
            outputs |= flag_outputs(season.flags, allocator.flags, year, random.size)
        outputs[f"the allocated catch in {year}"] = wanted.copy()
    return outputs
