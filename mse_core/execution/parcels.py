"""Tasks packed for another process, and run there."""

import functools
import io
import pickle
import sys
import threading
import uuid
from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

import attrs
import cloudpickle

from mse_core.engine.batch import Bench, Outcome
from mse_core.errors import MseError, PluginError, describe_exception
from mse_core.execution.code_identity import code_identity, modules_used, travels_with_the_job
from mse_core.execution.data_files import SEND_IT, DataFiles, require_same
from mse_core.execution.tasks import Task, memory_explained

_CACHED_FUNCTION = type(functools.cache(len))
# Each thread of a worker has a bench, for the sender that it last served.
_worker = threading.local()


@attrs.frozen
class Code:
    """The installed code that a worker must share with the sender."""

    modules: Sequence[str]
    versions: Mapping[str, str | None]

    @classmethod
    def of(cls, used: Iterable[str]) -> "Code":
        modules = [name for name in used if not travels_with_the_job(name)]
        return cls(modules, code_identity(modules))

    def require_here(self) -> None:
        for name, found in code_identity(self.modules).items():
            if found != self.versions[name]:
                problem = "lacks" if found is None else "has another version of"
                raise PluginError(
                    f"a worker {problem} {name}. Install the same on every machine, and start "
                    "Python again if it has been edited."
                )


@attrs.frozen
class Parcel:
    """A packed task. Its cells' keys mean something only beside those of the same `sender`."""

    task: bytes = attrs.field(repr=False)
    code: Code
    sender: str
    data_files: DataFiles


@attrs.frozen
class Packer:
    """Packs the tasks of one executor."""

    data_files: DataFiles = attrs.field(factory=dict)
    sender: str = attrs.field(factory=lambda: uuid.uuid4().hex)

    def pack(self, task: Task) -> Parcel:
        used = modules_used(task.cells)
        try:
            return Parcel(packed(task, used), Code.of(used), self.sender, self.data_files)
        except MemoryError:
            raise
        except Exception as error:
            raise PluginError(
                f"a plug-in cannot be sent to workers: {describe_exception(error)}. "
                "`mse check KIND` shows which."
            ) from error


def run_parcel(parcel: Parcel) -> list[Outcome]:
    """Run one task in a worker."""
    parcel.code.require_here()
    with memory_explained():
        try:
            task: Task = unpacked(parcel.task)
        except Exception as error:
            problem = describe_exception(error)
            if isinstance(error, ModuleNotFoundError):
                problem = f"it lacks the module '{error.name}'. Install that on every machine."
            raise PluginError(f"a worker cannot load a plug-in: {problem}") from error
        if getattr(_worker, "sender", None) != parcel.sender:
            require_same(parcel.data_files)
            _worker.sender, _worker.bench = parcel.sender, Bench()
        try:
            return [_worker.bench.run(cell, task.sims) for cell in task.cells]
        except MseError as error:
            for path in map(Path, parcel.data_files):
                if path.name in str(error) and not path.is_file():
                    problem = f"a worker lacks {path}, which a plug-in reads."
                    raise PluginError(f"{problem} {SEND_IT}") from error
            raise


def packed(value: object, modules: Iterable[str]) -> bytes:
    """Return a value as bytes, with the code of any of `modules` that a worker cannot import."""
    for name in filter(travels_with_the_job, modules):
        cloudpickle.register_pickle_by_value(sys.modules[name])
    stream = io.BytesIO()
    _Pickler(stream).dump(value)
    return stream.getvalue()


def unpacked(contents: bytes) -> Any:
    """Undo `packed` as a worker would, which has none of the sender's local files."""
    return _Unpickler(io.BytesIO(contents)).load()


class _Pickler(cloudpickle.Pickler):  # type: ignore[misc]
    def reducer_override(self, value: Any) -> Any:
        # A cached function would be sent as its name alone.
        if isinstance(value, _CACHED_FUNCTION) and travels_with_the_job(value.__module__):
            return _cached, (value.__wrapped__, value.cache_parameters())
        return super().reducer_override(value)


class _Unpickler(pickle.Unpickler):
    def find_class(self, module: str, name: str) -> Any:
        if travels_with_the_job(module):
            raise PluginError(f"'{name}' cannot be copied. Make it a plain function or class.")
        return super().find_class(module, name)


def _cached(function: Callable[..., Any], settings: Mapping[str, Any]) -> Any:
    return functools.lru_cache(**settings)(function)
