"""`mse export`."""

from pathlib import Path
from typing import Annotated

import typer

from mse_core.console import JsonFlag, print_json, say, warn


def export_command(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="The folder that a run wrote.")],
    to: Annotated[
        str, typer.Option(metavar="csv|slick", help="Tidy tables, or the hand-over to Slick.")
    ] = "csv",
    out: Annotated[
        Path | None, typer.Option(help="The folder to write. The default is DIR/csv or DIR/slick.")
    ] = None,
    variables: Annotated[
        list[str] | None,
        typer.Option("--variable", help="Write only this variable by year. May be repeated."),
    ] = None,
    sims: Annotated[
        int | None, typer.Option(help="Write the trajectories of only the first simulations.")
    ] = None,
    past: Annotated[
        bool, typer.Option("--past", help="Add the years before the projection to the tidy table.")
    ] = False,
    as_json: JsonFlag = False,
) -> None:
    """Write stored results as tidy CSV tables, or for the viewer Slick."""
    from mse_core.export.exporting import export_results
    from mse_core.export.slick import SCRIPT
    from mse_core.results.reading import open_results

    with open_results(folder) as results:
        out = out or (folder if folder.is_dir() else folder.parent) / to
        files, limits = export_results(
            results, out, to, variables=variables or (), sims=sims, past=past
        )
    if as_json:
        print_json({"out": out, "files": files, "notes": limits})
        return
    for limit in limits:
        warn(limit)
    say(f"Wrote {', '.join(file.name for file in files)} in {out}")
    if to == "slick":
        say(f'In R, with that folder as the working directory: source("{SCRIPT}")')
