"""Putting the report together."""

import json
from collections.abc import Iterator, Sequence
from itertools import count
from pathlib import Path
from typing import NamedTuple

import jinja2

from mse_core.errors import InputError
from mse_core.files import written_whole
from mse_core.plots.view import View
from mse_core.report import figures
from mse_core.report.candidates import changes_table, objectives_by_trial, objectives_table
from mse_core.report.differences import difference_tables, effect_tables
from mse_core.report.findings import ANSWER, findings
from mse_core.report.findings.precision import caveats, error_in_words
from mse_core.report.performance import PerformanceTables
from mse_core.report.provenance import default_tables, procedures_table, trials_table
from mse_core.report.tables import Table
from mse_core.report.tuning import regret_tables, tuning_tables
from mse_core.report.wording import counted, named
from mse_core.results.choice import SLIGHT, Choice
from mse_core.results.reading import Results
from mse_core.results.study import Study, place_in_words

# Side by side, more procedures than this cannot be read. A larger study shows only a few.
_MOST_SHOWN, _SHORTLIST = 10, 6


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
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("mse_core.report"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    study = Study(results)
    choice, procedures = Choice(study, study.basis), study.procedures
    view = View(
        study, procedures if len(procedures) <= _MOST_SHOWN else choice.shortlist(_SHORTLIST)
    )
    years = results[study.trials[0]].year.to_numpy()
    period = f"{years[0]}–{years[-1]}" if len(years) > 1 else str(years[0])
    found = list(findings(choice))
    page = environment.get_template("report.html").render(
        title=results.title,
        scope=(
            f"{counted(len(procedures), 'procedure')} in {counted(len(study.trials), 'trial')}, "
            f"with {counted(results.sims, 'simulation')} of {period}."
        ),
        caveats=[*caveats(study), *_what_is_shown(view)],
        basis=place_in_words(study.basis)
        + ", at their tuned values" * bool(study.scenario["tuning"]),
        headline=named(study, *headline) if (headline := study.headline(study.basis)) else "",
        slight=f"{SLIGHT:.0%}",
        error=error_in_words(study),
        answer=[each for each in found if each.topic == ANSWER],
        findings=[each for each in found if each.topic != ANSWER],
        objectives=list(objectives_table(view, choice, view.shown)),
        sections=[section for section in _sections(view, choice) if section.parts],
        numbers=count(1),
        seed=study.scenario["seed"],
        versions=results.versions,
        scenario=json.dumps(study.scenario, indent=1, ensure_ascii=False),
    )
    return page.encode("utf-8", errors="replace")


def _what_is_shown(view: View) -> Iterator[str]:
    results = view.study.results
    if not view.sims:
        yield "This run kept only statistics, so there are no figures of trajectories."
    if len(view.shown) < len(results.procedures):
        yield (
            f"The findings and the trade-off cover all {len(results.procedures)} procedures. Most "
            f"other tables and figures show {len(view.shown)} of them."
        )


def _sections(view: View, choice: Choice) -> Iterator[Section]:
    study, tables, sims = view.study, PerformanceTables(view), view.study.results.sims
    yield Section(
        "Candidates",
        "",
        [
            *changes_table(view, choice, view.shown),
            *figures.trade_off(view),
            procedures_table(view),
        ],
    )
    yield Section(
        "Performance",
        "The errors say how well the simulations pin a value down, and nothing of whether the "
        "models are right.",
        list(tables.of_basis()),
    )
    noise = "The errors here take the model's parameter draws as given."
    yield Section("Tuning", noise, list(tuning_tables(view)))
    yield Section(
        "Regret",
        "The procedure is tuned as if one hypothesis were true (rows), and then run under each "
        f"(columns). {noise} They include the noise in the tuned values.",
        list(regret_tables(study)),
    )
    yield Section("Factors", "", [*figures.effects(view), *effect_tables(study, choice.focus)])
    sampled = (
        f"Figures of simulations use the first {view.sims:,} of the {sims:,}; tables use them all. "
    ) * (0 < view.sims < sims)
    yield Section(
        "Trials",
        sampled,
        [*objectives_by_trial(view), *figures.across_trials(view), *tables.of_trials()],
    )
    yield Section(
        "Differences",
        "Procedures and trials meet the same random numbers, so a difference is often known better "
        "than either value. It is within noise if it is under 1.96 standard errors. Where there is "
        "no true difference, one in twenty still seems clear. The simulations needed give an 80% "
        "chance of confirming a true difference of the size seen, and are only a guide. Every pair "
        "that was compared is in differences.csv.",
        list(difference_tables(view)) if sims > 1 else [],
    )
    others = "The functions of mse_core.plots draw these for any trial." * (len(study.trials) > 1)
    yield Section("Projections", sampled + others, list(figures.through_time(view)))
    yield Section(
        "Assumptions",
        "Small print gives the settings that are not a listed default. An assumed default is "
        "neither published nor fitted to data: check these first.",
        [trials_table(study), *default_tables(study)],
    )
