"""`mse run`."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated

import typer
from rich.console import Console
from rich.progress import Progress

from mse_core.cli.options import ScenarioArgument, SeedOption, SimsOption, chosen_scenario
from mse_core.cli.report import report_after_run
from mse_core.console import JsonFlag, print_json, say, warn
from mse_core.discovery.registry import Registry
from mse_core.errors import located


def run_command(
    source: ScenarioArgument,
    out: Annotated[
        Path | None, typer.Option(help="The folder to write. The default is results/SCENARIO.")
    ] = None,
    sims: SimsOption = None,
    seed: SeedOption = None,
    batch: Annotated[int | None, typer.Option(help="Simulations to run at a time.")] = None,
    workers: Annotated[int, typer.Option(help="Local processes to use.")] = 1,
    scheduler: Annotated[str | None, typer.Option(help="A Dask scheduler's address.")] = None,
    statistics_only: Annotated[
        bool, typer.Option("--statistics-only", help="Keep no trajectories.")
    ] = False,
    no_report: Annotated[bool, typer.Option("--no-report", help="Write no report.html.")] = False,
    as_json: JsonFlag = False,
) -> None:
    """Run a scenario. Writes results.nc, performance.csv and report.html.

    After an interruption, the same command carries on from the finished batches.
    """
    scenario = chosen_scenario(source, sims, seed)
    for problem in Registry().problems:
        warn(problem)

    from mse_core.cli.summary import print_summary
    from mse_core.running.study import run

    out = out or Path("results") / Path(source).stem
    try:
        with _progress_bar() as progress, located(source):
            results = run(
                scenario,
                out,
                batch=batch,
                workers=workers,
                scheduler=scheduler,
                statistics_only=statistics_only,
                progress=progress,
            )
    except KeyboardInterrupt:
        warn("Interrupted. The same command carries on from the finished batches.")
        raise typer.Exit(130) from None
    with results:
        if as_json:
            performance = results.performance.to_dict("records")
            print_json({"out": out, "performance": performance, "notes": results.notes})
        else:
            print_summary(results)
            say(f"Results are in {out}")
        if not no_report:
            report_after_run(results, out)


@contextmanager
def _progress_bar() -> Iterator[Callable[[str, int, int], None]]:
    console = Console(stderr=True)
    stages: list[str] = []
    with Progress(console=console, transient=True, disable=not console.is_terminal) as bar:
        task = bar.add_task("Checking", total=None)

        def update(stage: str, done: int, total: int) -> None:
            bar.update(task, description=stage, completed=done, total=total)
            if not console.is_terminal:
                # In a log file: one line for each stage, then one for each tenth of it.
                mark = f"{stage} {10 * done // total}"
                if mark not in stages:
                    stages.append(mark)
                    warn(f"{stage}: {done / total:.0%}" if done else f"{stage}...")

        yield update
