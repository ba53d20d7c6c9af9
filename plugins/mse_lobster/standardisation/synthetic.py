"""Made-up sets with a known answer, for trying out and testing the standardisation.

Every value here is invented. None describes the real fishery, whose records are not public.
"""

from typing import Any

import attrs
import numpy as np
from numpy.typing import NDArray

from mse_core import Array, InputError
from mse_lobster.records import Indices
from mse_lobster.standardisation.glm import depth_class, quarter, soak_class
from mse_lobster.standardisation.names import AREAS

# Each area's abundance changes at its own rate, on the log scale, a season.
TRENDS = np.array([-0.04, -0.015, 0.02])


@attrs.frozen(eq=False)
class SyntheticSets:
    """`columns` is the table of sets; `true_index`, (season, area), is known up to one scale."""

    columns: dict[str, NDArray[Any]]
    years: Indices
    true_index: Array


def synthetic_sets(
    sets: int = 20_000,
    *,
    vessels: int = 42,
    grids: int = 290,
    seasons: int = 30,
    last_season: int = 2008,
    noise: float = 0.4,
    seed: int = 1,
) -> SyntheticSets:
    """Make sets from equation 8, with `noise` as the standard deviation of its ε.

    The fleet drifts towards better vessels and gear, so nominal CPUE flatters the stock.
    """
    if min(sets, vessels, seasons) < 1 or grids < len(AREAS) or seed < 0 or not 0 <= noise <= 5:
        raise InputError(
            "Synthetic sets need at least 1 set, 1 vessel, 1 season and 3 grids, a seed of 0 or "
            "more, and noise from 0 to 5."
        )
    random = np.random.default_rng(seed)
    years = np.arange(last_season - seasons + 1, last_season + 1)
    season_effect = np.arange(seasons)[:, None] * TRENDS + random.normal(0, 0.08, (seasons, 3))
    grid_effect = random.normal(0, 0.25, grids)
    grid_area = np.arange(grids) * len(AREAS) // grids

    season = np.sort(random.integers(seasons, size=sets))
    progress = (season + 0.5) / seasons
    # Vessels are numbered from worst to best, and each season's fleet is a window on them.
    vessel = (vessels * (0.6 * progress + 0.4 * random.random(sets))).astype(int)
    grid = random.integers(grids, size=sets)
    month = random.integers(1, 13, size=sets)
    depth = random.integers(60, 300, size=sets).astype(float)
    soak = random.integers(12, 120, size=sets).astype(float)
    traps = random.integers(100, 201, size=sets)
    echo, gps, video = random.random((3, sets)) < 0.1 + 0.8 * progress
    log_cpue = (
        season_effect[season, grid_area[grid]]
        + grid_effect[grid]
        + np.linspace(-1.0, -0.2, vessels)[vessel]
        + np.array([0, 0.1, -0.05, -0.15])[quarter(month)]
        + np.array([0, 0.1, 0.15, 0.05, -0.1])[depth_class(depth)]
        + 0.04 * soak_class(soak)
        + (0.05 * echo + 0.1 * gps + 0.03 * video)
        - 0.001 * traps
        + random.normal(0, noise, sets)
    )
    medians = [np.median(grid_effect[grid_area == area]) for area in range(len(AREAS))]
    columns = {
        "year": years[season],
        "month": month,
        "area": grid_area[grid] + 1,
        "grid": _names("synthetic-grid", grids)[grid],
        "vessel": _names("synthetic-vessel", vessels)[vessel],
        "depth_m": depth.astype(int),
        "soak_h": soak.astype(int),
        "traps": traps,
        "catch_kg": np.round(traps * np.exp(log_cpue), 2),
        "echo": echo.astype(int),
        "gps": gps.astype(int),
        "video": video.astype(int),
    }
    return SyntheticSets(columns, years, np.exp(season_effect + medians))


def _names(prefix: str, count: int) -> NDArray[Any]:
    return np.array([f"{prefix}-{number:03}" for number in range(1, count + 1)], dtype=object)
