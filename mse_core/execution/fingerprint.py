"""A digest of all that decides a study's numbers. Work is reused only if it is the same."""

import uuid

from mse_core.engine.plan import Plan
from mse_core.errors import InputError
from mse_core.execution.code_identity import code_identity, modules_used
from mse_core.execution.contents import Contents
from mse_core.execution.data_files import DataFiles

# A plug-in that remembers what it has read does not open the file again in this process.
_read_before: dict[bytes, DataFiles] = {}


def fingerprint(plan: Plan, data_files: DataFiles) -> str:
    """Digest the jobs with the data they hold, their code, and the rehearsal's numbers.

    The rehearsal catches some of what the rest cannot see, such as a file that C code reads.
    """
    never_again = uuid.uuid4().hex[:20]
    jobs = [trial.job for trial in plan.trials.values()]
    rehearsals = {
        trial.cells[name].key: run.values
        for trial in plan.trials.values()
        for name, run in trial.rehearsal.items()
    }
    scenario = plan.scenario
    # Saved cells are known by keys that can depend on the order in which searches ask for them.
    searches = [scenario.tuning, scenario.regret, scenario.objectives, scenario.reference_weights]
    try:
        code = code_identity(modules_used(plan.cells))
        if None in code.values():
            # Code typed into a notebook has no file, so there is no telling whether it has changed.
            return never_again
        parts = [code, scenario.sims, jobs, rehearsals, searches if scenario.tuning else None]
        study = Contents().digest(parts)
        _read_before[study] = files = {**_read_before.get(study, {}), **data_files}
        return Contents().digest([study, [files[name] for name in sorted(files)]]).hex()[:20]
    except OSError as error:
        # This may pass, so it must not make unfinished work look like that of another study.
        raise InputError(f"{error.filename}: cannot be read: {error.strerror}.") from error
    except MemoryError:
        raise
    except Exception:  # A plug-in may hold anything, such as an open connection.
        return never_again
