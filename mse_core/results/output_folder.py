"""A run's folder: one run at a time, and earlier results stay until the new ones are whole."""

import errno
import os
import shutil
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

from filelock import FileLock, Timeout

from mse_core.errors import InputError
from mse_core.execution.interrupts import uninterrupted
from mse_core.files import rename, set_aside
from mse_core.results.stored_file import let_go_of
from mse_core.tables import write_table

if TYPE_CHECKING:
    import pandas as pd

RESULTS_FILE = "results.nc"
REPORT_FILE = "report.html"
UNFINISHED = ".unfinished"
TABLES = (
    "performance",
    "reference_set",
    "differences",
    "objectives",
    "effects",
    "tuning",
    "regret",
)


@contextmanager
def claimed(out: Path) -> Iterator[None]:
    """Hold the folder for one run. The system frees the lock even if the process is killed."""
    lock = FileLock(out / ".lock")
    try:
        out.mkdir(parents=True, exist_ok=True)
        lock.acquire(timeout=0)
    except Timeout:
        raise InputError(
            f"{out}: another run is using this folder. Wait, or use another."
        ) from None
    except OSError as error:
        raise InputError(f"{out}: cannot be used as a folder: {error.strerror}.") from error
    try:
        yield
    finally:
        lock.release()


def publish(finished: Path, out: Path, tables: Mapping[str, "pd.DataFrame"]) -> None:
    """Move finished results and their `TABLES` into place, and remove what they outdate."""
    written = {}
    for name, table in tables.items():
        if len(table) or name == "performance":
            written[f"{name}.csv"] = finished.with_name(f"{name}.csv")
            write_table(written[f"{name}.csv"], {str(c): table[c].to_numpy() for c in table})
    # Beside no earlier results, a file of the same name that is not written again is the user's.
    ours = [REPORT_FILE, *(f"{name}.csv" for name in TABLES)]
    outdated = [out / name for name in (ours if (out / RESULTS_FILE).is_file() else written)]
    with uninterrupted():
        cure = "Close any program that has it open, and run the same command again."
        try:
            with set_aside([path for path in outdated if path.is_file()], finished.parent):
                _replace_results(finished, out / RESULTS_FILE)
            cure = f"{RESULTS_FILE} is whole, and the missing tables are in {finished.parent}."
            for name, path in written.items():
                rename(path, out / name)
        except OSError as error:
            names = [Path(name) for name in (error.filename, error.filename2) if name]
            raise InputError(
                f"{next((name for name in names if name.parent == out), out)}: cannot be replaced: "
                f"{error.strerror}. {cure}"
            ) from error
        shutil.rmtree(out / UNFINISHED, ignore_errors=True)


def _replace_results(finished: Path, results: Path) -> None:
    if results.is_file() and not os.access(results, os.W_OK):
        # Results that the user has made read-only are to be kept.
        raise PermissionError(errno.EACCES, "It is read-only", str(results))
    try:
        finished.replace(results)
    except PermissionError:
        # On Windows, a notebook's own earlier results are in the way.
        let_go_of(results)
        rename(finished, results)
