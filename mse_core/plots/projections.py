"""Biomass, catch and harvest proportion through time, in one trial."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

import numpy as np
from matplotlib.figure import Figure

from mse_core.arrays import Array
from mse_core.interfaces.trajectories import Trajectories
from mse_core.plots.bands import Strip, draw_strips
from mse_core.plots.canvas import styled
from mse_core.plots.study import Study, in_words
from mse_core.population import safe_ratio

if TYPE_CHECKING:
    from mse_core.results.reading import Results

# With more components than this, their total is drawn in their place.
MOST_COMPONENTS_DRAWN = 6


@styled
def plot_biomass(results: "Results", trial: str | None = None) -> Figure:
    """Draw each component's biomass, and whatever else a headline risk watches.

    The past, or its last ten years where panels are narrow, is joined to each projection. A
    threshold that differs between simulations is drawn at its median. The default trial is the
    first of the reference set.
    """
    study = Study(results)
    trial = study.trial_or_first(trial)
    runs = {name: study.sample(trial, name) for name in study.looks}
    first = next(iter(runs.values()))
    levels: dict[tuple[str, str | None], list[float]] = {
        ("biomass", component): [] for component in _parts(first.components)
    }
    for threshold in study.thresholds(trial):
        component = threshold.component if len(first.components) > 1 else None
        drawn = levels.setdefault((threshold.variable, component), [])
        # A threshold set in projected years differs between procedures, so no one line shows it.
        if threshold.years is None or threshold.years[1] < first.years[0]:
            drawn.append(float(np.median(threshold.level(first))))
    strips = [_strip(study, trial, runs, *quantity, drawn) for quantity, drawn in levels.items()]
    return draw_strips(strips, study, trial, "Risk threshold")


@styled
def plot_catch(results: "Results", trial: str | None = None) -> Figure:
    """Draw each component's directed catch under each procedure that fishes."""
    study = Study(results)
    trial = study.trial_or_first(trial)
    runs = _fished(study, trial)
    strips = [_strip(study, trial, runs, "catch", part) for part in _parts(study.components(trial))]
    return draw_strips(strips, study, trial, "")


@styled
def plot_harvest(results: "Results", trial: str | None = None) -> Figure:
    """Draw the directed catch over the previous year's biomass.

    It shows the components whose harvest proportion is a statistic, or else all, and marks any
    level that such a statistic counts as high.
    """
    study = Study(results)
    trial = study.trial_or_first(trial)
    runs = _fished(study, trial)
    watched: dict[str | None, list[float]] = {}
    for settings in study.settings_of(trial, "harvest-proportion"):
        high = settings.get("at_least")
        watched.setdefault(settings.get("component"), []).extend([high] if high else [])
    strips = [
        Strip(
            f"Harvest proportion, {part}" if part else "Harvest proportion",
            "1",
            next(iter(runs.values())).years[0],
            {
                name: safe_ratio(run.select("catch", part), biomass_before(run, part))
                for name, run in runs.items()
            },
            levels=watched.get(part, ()),
        )
        for part in list(watched) or _parts(study.components(trial))
    ]
    return draw_strips(strips, study, trial, "Counted as high")


def biomass_before(run: Trajectories, component: str | None) -> Array:
    """Return, for each projected year, the biomass of the year before."""
    return run.select("biomass", component, (run.years[0] - 1, run.years[-1] - 1))


def _fished(study: Study, trial: str) -> dict[str, Trajectories]:
    study.require_fishing()
    return {name: study.sample(trial, name) for name in study.fishing}


def _parts(components: Sequence[str]) -> list[str | None]:
    return list(components) if 1 < len(components) <= MOST_COMPONENTS_DRAWN else [None]


def _strip(
    study: Study,
    trial: str,
    runs: Mapping[str, Trajectories],
    variable: str,
    component: str | None,
    levels: Sequence[float] = (),
) -> Strip:
    first = next(iter(runs.values()))
    stored = study.results[trial][variable]
    name = in_words(variable).capitalize()
    if "component" not in stored.dims:
        name = stored.attrs["long_name"] if len(stored.attrs["long_name"]) <= 44 else name
    elif len(first.components) > 1:
        name = f"{name}, {component or 'total'}"
    start, past = first.years[0], None
    if variable in first.past:
        past = first.select(variable, component, (start - len(first.past[variable]), start - 1))
    projected = {label: run.select(variable, component) * 1.0 for label, run in runs.items()}
    return Strip(name, first.units[variable], start, projected, past, levels)
