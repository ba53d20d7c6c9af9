"""The `mse sardine` commands."""

import typer

from mse_sardine.commands.compare import compare_command
from mse_sardine.commands.condition import condition_command
from mse_sardine.commands.fit_split import fit_split_command
from mse_sardine.commands.project import project_command

app = typer.Typer(help="Tools for South African sardine.", no_args_is_help=True)
app.command("compare")(compare_command)
app.command("condition")(condition_command)
app.command("fit-split")(fit_split_command)
app.command("project")(project_command)
