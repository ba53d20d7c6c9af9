"""A digest of all that decides a study's numbers. Batches are reused only if it is the same."""

import hashlib
import uuid
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import attrs
import cloudpickle
import numpy as np

from mse_core.engine.plan import Plan
from mse_core.running.code_identity import code_identity, modules_used


def fingerprint(plan: Plan) -> str:
    """Digest the jobs with the data they hold, their code, and the rehearsal's numbers.

    The rehearsal catches what the rest cannot see, such as a helper module that a rule imports.
    """
    code = code_identity(modules_used(plan))
    if None in code.values():
        # Code typed into a notebook has no file, so there is no telling whether it has changed.
        return uuid.uuid4().hex[:20]
    jobs = [trial.job for trial in plan.trials.values()]
    rehearsals = [run.values for trial in plan.trials.values() for run in trial.rehearsal.values()]
    digest = hashlib.sha256()
    for part in _contents([code, plan.scenario.sims, jobs, rehearsals]):
        digest.update(len(part).to_bytes(8, "little") + part)
    return digest.hexdigest()[:20]


def _contents(value: Any) -> Iterator[bytes]:
    yield type(value).__qualname__.encode()
    if attrs.has(type(value)):
        fields = attrs.fields(type(value))
        yield from _contents([getattr(value, field.name, None) for field in fields])
    elif isinstance(value, Mapping):
        yield from _contents(list(value.items()))
    elif isinstance(value, list | tuple):
        yield str(len(value)).encode()
        for item in value:
            yield from _contents(item)
    elif isinstance(value, np.ndarray) and value.dtype != object:
        yield f"{value.dtype}{value.shape}".encode() + value.tobytes()
    elif isinstance(value, Path):
        yield value.read_bytes() if value.is_file() else bytes(value)
    elif value is None or isinstance(value, str | int | float):
        yield repr(value).encode()
    else:
        yield cloudpickle.dumps(value)
