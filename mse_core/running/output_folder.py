"""A run's folder: one run at a time, and earlier results stay until the new ones are whole."""

import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from filelock import FileLock, Timeout

from mse_core.errors import InputError
from mse_core.results.reading import RESULTS_FILE, open_results
from mse_core.tables import write_table

REPORT_FILE = "report.html"
TABLES = ("performance", "reference_set", "differences", "tuning", "regret")
UNFINISHED = ".unfinished"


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


def working_folder(out: Path, fingerprint: str) -> Path:
    """Return where this study's batches go, and discard those of any other study."""
    folder = out / UNFINISHED / fingerprint
    for other in folder.parent.glob("*"):
        if other != folder:
            shutil.rmtree(other, ignore_errors=True)
    return folder


def publish(finished: Path, out: Path) -> None:
    """Move finished results and their tables into place, and remove what they outdate."""
    staged = {RESULTS_FILE: finished}
    with open_results(finished) as results:
        for name in TABLES:
            table = getattr(results, name)
            if len(table) or name == "performance":
                staged[f"{name}.csv"] = finished.with_name(f"{name}.csv")
                write_table(staged[f"{name}.csv"], {c: table[c].to_numpy() for c in table})
    outdated = [REPORT_FILE, *(f"{name}.csv" for name in TABLES)]
    earlier = [name for name in [RESULTS_FILE, *outdated] if (out / name).is_file()]
    try:
        # Windows will not replace a file that a spreadsheet has open: find that out first.
        for name in earlier:
            (out / name).open("ab").close()
        if RESULTS_FILE in earlier:
            for name in outdated:
                (out / name).unlink(missing_ok=True)
        for name, path in staged.items():
            path.replace(out / name)
    except OSError as error:
        raise InputError(
            f"{error.filename2 or error.filename}: cannot be replaced: {error.strerror}. "
            "Close any program that has it open, and run the same command again."
        ) from error
    shutil.rmtree(out / UNFINISHED, ignore_errors=True)
