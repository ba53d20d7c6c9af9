"""`mse lobster compare`."""

from pathlib import Path
from typing import Annotated

import typer

from mse_core.console import JsonFlag, print_json, warn


def compare(
    refit: Annotated[
        tuple[Path, Path] | None,
        typer.Option(
            metavar="CATCH CPUE",
            help="Show instead how each choice moves Model 3, by refitting it to these tables.",
        ),
    ] = None,
    as_json: JsonFlag = False,
) -> None:
    """Compare the bundled models with published figures, in a Markdown table."""
    from mse_lobster.comparison.figures import published_figures
    from mse_lobster.comparison.refits import refits

    rows = list(refits(*refit, progress=warn)) if refit else published_figures()
    if as_json:
        print_json(rows)
        return
    for cells in [rows[0].keys(), ["---"] * len(rows[0]), *(row.values() for row in rows)]:
        typer.echo(f"| {' | '.join(cells)} |")
