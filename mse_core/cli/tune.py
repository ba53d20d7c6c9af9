"""`mse tune`."""

from pathlib import Path
from typing import Annotated, Any

import attrs
import typer

from mse_core.cli.options import ScenarioArgument, SeedOption, SimsOption, about
from mse_core.cli.progress import (
    BatchOption,
    SchedulerOption,
    WorkersOption,
    if_interrupted,
    progress_bar,
)
from mse_core.console import JsonFlag, print_json, say
from mse_core.errors import InputError
from mse_core.execution.preparing import as_scenario
from mse_core.scenario.aims import Tuning
from mse_core.scenario.objects import require_known


def tune_command(
    source: ScenarioArgument,
    procedure: Annotated[str, typer.Option(help="The procedure's name in the scenario.")],
    parameter: Annotated[
        str | None, typer.Option(help="The parameter to solve for, such as scale or rule.scale.")
    ] = None,
    between: Annotated[
        tuple[float, float] | None, typer.Option(metavar="LO HI", help="The range to search.")
    ] = None,
    statistic: Annotated[
        str | None, typer.Option(help="The statistic to bring to the target.")
    ] = None,
    target: Annotated[float | None, typer.Option(help="The value that it should have.")] = None,
    trial: Annotated[
        str | None, typer.Option(help="One trial. The default is the weighted reference set.")
    ] = None,
    relative_to_no_catch: Annotated[
        str | None,
        typer.Option(metavar="difference|ratio", help="Read the target relative to no catch."),
    ] = None,
    catch: Annotated[
        str | None, typer.Option(help="The statistic to make largest. The default is mean_catch.")
    ] = None,
    sims: SimsOption = None,
    seed: SeedOption = None,
    batch: BatchOption = None,
    workers: WorkersOption = 1,
    scheduler: SchedulerOption = None,
    resume_in: Annotated[
        Path | None, typer.Option(help="A folder in which an interrupted tuning can carry on.")
    ] = None,
    as_json: JsonFlag = False,
) -> None:
    """Tune a procedure's parameter, and confirm the answer on a fresh seed.

    With --statistic and --target, it solves for that target. Without them, it finds the most catch
    that meets the scenario's objectives. With no --parameter, it follows the scenario's own
    [tuning] table for the procedure.
    """
    from mse_core.analysis.tuning import tune
    from mse_core.results.formatting import describe_tuning

    scenario = as_scenario(source, sims, seed)
    options: dict[str, Any] = {
        "parameter": parameter,
        "between": between,
        "statistic": statistic,
        "target": target,
        "trial": trial,
        "relative_to_no_catch": relative_to_no_catch,
        "catch": catch,
    }
    given = {name: value for name, value in options.items() if value is not None}
    with about(source):
        require_known("procedure", procedure, scenario.procedures)
    if parameter is None and procedure in scenario.tuning:
        request = attrs.evolve(scenario.tuning[procedure], **given)
    elif parameter is None or between is None:
        raise InputError("say what to tune, as in --parameter scale --between 0 2.")
    else:
        request = Tuning(**given)
    resume = "The same command carries on from the values that were tried."
    if resume_in is None:
        resume = "With --resume-in FOLDER, an interrupted tuning can carry on."
    with if_interrupted(resume), progress_bar() as progress, about(source):
        tuned = tune(
            scenario,
            procedure,
            request,
            batch=batch,
            workers=workers,
            scheduler=scheduler,
            resume_in=resume_in,
            progress=progress,
        )
    used = scenario.reference_weights if request.trial is None else [request.trial]
    models = [scenario.trials[name].operating_model for name in used]
    caveats = list(dict.fromkeys(filter(None, (model.layout.caveat for model in models))))
    if as_json:
        print_json({**attrs.asdict(tuned), "notes": caveats})
    else:
        say("\n".join([describe_tuning(attrs.asdict(tuned)), *caveats]))
