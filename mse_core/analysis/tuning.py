"""Tuning a procedure's parameter: to a target, or for the most catch within the objectives."""

import shutil
from functools import partial
from pathlib import Path

import attrs

from mse_core.analysis.tuned import Tuned as Tuned
from mse_core.analysis.tuned import probe_for, tuned_by
from mse_core.errors import InputError
from mse_core.execution.cell_files import CellFiles
from mse_core.execution.executor import Executor, Progress
from mse_core.execution.fingerprint import fingerprint
from mse_core.execution.preparing import as_scenario, planned
from mse_core.execution.searches import together
from mse_core.execution.tasks import memory_explained
from mse_core.scenario.aims import Tuning
from mse_core.scenario.objects import Scenario, require_known


def tune(
    scenario: Scenario | str | Path,
    procedure: str,
    tuning: Tuning | None = None,
    *,
    sims: int | None = None,
    seed: int | None = None,
    batch: int | None = None,
    workers: int = 1,
    scheduler: str | None = None,
    resume_in: str | Path | None = None,
    progress: Progress | None = None,
) -> Tuned:
    """Tune one parameter of the named procedure, and confirm the answer on a fresh seed.

    The default `tuning` is the scenario's own for that procedure. Every run meets the same random
    numbers. Where the statistic moves in steps, as a risk does, the answer is on its better side
    of the limit. Raises `InputError` if no value in the range will do. With a folder to
    `resume_in`, an interrupted tuning carries on. The other arguments are those of `run`.
    """
    scenario = as_scenario(scenario, sims, seed)
    with Executor(batch, workers, scheduler) as executor:
        return tune_on(executor, scenario, procedure, tuning, progress, resume_in)


def tune_on(
    executor: Executor,
    scenario: Scenario,
    procedure: str,
    tuning: Tuning | None,
    progress: Progress | None = None,
    resume_in: str | Path | None = None,
) -> Tuned:
    """Tune on an executor, which may have some of the cells already."""
    require_known("procedure", procedure, scenario.procedures)
    tuning = scenario.tuning.get(procedure) if tuning is None else tuning
    if not isinstance(tuning, Tuning):
        raise InputError(f"tune needs a Tuning, or a scenario with a table [tuning.{procedure}].")
    scenario = attrs.evolve(scenario, tuning={procedure: tuning}, regret=None)
    with memory_explained():
        plan = planned(executor, scenario, may_resume=resume_in is not None)
        probe = probe_for(plan, procedure, tuning)
        executor.files = None
        if resume_in is not None:
            name = f".tuning-{fingerprint(plan, executor.data_files)}"
            executor.files = CellFiles(Path(resume_in) / name)
        report = partial(progress or (lambda *_: None), tuning_stage(executor))
        searches = [tuned_by(probe, tuning)]
        tuned: Tuned = together(executor, searches, executor.batches(plan), report)[0][0]
    if executor.files is not None:
        shutil.rmtree(executor.files.folder, ignore_errors=True)
    return tuned


def tuning_stage(executor: Executor) -> str:
    resumed = executor.files is not None and executor.files.folder.is_dir()
    return "Resuming the tuning" if resumed else "Tuning"
