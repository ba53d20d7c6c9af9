"""One season for an allocator, with no engine."""

import numpy as np

from mse_core import Layout, RandomStreams, Season


def layout_of(*components, **settings):
    return Layout(first_year=2016, components=components or ("west", "south"), **settings)


def season_of(tac=1e5, biomass=(5e5, 5e5), *, layout=None, areas=("all",), sims=1, year=2016):
    """`tac` has a number for each area and `biomass` one for each component."""
    numbers = np.arange(sims) if isinstance(sims, int) else np.array(sims)
    area_tac, biomass = (
        np.broadcast_to(np.array(values, float).reshape(-1, 1), (np.size(values), len(numbers)))
        for values in (tac, biomass)
    )
    return Season(
        year=year,
        areas=areas,
        layout=layout or layout_of(),
        random=RandomStreams(1, numbers, range(2016, 2019), owner="allocator"),
        tac=np.broadcast_to(area_tac.sum(axis=0), len(numbers)),
        area_tac=area_tac,
        biomass=biomass,
    )


def west_shares(allocator, ratio=5.0, sims=20_000, **settings):
    season = season_of(1e5, (ratio * 1e5, 3e5), sims=sims, **settings)
    return allocator.allocate(season)[0] / 1e5
