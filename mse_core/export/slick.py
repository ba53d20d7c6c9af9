"""The hand-over to Slick: a long table for each of its charts, and an R script that reads them."""

import math
import shutil
from collections.abc import Iterator
from pathlib import Path

import pandas as pd

from mse_core.export.slick_series import SeriesCharts
from mse_core.export.tidy_csv import write_frame
from mse_core.interfaces.record import level_in_words
from mse_core.results.records import Records
from mse_core.results.tidy import Selection

SCRIPT = "build_slick.R"
_TABLES = "trials procedures levels indicators quilt spider boxplot timeseries history kobe"
FILES = (SCRIPT, *(f"{name}.csv" for name in _TABLES.split()))
_SCALED = "Scaled from 0 for the worst value in any trial to 1 for the best."


def write_slick_tables(results: Records, selection: Selection | None, folder: Path) -> None:
    """Write the tables and the script. With no trajectories, three charts are left out."""
    meanings = {
        n: m for trial in reversed(results.trials) for n, m in results.meanings(trial).items()
    }
    quilt = results.performance.rename(columns={"statistic": "indicator"})
    # Slick cannot shade a statistic that is infinite, or undefined for one of the procedures.
    quilt = quilt[~quilt.indicator.isin(quilt.indicator[quilt.value.abs() == math.inf])]
    complete = quilt.groupby("indicator", sort=False).procedure.nunique() == len(results.procedures)
    names = [n for n in dict.fromkeys([*results.headline, *complete.index]) if complete.get(n)]
    # Its trade-off and spider fail on one that a trial lacks, so they must not start with that.
    everywhere = quilt.indicator.value_counts() == len(results) * len(results.procedures)
    names.sort(key=lambda name: not everywhere[name])
    ranked = [name for name in names if everywhere[name] and meanings[name].better]

    spider = quilt[quilt.indicator.isin(ranked)]
    scores = spider.value * [1 if meanings[n].better == "higher" else -1 for n in spider.indicator]
    worst, best = (scores.groupby(spider.indicator).transform(end) for end in ("min", "max"))
    spider = spider.assign(value=((scores - worst) / (best - worst)).fillna(1.0))

    indicators = []
    for chart, shown in {"quilt": names, "spider": ranked}.items():
        for name in shown:
            meaning = meanings[name]
            label, note = meaning.label or name, _SCALED
            if chart == "quilt":
                label += "" if meaning.unit == "1" else f" ({meaning.unit})"
                note = f"{meaning.better.capitalize()} is better." if meaning.better else ""
            description = f"{meaning.definition} {note}".strip()
            indicators.append((chart, name, label, description, name in results.headline))
    if selection is not None:
        indicators += SeriesCharts(selection).write(folder)

    weights, columns = results.reference_weights, ["trial", "procedure", "indicator", "value"]
    tables = {
        "quilt": quilt[quilt.indicator.isin(names)][columns],
        "spider": spider[columns],
        "indicators": pd.DataFrame(
            indicators, columns=["chart", "indicator", "label", "description", "headline"]
        ),
        "trials": pd.DataFrame({"trial": t, "weight": weights.get(t, 0.0)} for t in results),
        "levels": pd.DataFrame(_levels(results), columns=["trial", "factor", "level"]),
        "procedures": pd.DataFrame(
            {"procedure": name, "description": results.descriptions.get(name) or settings["kind"]}
            for name, settings in results.scenario["procedures"].items()
        ),
    }
    for name, table in tables.items():
        write_frame(folder / f"{name}.csv", table)
    shutil.copyfile(Path(__file__).with_name(SCRIPT), folder / SCRIPT)


def slick_notes(results: Records) -> list[str]:
    """Return how Slick's numbers differ from the report's."""
    notes = ["Slick shows no Monte Carlo errors, so a small difference may be noise."]
    if len(results) > 1:
        notes.append(
            "Slick gives the selected trials equal weight and averages their statistics. The "
            "report pools the simulations of the reference trials with their weights, so its "
            "numbers can differ."
        )
    return notes


def _levels(results: Records) -> Iterator[tuple[str, str, str]]:
    """Yield each trial's level of each factor, by which Slick filters its operating models."""
    varied = results.scenario.get("factors", {}).get("trials", {})
    factors = dict.fromkeys(path for each in varied.values() for path in each["levels"])
    for trial in results:
        levels = varied.get(trial, {}).get("levels", {})
        yield from ((trial, f, level_in_words(levels.get(f, "not varied"))) for f in factors)
        yield trial, "Trial", trial
