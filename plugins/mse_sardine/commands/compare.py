"""`mse sardine compare`."""

import typer

from mse_core.console import JsonFlag, print_json


def compare_command(as_json: JsonFlag = False) -> None:
    """Compare the bundled models and rules with published figures, in a Markdown table."""
    from mse_sardine.comparison.calculations import calculation_rows
    from mse_sardine.comparison.futures import future_rows
    from mse_sardine.comparison.history import history_rows
    from mse_sardine.models.draws_files import bundled_draws

    rows = [
        row.cells() for row in (*history_rows(bundled_draws()), *future_rows(), *calculation_rows())
    ]
    if as_json:
        print_json(rows)
        return
    for cells in [rows[0].keys(), ["---"] * len(rows[0]), *(row.values() for row in rows)]:
        typer.echo(f"| {' | '.join(cells)} |")
