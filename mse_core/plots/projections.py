"""Biomass, catch and harvest proportion through time, in one trial."""

from collections.abc import Mapping, Sequence

import numpy as np

from mse_core.arrays import Array
from mse_core.interfaces.trajectories import Trajectories
from mse_core.plots.bands import Strip, draw_strips
from mse_core.plots.drawing import Drawing
from mse_core.plots.view import View
from mse_core.population import safe_ratio

# With more components than this, their total is drawn in their place.
MOST_COMPONENTS_DRAWN = 6


def draw_biomass(view: View, trial: str) -> Drawing:
    runs = {name: view.sample(trial, name) for name in view.shown}
    first = next(iter(runs.values()))
    levels: dict[tuple[str, str | None], list[float]] = {
        ("biomass", component): [] for component in _parts(first.components)
    }
    for threshold in view.thresholds(trial):
        component = threshold.component if len(first.components) > 1 else None
        drawn = levels.setdefault((threshold.variable, component), [])
        # A threshold set in projected years differs between procedures, so no one line shows it.
        if threshold.years is None or threshold.years[1] < first.years[0]:
            drawn.append(float(np.median(threshold.level(first))))
    strips = [_strip(view, trial, runs, *quantity, drawn) for quantity, drawn in levels.items()]
    return draw_strips(strips, view, trial, "Risk threshold")


def draw_catch(view: View, trial: str) -> Drawing:
    runs, parts = view.fished(trial), _parts(view.study.components(trial))
    return draw_strips([_strip(view, trial, runs, "catch", p) for p in parts], view, trial, "")


def draw_harvest(view: View, trial: str) -> Drawing:
    runs = view.fished(trial)
    first = next(iter(runs.values()))
    watched: dict[str | None, list[float]] = {}
    for settings in view.settings_of(trial, "harvest-proportion"):
        high = settings.get("at_least")
        watched.setdefault(settings.get("component"), []).extend([high] if high else [])
    strips = [
        Strip(
            f"Harvest proportion, {part}" if part else "Harvest proportion",
            "1",
            first.years[0],
            {
                name: safe_ratio(run.select("catch", part), biomass_before(run, part))
                for name, run in runs.items()
            },
            _past_harvest(first, part),
            watched.get(part, ()),
        )
        for part in list(watched) or _parts(first.components)
    ]
    return draw_strips(strips, view, trial, "Counted as high")


def biomass_before(run: Trajectories, component: str | None) -> Array:
    """Return, for each projected year, the biomass of the year before."""
    return run.select("biomass", component, (run.years[0] - 1, run.years[-1] - 1))


def past_of(run: Trajectories, variable: str, component: str | None = None) -> Array | None:
    if variable not in run.past:
        return None
    start = run.years[0]
    return run.select(variable, component, (start - len(run.past[variable]), start - 1))


def _past_harvest(run: Trajectories, part: str | None) -> Array | None:
    """Take the model's own, which cannot be summed over components, or else use its past catch."""
    own = run.past.get("harvest_proportion")
    if own is not None and own.ndim == 3 and (part or len(run.components) == 1):
        return past_of(run, "harvest_proportion", part)
    catch, biomass = past_of(run, "catch", part), past_of(run, "biomass", part)
    if catch is None or biomass is None or len(catch) < 2:
        return None
    return safe_ratio(catch[1:], biomass[:-1], np.nan)


def _parts(components: Sequence[str]) -> list[str | None]:
    return list(components) if 1 < len(components) <= MOST_COMPONENTS_DRAWN else [None]


def _strip(
    view: View,
    trial: str,
    runs: Mapping[str, Trajectories],
    variable: str,
    component: str | None,
    levels: Sequence[float] = (),
) -> Strip:
    first = next(iter(runs.values()))
    stored = view.study.results[trial][variable]
    name = variable.replace("_", " ").capitalize()
    if "component" not in stored.dims:
        name = stored.attrs["long_name"] if len(stored.attrs["long_name"]) <= 44 else name
    elif len(first.components) > 1:
        name = f"{name}, {component or 'total'}"
    projected = {label: run.select(variable, component) * 1.0 for label, run in runs.items()}
    past = past_of(first, variable, component)
    return Strip(name, first.units[variable], first.years[0], projected, past, levels)
