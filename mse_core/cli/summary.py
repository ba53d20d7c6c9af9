"""A run's headline results and its answer, laid out for an 80-column terminal."""

import textwrap
from collections.abc import Iterator, Mapping, Sequence

from mse_core.analysis.comparison import Cell
from mse_core.console import print_table, say
from mse_core.report.findings import ANSWER, PRECISION, TRIALS, findings
from mse_core.report.findings.precision import caveats, error_in_words
from mse_core.report.tables import with_unit
from mse_core.report.wording import NO_BREAK, counted, listed
from mse_core.results.choice import Choice
from mse_core.results.formatting import format_tuned, with_error
from mse_core.results.reading import Results
from mse_core.results.study import Study, place_in_words

WIDTH = 80
_GAP = 2
_NARROWEST, _WIDEST_NAME = 11, 44
_MOST_ROWS = 32
_MOST_TRIALS_WHOLE, _FEW_ROWS = 2, 16


def print_summary(results: Results) -> None:
    """Print the headline statistics, any tuning and the caveats, and end with the findings."""
    study = Study(results)
    choice, scenario = Choice(study, study.basis), study.scenario
    say(results.title)
    say(
        f"{counted(results.sims, 'simulation')} of {counted(scenario['years'], 'year')}, "
        f"seed {scenario['seed']}. {error_in_words(study)}\n"
    )
    shown = choice.shortlist(_MOST_ROWS)
    others = [trial for trial in study.trials if trial != study.basis]
    each_whole = len(others) <= _MOST_TRIALS_WHOLE and len(shown) <= _FEW_ROWS
    decisive = list(dict.fromkeys([*study.axes(study.basis), *scenario.get("objectives", ())]))
    for trial in [study.basis, *others * each_whole]:
        role = f" ({scenario['trials'][trial]['role']})" if trial in study.trials else ""
        cut = f": {len(shown)} of the procedures" * (len(shown) < len(study.procedures))
        statistics = study.featured if len(shown) <= _FEW_ROWS else decisive
        cells = {name: (trial, name) for name in shown}
        _print_cells(study, f"In {place_in_words(trial)}{role}{cut}", cells, statistics)
    if not each_whole and choice.focus and 0 < len(others) <= _FEW_ROWS:
        cells = {trial: (trial, choice.focus) for trial in others}
        statistics = list(
            dict.fromkeys([*study.axes(study.basis), *study.descriptive(study.basis)])
        )
        _print_cells(study, f"Under {choice.focus}, by trial", cells, statistics)
    if study.featured:
        _say_wrapped(
            "These are the headline statistics, on which the findings rest. In a scenario, as "
            f"under [objectives], their names are {listed(study.featured)}. "
            "performance.csv names the others."
        )
        say()
    tunings = [row for row in study.tuned.values() if row["procedure"] in shown]
    if tunings:
        rows = [
            [r["procedure"], r["parameter"], format_tuned(r["value"], r["value_se"])]
            for r in tunings
        ]
        print_table(["", "Parameter", "Value"], rows, title="Tuned values", text_columns=2)
    for caveat in caveats(study):
        say(caveat)
    found = {each.topic: each.sentences for each in findings(choice)}
    for topic in ("Factors", "Tuning", "Regret", PRECISION, ANSWER, TRIALS):
        if topic in found:
            say()
            _say_wrapped(f"{topic}: {' '.join(found[topic])}")
    say()


def _say_wrapped(text: str) -> None:
    say(textwrap.fill(text, WIDTH, break_on_hyphens=False).replace(NO_BREAK, " "))


def _print_cells(
    study: Study, title: str, cells: Mapping[str, Cell], statistics: Sequence[str]
) -> None:
    """Print a row for each cell, in as many parts as it takes to fit the columns."""
    columns = [["", *(textwrap.fill(name, _WIDEST_NAME) for name in cells)]]
    for name in statistics:
        having = [trial for trial, _ in cells.values() if study.scores(trial, name)]
        if having:
            unit = study.meaning(having[0], name).unit
            scores = (study.scores(trial, name).get(each) for trial, each in cells.values())
            texts = [with_error(*score, unit) if score else "–" for score in scores]
            columns.append(_headed(with_unit(study.label(name, having[0]), unit), texts))
    choices = {trial: Choice(study, trial) for trial, _ in cells.values()}
    if any(choice.objectives for choice in choices.values()):
        standings = [
            choices[trial].standing(each).removesuffix(" to call")
            if choices[trial].objectives
            else "–"
            for trial, each in cells.values()
        ]
        columns.insert(1, ["Objectives", *standings])
    for part in _fitting(columns):
        headers, *rows = zip(*part, strict=True)
        print_table(headers, rows, title=title)
        title = ""


def _headed(heading: str, texts: Sequence[str]) -> list[str]:
    return [textwrap.fill(heading, max(_NARROWEST, *map(len, texts))), *texts]


def _fitting(columns: Sequence[list[str]]) -> Iterator[list[list[str]]]:
    def width(column: Sequence[str]) -> int:
        return _GAP + max((len(line) for text in column for line in text.splitlines()), default=0)

    part = [columns[0]]
    for column in columns[1:]:
        if len(part) > 1 and sum(map(width, [*part, column])) > WIDTH + _GAP:
            yield part
            part = [columns[0]]
        part.append(column)
    yield part
