"""A run's headline results, laid out for an 80-column terminal."""

from collections.abc import Iterator, Sequence

import pandas as pd

from mse_core.console import print_table, say
from mse_core.results.formatting import describe_tuning, with_error
from mse_core.results.reading import Results

WIDTH = 80
_GAP = 2


def print_summary(results: Results) -> None:
    """Print the headline statistics of each trial, then any tuning and regret."""
    scenario = results.scenario
    say(results.title)
    say(
        f"{scenario['sims']:,} simulations of {scenario['years']} years, seed {scenario['seed']}. "
        "± is the Monte Carlo standard error.\n"
    )
    performance = results.performance
    for trial in results.trials:
        options = results[trial].allocation_option.to_numpy().tolist()
        rows = [["allocation option", *options]]
        rows += _statistic_rows(results, performance[performance.trial == trial])
        title = f"Trial {trial} ({scenario['trials'][trial]['role']})"
        _print_wrapped(["", *results.procedures], rows, title)
    if len(results.reference_weights) > 1:
        rows = _statistic_rows(results, results.reference_set)
        _print_wrapped(["", *results.procedures], rows, "Weighted reference set")
    for tuned in results.tuning.to_dict("records"):
        say(describe_tuning(tuned) + "\n")
    if len(results.regret):
        _print_regret(results.regret)
    for note in results.notes:
        say(note)


def _statistic_rows(results: Results, table: pd.DataFrame) -> list[list[str]]:
    rows = []
    for statistic in results.headline:
        found = table[table.statistic == statistic] if len(table) else table
        if len(found):
            cells = dict(zip(found.procedure, map(with_error, found.value, found.se), strict=True))
            unit = found.units.iloc[0]
            label = statistic if unit == "1" else f"{statistic} ({unit})"
            rows.append([label, *(cells.get(name, "–") for name in results.procedures)])
    return rows


def _print_regret(regret: pd.DataFrame) -> None:
    first = regret.iloc[0]
    titles = {
        "excess": f"Regret of {first.procedure}: {first.statistic} beyond its limit",
        "catch_forgone": f"Regret of {first.procedure}: catch forgone",
    }
    for column, title in titles.items():
        rows = [
            [str(tuned_for), *map(with_error, own[column], own[f"{column}_se"])]
            for tuned_for, own in regret.groupby("tuned_for", sort=False)
        ]
        _print_wrapped(["tuned for \\ truth", *regret.true_trial.unique()], rows, title)
    robust = regret[regret.robust]
    if robust.empty:
        say("No tuning meets the limit under every hypothesis.\n")
        return
    costliest = robust.iloc[int(robust.catch_forgone.argmax())]
    say(
        f"The tuning for {costliest.tuned_for} ({first.parameter} = {costliest.value:.4g}) meets "
        f"the limit under every hypothesis. It forgoes most catch if {costliest.true_trial} is "
        f"true: {with_error(costliest.catch_forgone, costliest.catch_forgone_se)}.\n"
    )


def _print_wrapped(headers: Sequence[str], rows: Sequence[Sequence[str]], title: str) -> None:
    """Print a table in as many parts as it takes to fit, repeating the first column."""
    for columns in _fitting_columns([headers, *rows]):
        print_table(
            [headers[i] for i in columns], [[row[i] for i in columns] for row in rows], title=title
        )
        title = ""


def _fitting_columns(rows: Sequence[Sequence[str]]) -> Iterator[list[int]]:
    widths = [max(map(len, column)) + _GAP for column in zip(*rows, strict=True)]
    columns = [0]
    for index in range(1, len(widths)):
        if len(columns) > 1 and sum(widths[i] for i in [*columns, index]) > WIDTH + _GAP:
            yield columns
            columns = [0]
        columns.append(index)
    yield columns
