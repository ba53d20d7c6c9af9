"""The public figures. Importing matplotlib is slow, so it waits until one is asked for."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from mse_core.plots.across_trials import draw_effects, draw_outcomes, draw_statistics
from mse_core.plots.drawing import Drawing
from mse_core.plots.kobe import draw_kobe
from mse_core.plots.projections import draw_biomass, draw_catch, draw_harvest
from mse_core.plots.shares import draw_catch_share
from mse_core.plots.trade_off import draw_trade_off
from mse_core.plots.view import View

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from mse_core.results.reading import Results


def plot_trade_off(
    results: "Results", trial: str | None = None, x: str | None = None, y: str | None = None
) -> "Figure":
    """Draw each procedure by two statistics, with 95% intervals and any objectives.

    The defaults are the reference set and the first two headline statistics. Procedures that
    `vary` made from a numeric parameter are joined into a curve.
    """
    return _figure(draw_trade_off(View.of(results), trial, x, y))


def plot_statistics(results: "Results", statistics: Sequence[str] | None = None) -> "Figure":
    """Draw statistics in each trial, with 95% intervals. The default is the headline statistics."""
    return _figure(draw_statistics(View.of(results), statistics))


def plot_effects(results: "Results") -> "Figure":
    """Draw the headline statistics at each level of each factor that the trials `vary`.

    Each is the mean over the levels of the other factors, with its 95% interval.
    """
    return _figure(draw_effects(View.of(results)))


def plot_outcomes(results: "Results") -> "Figure":
    """Draw the median, and the middle 50% and 90% of simulations, of catch and final biomass.

    Biomass is relative to the year before the projection, in total and for one component.
    """
    return _figure(draw_outcomes(View.of(results)))


def plot_biomass(results: "Results", trial: str | None = None) -> "Figure":
    """Draw each component's biomass, and whatever else a headline risk watches.

    The past, or its last ten years where panels are narrow, is joined to each projection. A
    threshold that differs between simulations is drawn at its median. The default trial is the
    first of the reference set.
    """
    return _figure(draw_biomass(*_in_trial(results, trial)))


def plot_catch(results: "Results", trial: str | None = None) -> "Figure":
    """Draw each component's directed catch under each procedure that fishes."""
    return _figure(draw_catch(*_in_trial(results, trial)))


def plot_harvest(results: "Results", trial: str | None = None) -> "Figure":
    """Draw the directed catch over the previous year's biomass.

    It shows the components whose harvest proportion is a statistic, or else all, and marks any
    level that such a statistic counts as high.
    """
    return _figure(draw_harvest(*_in_trial(results, trial)))


def plot_kobe(results: "Results", trial: str | None = None) -> "Figure":
    """Draw the outputs `f_over_fmsy` against `b_over_bmsy`, under each procedure that fishes.

    Each title has the percentage of simulations that end in the green and red quadrants.
    """
    return _figure(draw_kobe(*_in_trial(results, trial)))


def plot_catch_share(
    results: "Results", trial: str | None = None, component: str | None = None
) -> "Figure":
    """Draw a component's share of the catch against last year's biomass of it over the TAC.

    There is a panel for each procedure that fishes, with a histogram of the shares. With no trial
    named, these are in the first trial that has several components, and a panel follows for each
    other allocation hypothesis. The default component is the one whose share is a statistic, or
    else the first.
    """
    return _figure(draw_catch_share(View.of(results), trial, component))


def _in_trial(results: "Results", trial: str | None) -> tuple[View, str]:
    view = View.of(results)
    return view, view.study.trial_or_first(trial)


def _figure(drawing: Drawing) -> "Figure":
    from mse_core.plots.with_matplotlib import as_figure

    return as_figure(drawing)
