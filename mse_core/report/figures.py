"""Which figures a study gets, with their captions, as SVG inside the page."""

import base64
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from mse_core.plots.across_trials import (
    MOST_STATISTICS,
    draw_effects,
    draw_outcomes,
    draw_statistics,
)
from mse_core.plots.bands import MOST_YEARS_DRAWN
from mse_core.plots.drawing import Drawing
from mse_core.plots.kobe import draw_kobe, has_kobe
from mse_core.plots.projections import draw_biomass, draw_catch, draw_harvest
from mse_core.plots.shares import draw_catch_share, watched_component
from mse_core.plots.svg import as_svg
from mse_core.plots.trade_off import draw_trade_off, sweeps
from mse_core.plots.view import View
from mse_core.report.wording import named
from mse_core.results.study import place_in_words

# Another trial is drawn through time only while the panels stay within this.
_MOST_PANELS = 45
MOST_TRIALS_DRAWN = 20


class Picture(NamedTuple):
    name: str
    title: str
    caption: str
    source: str
    inches: float


def trade_off(view: View) -> Iterator[Picture]:
    study = view.study
    if len(names := study.axes(study.basis)) == 2:
        across, up = (named(study, name) for name in names)
        curves = " A curve joins the settings of a swept parameter, whose values stand beside it."
        yield _picture(
            "trade-off",
            f"The trade-off of {up} against {across}, in {place_in_words(study.basis)}.",
            "Bars are 95% intervals. Procedures whose bars overlap may still differ, since they "
            "meet the same random numbers: see the paired differences."
            + curves
            * bool(sweeps(view, study.procedures)),
            draw_trade_off(view, None, None, None),
        )


def effects(view: View) -> Iterator[Picture]:
    """With one factor to a grid, the figure by trial says the same."""
    study, table = view.study, view.study.results.effects
    members = (levels for grid in study.grids("trials").values() for levels in grid.values())
    crossed = any(len(levels) > 1 for levels in members) or len(study.trials) > MOST_TRIALS_DRAWN
    if crossed and len(table) and (table.section == "trials").any():
        yield _picture(
            "effects",
            "The effect of each factor of the trials.",
            "Each marker is a mean over the levels of the other factors, with its 95% interval.",
            draw_effects(view),
        )


def across_trials(view: View) -> Iterator[Picture]:
    study = view.study
    if len(study.trials) > MOST_TRIALS_DRAWN:
        return
    defined = {name for trial in study.trials for name in study.headline(trial)}
    if len(study.trials) > 1 and defined:
        cut = f" Only the first {MOST_STATISTICS} of {len(defined)} are drawn."
        yield _picture(
            "statistics",
            "Headline statistics in each trial.",
            "Bars, where they are wider than the marker, are 95% intervals."
            + cut * (len(defined) > MOST_STATISTICS),
            draw_statistics(view, None),
        )
    if view.sims:
        yield _picture(
            "outcomes",
            "The spread of outcomes in each trial.",
            "Markers are medians. Thick bars hold 50% of simulations and thin bars 90%: they show "
            "what might happen, and more simulations would not narrow them. Initial biomass is "
            "that of the year before the projection.",
            draw_outcomes(view),
        )


def through_time(view: View) -> Iterator[Picture]:
    """Yield every figure of the first trial, then the biomass of other kinds of model."""
    trials, thinned = _trials_drawn(view), view.study.scenario["years"] >= MOST_YEARS_DRAWN
    spacing = " Only evenly spaced years are drawn." * thinned

    def biomass(name: str, trial: str) -> Picture:
        threshold = " Thresholds are medians over simulations." * bool(view.thresholds(trial))
        return _picture(
            name,
            f"Biomass by year in trial {trial}.",
            f"The past is black, and is joined to each projection.{threshold}{spacing}",
            draw_biomass(view, trial),
        )

    if trials:
        yield biomass("biomass", trials[0])
    if trials and view.fishing:
        first = trials[0]
        title = f"Directed catch by year in trial {first}."
        yield _picture("catch", title, spacing, draw_catch(view, first))
        yield _picture(
            "harvest",
            f"Harvest proportion by year in trial {first}.",
            f"It is the directed catch over the biomass left after last year's catch.{spacing}",
            draw_harvest(view, first),
        )
        yield from _kobe(view)
        yield from _catch_share(view)
    for number, trial in enumerate(trials[1:], 2):
        yield biomass(f"biomass-{number}", trial)


def _trials_drawn(view: View) -> list[str]:
    """Return the first trial of each kind of operating model, while there is room."""
    study, panels = view.study, 0
    first_of_kind: dict[str, str] = {}
    for trial in study.trials if view.sims else []:
        kind = study.scenario["trials"][trial]["operating_model"]["kind"]
        if kind not in first_of_kind:
            panels += (len(study.components(trial)) + len(view.thresholds(trial))) * len(view.shown)
            if not first_of_kind or panels <= _MOST_PANELS:
                first_of_kind[kind] = trial
    return list(first_of_kind.values())


def _kobe(view: View) -> Iterator[Picture]:
    if trial := next((trial for trial in view.study.trials if has_kobe(view, trial)), None):
        yield _picture(
            "kobe",
            f"The Kobe plot of trial {trial}.",
            "Biomass (B) and fishing mortality (F) are each divided by their level at the maximum "
            "sustainable yield (MSY). In the green quadrant, lower right, the stock is neither "
            "overfished nor being overfished, and in the red it is both. The percentages are of "
            "simulations in the last year.",
            draw_kobe(view, trial),
        )


def _catch_share(view: View) -> Iterator[Picture]:
    study = view.study
    divided = [trial for trial in study.trials if len(study.components(trial)) > 1]

    def varies(trial: str, procedure: str) -> bool:
        run = view.sample(trial, procedure)
        part, whole = (run.select("allocated", c) for c in (watched_component(view, trial), None))
        shares = part[whole > 0] / whole[whole > 0]
        return len(shares) > 0 and float(np.ptp(shares)) > 1e-6

    if any(varies(trial, name) for trial in divided[:MOST_TRIALS_DRAWN] for name in view.fishing):
        yield _picture(
            "catch-share",
            f"The share of the catch taken from component {watched_component(view, divided[0])}.",
            f"It is set against that component's biomass of the year before, over the whole TAC, "
            f"in trial {divided[0]} unless another is named. Years with no catch are left out, and "
            "the largest 5% of ratios are counted only in the bars.",
            draw_catch_share(view, None, None),
        )


def _picture(name: str, title: str, caption: str, drawing: Drawing) -> Picture:
    source = "data:image/svg+xml;base64," + base64.b64encode(as_svg(drawing)).decode("ascii")
    return Picture(name, title, caption, source, drawing.width)
