"""`mse tune`."""

from typing import Annotated

import attrs
import typer

from mse_core.cli.options import ScenarioArgument, SeedOption, SimsOption, chosen_scenario
from mse_core.console import JsonFlag, print_json, say
from mse_core.errors import located
from mse_core.scenario.aims import Tuning


def tune_command(
    source: ScenarioArgument,
    procedure: Annotated[str, typer.Option(help="The procedure's name in the scenario.")],
    parameter: Annotated[str, typer.Option(help="The parameter to solve for.")],
    between: Annotated[
        tuple[float, float], typer.Option(metavar="LO HI", help="The range to search.")
    ],
    statistic: Annotated[str, typer.Option(help="The statistic to bring to the target.")],
    target: Annotated[float, typer.Option(help="The value that it should have.")],
    trial: Annotated[
        str | None, typer.Option(help="One trial. The default is the weighted reference set.")
    ] = None,
    relative_to_no_catch: Annotated[
        str | None,
        typer.Option(metavar="difference|ratio", help="Read the target relative to no catch."),
    ] = None,
    sims: SimsOption = None,
    seed: SeedOption = None,
    as_json: JsonFlag = False,
) -> None:
    """Solve a procedure's parameter for a target, and confirm it on a fresh seed."""
    from mse_core.analysis.tuning import tune
    from mse_core.results.formatting import describe_tuning

    scenario = chosen_scenario(source, sims, seed)
    request = Tuning(
        parameter=parameter,
        between=between,
        statistic=statistic,
        target=target,
        trial=trial,
        relative_to_no_catch=relative_to_no_catch,  # type: ignore[arg-type]
    )
    with located(source):
        tuned = attrs.asdict(tune(scenario, procedure, request))
    models = [each.operating_model for each in scenario.trials.values()]
    caveats = list(dict.fromkeys(filter(None, (model.layout.caveat for model in models))))
    if as_json:
        print_json({**tuned, "notes": caveats})
    else:
        say("\n".join([describe_tuning(tuned), *caveats]))
