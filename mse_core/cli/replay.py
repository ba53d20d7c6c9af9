"""`mse replay`."""

from typing import Annotated

import attrs
import typer

from mse_core.advice.printing import print_advice
from mse_core.advice.replaying import replay
from mse_core.cli.options import ScenarioArgument, SeedOption, SimsOption, about
from mse_core.console import JsonFlag, SetOption, parse_settings, print_json
from mse_core.errors import PluginError
from mse_core.execution.preparing import as_scenario


def replay_command(
    source: ScenarioArgument,
    sim: Annotated[int, typer.Option(help="The simulation's number, counted from 0.")],
    year: Annotated[int, typer.Option(help="The year that the TAC is for.")],
    trial: Annotated[str | None, typer.Option(help="The trial's name in the scenario.")] = None,
    procedure: Annotated[str | None, typer.Option(help="The procedure's name there.")] = None,
    settings: SetOption = None,
    sims: SimsOption = None,
    seed: SeedOption = None,
    as_json: JsonFlag = False,
) -> None:
    """Show why a rule set the TAC that it did, in one simulation and year.

    Give the same --seed as the run, and for a tuned procedure the same --sims.
    """
    scenario = as_scenario(source, sims, seed)
    changes = parse_settings(settings)
    with about(source):
        report = replay(
            scenario, sim=sim, year=year, trial=trial, procedure=procedure, changes=changes
        )
    if as_json:
        print_json(attrs.asdict(report))
    else:
        print_advice(report, changed=settings or [])
    if report.failure:
        raise PluginError(report.failure)
