"""Which figures a study gets, with their captions, as SVG inside the page."""

import base64
import io
import warnings
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import matplotlib
import numpy as np
from matplotlib.figure import Figure

from mse_core import plots
from mse_core.plots.across_trials import MOST_STATISTICS
from mse_core.plots.bands import MOST_YEARS_DRAWN
from mse_core.plots.shares import watched_component
from mse_core.plots.study import Study, in_words, place_in_words

# Another trial is drawn through time only while the panels stay within this.
_MOST_PANELS = 45


class Picture(NamedTuple):
    name: str
    title: str
    caption: str
    source: str
    inches: float


def trade_off(study: Study) -> Iterator[Picture]:
    names = study.statistics(study.basis)[:2]
    if len(names) == 2:
        across, up = map(in_words, names)
        yield _picture(
            "trade-off",
            f"The trade-off of {up} against {across}, in {place_in_words(study.basis)}.",
            "Bars are 95% Monte Carlo intervals. Procedures whose bars overlap may still differ, "
            "since they meet the same random numbers: see the paired differences.",
            lambda: plots.plot_trade_off(study.results),
        )


def across_trials(study: Study) -> Iterator[Picture]:
    defined = {name for trial in study.trials for name in study.headline(trial)}
    if len(study.trials) > 1 and defined:
        cut = f" Only the first {MOST_STATISTICS} of {len(defined)} are drawn."
        yield _picture(
            "statistics",
            "Headline statistics in each trial.",
            "Bars, where they are wider than the marker, are 95% Monte Carlo intervals."
            + cut * (len(defined) > MOST_STATISTICS),
            lambda: plots.plot_statistics(study.results),
        )
    if study.has_trajectories:
        yield _picture(
            "outcomes",
            "The spread of outcomes in each trial.",
            "Markers are medians. Thick bars hold 50% of simulations and thin bars 90%: they show "
            "what might happen, and more simulations would not narrow them. Initial biomass is "
            "that of the year before the projection.",
            lambda: plots.plot_outcomes(study.results),
        )


def through_time(study: Study) -> Iterator[Picture]:
    """Yield every figure of the first trial, then the biomass of other kinds of model."""
    results, trials = study.results, _trials_drawn(study)
    spacing = " Only evenly spaced years are drawn." * (study.scenario["years"] >= MOST_YEARS_DRAWN)

    def biomass(name: str, trial: str) -> Picture:
        threshold = " Thresholds are medians over simulations." * bool(study.thresholds(trial))
        return _picture(
            name,
            f"Biomass by year in trial {trial}.",
            f"The past is black, and is joined to each projection.{threshold}{spacing}",
            lambda: plots.plot_biomass(results, trial),
        )

    if trials:
        yield biomass("biomass", trials[0])
    if trials and study.fishing:
        yield _picture(
            "catch",
            f"Directed catch by year in trial {trials[0]}.",
            spacing,
            lambda: plots.plot_catch(results),
        )
        yield _picture(
            "harvest",
            f"Harvest proportion by year in trial {trials[0]}.",
            f"It is the directed catch over the biomass left after last year's catch.{spacing}",
            lambda: plots.plot_harvest(results),
        )
        yield from _catch_share(study)
    for number, trial in enumerate(trials[1:], 2):
        yield biomass(f"biomass-{number}", trial)


def _trials_drawn(study: Study) -> list[str]:
    """Return the first trial of each kind of operating model, while there is room."""
    first_of_kind: dict[str, str] = {}
    panels = 0
    for trial in study.trials if study.has_trajectories else []:
        kind = study.scenario["trials"][trial]["operating_model"]["kind"]
        if kind not in first_of_kind:
            rows = len(study.components(trial)) + len(study.thresholds(trial))
            panels += rows * len(study.looks)
            if not first_of_kind or panels <= _MOST_PANELS:
                first_of_kind[kind] = trial
    return list(first_of_kind.values())


def _catch_share(study: Study) -> Iterator[Picture]:
    divided = [trial for trial in study.trials if len(study.components(trial)) > 1]
    if not divided:
        return

    def varies(trial: str, procedure: str) -> bool:
        run = study.sample(trial, procedure)
        tac = run.select("tac")
        shares = run.select("allocated", watched_component(study, trial))[tac > 0] / tac[tac > 0]
        return len(shares) > 0 and float(np.ptp(shares)) > 1e-6

    if any(varies(trial, procedure) for trial in divided for procedure in study.fishing):
        component = watched_component(study, divided[0])
        yield _picture(
            "catch-share",
            f"The share of the catch taken from component {component}"
            + (f", in trial {divided[0]}." if len(divided) == 1 else "."),
            "It is set against that component's biomass of the year before, over the whole TAC. "
            "Years with no catch, and the largest 5% of ratios, are left out.",
            lambda: plots.plot_catch_share(study.results),
        )


def _picture(name: str, title: str, caption: str, draw: Callable[[], Figure]) -> Picture:
    """Draw with matplotlib's own defaults and fixed ids, so that the bytes are always the same."""
    settings: dict[Any, Any] = {
        key: matplotlib.rcParamsDefault[key]
        for key in matplotlib.rcParamsDefault
        if not key.startswith("backend")
    }
    settings |= {"svg.fonttype": "none", "svg.hashsalt": name}
    svg = io.BytesIO()
    with matplotlib.rc_context(settings), warnings.catch_warnings():
        # Text stays text, so the reader's browser finds a font for any script.
        warnings.filterwarnings("ignore", "Glyph .* missing from|Matplotlib currently does not")
        figure = draw()
        metadata = dict.fromkeys(["Date", "Creator", "Format", "Type"])
        figure.savefig(svg, format="svg", metadata=metadata)
    source = "data:image/svg+xml;base64," + base64.b64encode(svg.getvalue()).decode("ascii")
    return Picture(name, title, caption, source, figure.get_figwidth())
