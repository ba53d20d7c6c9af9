"""A digest of all that decides a study's numbers. Batches are reused only if it is the same."""

import hashlib
import uuid

from mse_core.engine.plan import Plan
from mse_core.running.code_identity import code_identity, modules_used
from mse_core.running.contents import Contents


def fingerprint(plan: Plan) -> str:
    """Digest the jobs with the data they hold, their code, and the rehearsal's numbers.

    The rehearsal catches some of what the rest cannot see, such as a file found by a search.
    """
    never_again = uuid.uuid4().hex[:20]
    code = code_identity(modules_used(plan))
    if None in code.values():
        # Code typed into a notebook has no file, so there is no telling whether it has changed.
        return never_again
    jobs = [trial.job for trial in plan.trials.values()]
    rehearsals = [run.values for trial in plan.trials.values() for run in trial.rehearsal.values()]
    digest = hashlib.sha256()
    try:
        for part in Contents().of([code, plan.scenario.sims, jobs, rehearsals]):
            digest.update(len(part).to_bytes(8, "little") + part)
    except Exception:  # A plug-in may hold anything, such as an open connection.
        return never_again
    return digest.hexdigest()[:20]
