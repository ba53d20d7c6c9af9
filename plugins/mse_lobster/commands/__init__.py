"""The command group `mse lobster`."""

import typer

from mse_lobster.commands.compare import compare
from mse_lobster.commands.condition import condition_command
from mse_lobster.commands.effort import effort
from mse_lobster.commands.standardise import standardise, synthetic_sets

app = typer.Typer(help="South Coast rock lobster.", no_args_is_help=True)
app.command("standardise")(standardise)
app.command("synthetic-sets")(synthetic_sets)
app.command("effort")(effort)
app.command("condition")(condition_command)
app.command("compare")(compare)
