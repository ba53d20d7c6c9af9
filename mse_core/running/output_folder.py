"""A run's folder: one run at a time, and earlier results stay until the new ones are whole."""

import shutil
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from filelock import FileLock, Timeout

from mse_core.errors import InputError
from mse_core.results.reading import RESULTS_FILE, UNFINISHED, open_results
from mse_core.results.stored_file import let_go_of
from mse_core.running.interrupts import uninterrupted
from mse_core.tables import write_table

REPORT_FILE = "report.html"
TABLES = ("performance", "reference_set", "differences", "tuning", "regret")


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
    tables = {}
    with open_results(finished) as results:
        for name in TABLES:
            table = getattr(results, name)
            if len(table) or name == "performance":
                tables[f"{name}.csv"] = finished.with_name(f"{name}.csv")
                write_table(tables[f"{name}.csv"], {c: table[c].to_numpy() for c in table})
    # Beside no earlier results, a file of the same name that is not written again is the user's.
    ours = [REPORT_FILE, *(f"{name}.csv" for name in TABLES)]
    outdated = [out / name for name in (ours if (out / RESULTS_FILE).is_file() else tables)]
    with uninterrupted():
        try:
            with _set_aside([path for path in outdated if path.is_file()], finished.parent):
                _replace_results(finished, out / RESULTS_FILE)
            for name, path in tables.items():
                path.replace(out / name)
        except OSError as error:
            names = [Path(name) for name in (error.filename, error.filename2) if name]
            raise InputError(
                f"{next((name for name in names if name.parent == out), out)}: cannot be replaced: "
                f"{error.strerror}. Close any program that has it open, and run the same command "
                "again."
            ) from error
        shutil.rmtree(out / UNFINISHED, ignore_errors=True)


@contextmanager
def _set_aside(files: Sequence[Path], folder: Path) -> Iterator[None]:
    """Move files away, and back if anything fails. Windows will not move one that is open."""
    moved = {}
    try:
        for file in files:
            moved[file] = file.replace(folder / f"earlier-{file.name}")
        yield
    except OSError:
        for file, aside in moved.items():
            aside.replace(file)
        raise


def _replace_results(finished: Path, results: Path) -> None:
    if results.is_file():
        # Results that the user has made read-only are to be kept.
        results.open("ab").close()
    try:
        finished.replace(results)
    except PermissionError:
        # On Windows, a notebook's own earlier results are in the way.
        let_go_of(results)
        finished.replace(results)
