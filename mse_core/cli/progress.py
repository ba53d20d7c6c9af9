"""What `mse run` and `mse tune` share: where to simulate, and showing how far it has got."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Annotated

import typer
from rich.console import Console
from rich.progress import Progress

from mse_core.cli.options import count_option
from mse_core.console import warn

BatchOption = Annotated[int | None, count_option("Simulations to run at a time.")]
WorkersOption = Annotated[int, typer.Option(help="Local processes to use.")]
SchedulerOption = Annotated[str | None, typer.Option(help="A Dask scheduler's address.")]


@contextmanager
def if_interrupted(advice: str) -> Iterator[None]:
    """Answer Ctrl-C with what to do next."""
    try:
        yield
    except KeyboardInterrupt:
        warn(f"Interrupted. {advice}")
        raise typer.Exit(130) from None


@contextmanager
def progress_bar() -> Iterator[Callable[[str, int, int], None]]:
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
