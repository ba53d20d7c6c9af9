"""Putting the report together."""

import json
from collections.abc import Iterator, Sequence
from itertools import count
from pathlib import Path
from typing import NamedTuple

import jinja2

from mse_core.errors import InputError
from mse_core.files import written_whole
from mse_core.plots.study import MOST_SIMS_DRAWN, Study, place_in_words
from mse_core.report import figures
from mse_core.report.differences import Differences
from mse_core.report.findings import findings
from mse_core.report.performance import PerformanceTables
from mse_core.report.provenance import default_tables, design_tables
from mse_core.report.tables import Table
from mse_core.report.tuning import regret_tables, tuning_tables
from mse_core.report.wording import counted, listed
from mse_core.results.reading import Results
from mse_core.scenario.objects import REFERENCE_SET

_FEW_SIMS = 100


class Section(NamedTuple):
    title: str
    introduction: str
    parts: Sequence[Table | figures.Picture]


def write_report(results: Results, path: str | Path) -> Path:
    """Write results as one HTML file that needs no network, and return its path."""
    if not isinstance(results, Results):
        raise InputError("write_report needs Results. Read a run's folder with open_results.")
    page = report_page(results)
    with written_whole(Path(path)) as partial:
        partial.write_bytes(page)
    return Path(path)


def report_page(results: Results) -> bytes:
    """Return the report as UTF-8."""
    return _render(Study(results)).encode("utf-8", errors="replace")


def _render(study: Study) -> str:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("mse_core.report"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    results, differences = study.results, Differences(study)
    years = results[study.trials[0]].year.to_numpy()
    period = f"{years[0]}–{years[-1]}" if len(years) > 1 else str(years[0])
    return environment.get_template("report.html").render(
        title=results.title,
        scope=(
            f"{counted(len(study.looks), 'procedure')} in {counted(len(study.trials), 'trial')}, "
            f"with {counted(study.scenario['sims'], 'simulation')} of {period}."
        ),
        caveats=[*_notes(study), *_caveats(study)],
        basis=place_in_words(study.basis)
        + ", at their tuned values" * bool(study.scenario["tuning"]),
        findings=list(findings(study, differences)),
        sections=[section for section in _sections(study, differences) if section.parts],
        numbers=count(1),
        seed=study.scenario["seed"],
        versions=results.versions,
        scenario=json.dumps(study.scenario, indent=1, ensure_ascii=False),
    )


def _notes(study: Study) -> Iterator[str]:
    """Yield the run's notes. One that comes from only a few trials says which."""
    caveats = study.caveats(study.trials)
    for note in study.results.notes:
        trials = caveats.get(note, [])
        yield f"In {listed(trials)}: {note}" if 0 < len(trials) <= len(study.trials) / 2 else note


def _caveats(study: Study) -> Iterator[str]:
    sims, weights = study.scenario["sims"], study.results.reference_weights
    if sims == 1:
        yield "With one simulation the errors are unknown, and any difference may be chance."
    elif sims < _FEW_SIMS:
        yield f"With only {sims} simulations the standard errors are themselves rough."
    if study.no_catch is None:
        yield (
            "There is no no-catch procedure, so the report cannot show how much of the risk would "
            "remain with no fishing."
        )
    if not weights:
        yield f"There is no reference trial, so procedures are compared in trial {study.basis}."
    elif len(weights) > 1:
        shared = study.headline(REFERENCE_SET)
        if partial := [name for name in study.results.headline if name not in shared]:
            yield (
                f"The reference trials do not all define {listed(partial)} alike, so the weighted "
                "set has no such value: see each trial."
            )
    if study.scenario["tuning"]:
        yield (
            "A tuned procedure's own errors take its tuned value as given. Differences and regret "
            "also allow for the noise in that value, so their errors can be larger."
        )
    if not study.has_trajectories:
        yield "This run kept only statistics, so there are no figures of trajectories."


def _sections(study: Study, differences: Differences) -> Iterator[Section]:
    tables = PerformanceTables(study, differences)
    yield Section(
        "Performance",
        "The errors shrink with more simulations, and say nothing of whether the models are right.",
        [*tables.of_basis(), *figures.trade_off(study)],
    )
    yield Section("Tuning", "", list(tuning_tables(study)))
    yield Section(
        "Regret",
        "The procedure is tuned as if one hypothesis were true (rows), and then run under each "
        "(columns).",
        list(regret_tables(study)),
    )
    sampled = (
        f"Figures of simulations use the first {MOST_SIMS_DRAWN:,} of the "
        f"{study.scenario['sims']:,}; tables use them all. "
    ) * (study.scenario["sims"] > MOST_SIMS_DRAWN and study.has_trajectories)
    yield Section("Trials", sampled, [*figures.across_trials(study), *tables.of_trials()])
    yield Section(
        "Differences",
        "Procedures and trials meet the same random numbers, so a difference is often known better "
        "than either value. It is within noise if it is under 1.96 standard errors. Where there is "
        "no true difference, one in twenty still seems clear. The simulations needed give an 80% "
        "chance of confirming a true difference of the size seen, and are only a guide. Every pair "
        "that was compared is in differences.csv.",
        list(tables.of_differences()) if study.scenario["sims"] > 1 else [],
    )
    others = "The functions of mse_core.plots draw these for any trial." * (len(study.trials) > 1)
    yield Section("Projections", sampled + others, list(figures.through_time(study)))
    yield Section(
        "Assumptions",
        "Small print gives the settings that are not a listed default. An assumed default is "
        "neither published nor fitted to data: check these first.",
        [*design_tables(study), *default_tables(study)],
    )
