"""Streaming a run's batches into an unfinished netCDF file, so that the run can resume.

The file's arrays are all laid out at the start, so a batch changes only its own bytes and a kill
cannot damage the rest. A batch counts as done once the journal names it, and that is written only
after its numbers have reached the disk.
"""

import os
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

import netCDF4
import xarray as xr
from numpy.typing import NDArray

from mse_core.engine.cells import Cell
from mse_core.engine.plan import Plan
from mse_core.errors import InputError
from mse_core.execution.cell_files import writing_to
from mse_core.execution.interrupts import uninterrupted
from mse_core.execution.tasks import Finished
from mse_core.netcdf import open_netcdf
from mse_core.results.output_folder import TABLES, publish
from mse_core.results.reading import Results, open_results
from mse_core.results.schema import group_name
from mse_core.running.layout import lay_out
from mse_core.running.store import Key, Store
from mse_core.running.value_file import ValueFile

_SPARE_BYTES = 100_000
_HDF5_SIGNATURE = b"\x89HDF"
# On a full disk a file cannot be closed either, and stays locked against other processes.
_left_open: list[netCDF4.Dataset] = []


class DiskStore(Store):
    """Takes up a study's unfinished work in its working `folder`, or begins it."""

    commit_seconds = 5.0

    def __init__(self, plan: Plan, keep: int, out: Path, folder: Path) -> None:
        super().__init__(plan, keep)
        self._out, self._file, self._journal = out, folder / "unfinished.nc", folder / "journal"
        self._value_file = ValueFile(folder / "values", self.examples, plan.scenario.sims)
        self._uncommitted: list[str] = []
        _close_left_open()
        with writing_to(out), uninterrupted():
            layout = plan.identify(
                keep, list(self.examples), list(self.cells), plan.scenario.factors
            )
            if not self._is_whole(layout):
                self._begin(layout)
            self._done = set(self._journal.read_text(encoding="latin-1").splitlines())
            self._root = self._open()
            self._stream = self._value_file.path.open("rb+")

    def is_done(self, cell: Cell, sims: range) -> bool:
        return _entry(cell, sims) in self._done

    def save(self, finished: Finished) -> None:
        with writing_to(self._out):
            super().save(finished)
        self._uncommitted.append(_entry(finished.cell, finished.sims))

    def commit(self) -> None:
        with writing_to(self._out):
            self._stream.flush()
            os.fsync(self._stream.fileno())
            if self.keep:
                self._root.sync()
                _flush(self._file)
            with self._journal.open("a", encoding="latin-1") as journal:
                journal.writelines(f"\n{entry}" for entry in self._uncommitted)
        self._uncommitted.clear()

    def close(self) -> None:
        with suppress(OSError):
            self._stream.close()
        _left_open.append(self._root)
        _close_left_open()

    def finish(self, attributes: Mapping[str, Any]) -> Results:
        with writing_to(self._out), uninterrupted():
            self._stream.close()
            self._root.close()
            # A full disk must show before the file is touched. HDF5 trims what it does not use.
            with self._file.open("ab") as file:
                file.write(bytes(_SPARE_BYTES + 2 * len(repr(attributes))))
            _flush(self._file)
            self._root = self._open()
            self._root.setncatts(attributes)
            self._root.close()
            _flush(self._file)
        summary = Results(xr.DataTree(xr.Dataset(attrs=attributes)))
        publish(self._file, self._out, {name: getattr(summary, name) for name in TABLES})
        return open_results(self._out)

    def _is_whole(self, layout: str) -> bool:
        """Only what cannot pass counts as damage: a file that is missing, short or no netCDF."""
        try:
            header = self._journal.read_text(encoding="latin-1").partition("\n")[0]
            recorded, _, size = header.partition(" ")
            with self._file.open("rb") as file:
                return (
                    recorded == layout
                    and size.isdecimal()
                    and file.read(len(_HDF5_SIGNATURE)) == _HDF5_SIGNATURE
                    and self._file.stat().st_size >= int(size)
                    and self._value_file.path.stat().st_size == self._value_file.size
                )
        except FileNotFoundError:
            return False
        except PermissionError as error:
            raise self._in_use(error) from error

    def _begin(self, layout: str) -> None:
        self._file.parent.mkdir(parents=True, exist_ok=True)
        for path in (self._journal, self._file):
            path.unlink(missing_ok=True)
        lay_out(self._file, self.plan, self.keep)
        _flush(self._file)
        with self._value_file.path.open("wb") as file:
            file.truncate(self._value_file.size)
        self._journal.write_text(f"{layout} {self._file.stat().st_size}", encoding="latin-1")

    def _open(self) -> netCDF4.Dataset:
        try:
            root = open_netcdf(self._file, "a")
        except OSError as error:
            raise self._in_use(error) from error
        root.set_auto_maskandscale(False)
        return root

    def _in_use(self, error: OSError) -> InputError:
        return InputError(
            f"{self._file}: cannot be opened ({error.strerror}). Another program, such as a "
            "notebook, may have it open or locked, or the computer may be short of memory. Close "
            "other programs: the same command then carries on from the finished batches. Only if "
            "that never helps, delete this file to begin again."
        )

    def _variable(self, trial: str, name: str) -> Any:
        return self._root.groups[group_name(trial)].variables[name]

    def _put_values(self, key: Key, sims: range, values: NDArray[Any]) -> None:
        self._value_file.write(self._stream, key, sims, values)

    def _values(self, key: Key) -> NDArray[Any]:
        return self._value_file.read(key)


def _entry(cell: Cell, sims: range) -> str:
    """The key comes last, so that a line which a kill cut short matches nothing."""
    return f"{sims.start} {sims.stop} {cell.key}"


def _close_left_open() -> None:
    for root in list(_left_open):
        with suppress(RuntimeError):
            if root.isopen():
                root.close()
            _left_open.remove(root)


def _flush(path: Path) -> None:
    with path.open("rb+") as file:
        os.fsync(file.fileno())
