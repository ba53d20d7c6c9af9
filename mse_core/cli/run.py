"""`mse run`."""

import gc
from contextlib import suppress
from pathlib import Path
from typing import Annotated

import typer

from mse_core.cli.options import ScenarioArgument, SeedOption, SimsOption, about, count_option
from mse_core.cli.progress import (
    BatchOption,
    SchedulerOption,
    WorkersOption,
    if_interrupted,
    progress_bar,
)
from mse_core.cli.report import report_after_run
from mse_core.console import JsonFlag, print_json, say, warn
from mse_core.discovery.registry import Registry
from mse_core.errors import InputError, MseError
from mse_core.execution.preparing import as_scenario


def run_command(
    source: ScenarioArgument,
    out: Annotated[
        Path | None, typer.Option(help="The folder to write. The default is results/SCENARIO.")
    ] = None,
    sims: SimsOption = None,
    seed: SeedOption = None,
    batch: BatchOption = None,
    workers: WorkersOption = 1,
    scheduler: SchedulerOption = None,
    keep: Annotated[
        int | None,
        count_option("Store the trajectories of only N simulations. Statistics use all."),
    ] = None,
    statistics_only: Annotated[
        bool, typer.Option("--statistics-only", help="Keep no trajectories.")
    ] = False,
    no_report: Annotated[bool, typer.Option("--no-report", help="Write no report.html.")] = False,
    as_json: JsonFlag = False,
) -> None:
    """Run a scenario. Writes results.nc, performance.csv and report.html.

    After an interruption, the same command carries on from the finished batches.
    """
    if statistics_only and keep:
        raise InputError("give either --keep or --statistics-only, not both.")
    # A run leaves little garbage, so Python's frequent searches for it only cost time.
    gc.set_threshold(200_000)
    scenario = as_scenario(source, sims, seed)
    for problem in Registry().problems:
        warn(problem)

    from mse_core.cli.summary import print_summary
    from mse_core.results.overview import kept_in_words
    from mse_core.running.study import run

    if out is None:
        out = Path("results") / Path(source).stem
        _warn_of_another_study(out, scenario.title)
    resume = "The same command carries on from the finished batches."
    with if_interrupted(resume), progress_bar() as progress, about(source):
        results = run(
            scenario,
            out,
            batch=batch,
            workers=workers,
            scheduler=scheduler,
            keep=keep,
            statistics_only=statistics_only,
            progress=progress,
        )
    saved = (
        f"The results are safe in {out}, and `mse report` writes their report without a new run."
    )
    with results, if_interrupted(saved):
        if as_json:
            performance = results.performance.to_dict("records")
            print_json({"out": out, "performance": performance, "notes": results.notes})
        else:
            print_summary(results)
            say(f"Results are in {out}")
            if results.kept < results.sims:
                say(f"Statistics use all the simulations. {kept_in_words(results.kept)}")
        if not no_report:
            report_after_run(results, out)


def _warn_of_another_study(out: Path, title: str) -> None:
    """Scenario files of one name in different folders have the same default output folder."""
    from mse_core.results.reading import open_results

    with suppress(MseError), open_results(out) as earlier:
        if earlier.title != title:
            warn(
                f"Warning: {out} holds the results of '{earlier.title}', which this run will "
                "replace. To keep them, press Ctrl-C and choose another folder with --out."
            )
