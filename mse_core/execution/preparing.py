"""From what a user passes to `run` or `tune`, to a plan for the executor."""

import warnings
from collections.abc import Collection
from contextlib import ExitStack
from pathlib import Path

import attrs

from mse_core.engine.plan import Plan, make_plan
from mse_core.errors import DoubtfulInputWarning, InputError
from mse_core.execution.data_files import watching
from mse_core.execution.executor import Executor
from mse_core.scenario.loading import load_scenario
from mse_core.scenario.objects import Scenario


def as_scenario(given: object, sims: int | None, seed: int | None) -> Scenario:
    """Return a scenario, read if it is a file or a bundled name, with any changes to its size."""
    scenario = load_scenario(given) if isinstance(given, str | Path) else given
    if not isinstance(scenario, Scenario):
        raise InputError("give a Scenario, the name of its file, or a bundled scenario's name.")
    return attrs.evolve(
        scenario,
        sims=scenario.sims if sims is None else sims,
        seed=scenario.seed if seed is None else seed,
    )


def planned(
    executor: Executor,
    scenario: Scenario,
    only: Collection[str] | None = None,
    *,
    may_resume: bool = False,
) -> Plan:
    """Return the scenario's plan, once the user has been told any doubts about it."""
    with ExitStack() as watch:
        # Python cannot take a watch off again, so it is set only where it is needed.
        if may_resume or executor.scheduler:
            executor.data_files = watch.enter_context(watching())
        plan = make_plan(scenario, executor.rehearsals, only)
    for doubt in plan.warnings:
        warnings.warn(doubt, DoubtfulInputWarning, stacklevel=4)
    return plan
