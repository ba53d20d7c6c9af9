"""Streaming a run's batches into an unfinished netCDF file, so that the run can resume.

The file's arrays are all laid out at the start, so a batch changes only its own bytes and a kill
cannot damage the rest. A batch counts as done once its statistics file exists, and that is written
only after its trajectories have reached the disk.
"""

import os
import shutil
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import attrs
import netCDF4
import xarray as xr
from filelock import FileLock
from numpy.typing import NDArray

from mse_core.engine.batch import BatchResult
from mse_core.engine.plan import Plan
from mse_core.errors import InputError
from mse_core.execution.interrupts import uninterrupted
from mse_core.files import written_whole
from mse_core.results.output_folder import TABLES, publish, working_folder
from mse_core.results.reading import Results, open_results
from mse_core.results.schema import group_name, placed_arrays, trial_skeleton, trial_variables
from mse_core.running.fingerprint import fingerprint
from mse_core.running.value_files import ValueFiles

_SPARE_BYTES = 100_000
# On a full disk a file cannot be closed either, and stays locked against other processes.
_left_open: list[netCDF4.Dataset] = []


@attrs.frozen
class DiskStore:
    """The working folder of one study. Local workers get a copy, and save for themselves."""

    out: Path
    folder: Path
    batches: Sequence[range]
    values: Mapping[str, ValueFiles]

    @classmethod
    def prepare(cls, out: Path, plan: Plan, batches: Sequence[range]) -> "DiskStore":
        """Take up this study's unfinished work in the output folder, or begin it."""
        folder = working_folder(out, fingerprint(plan))
        values = {name: ValueFiles(trial.rehearsed_values) for name, trial in plan.trials.items()}
        store = cls(out, folder, batches, values)
        _close_left_open()
        with store._writing(), uninterrupted():
            if not store._can_resume():
                shutil.rmtree(folder, ignore_errors=True)
                store._lay_out(plan)
        return store

    @property
    def file(self) -> Path:
        return self.folder / "unfinished.nc"

    def is_done(self, trial: str, sims: range) -> bool:
        return self.values[trial].is_whole(self._values_file(trial, sims), len(sims))

    def save(self, batch: BatchResult) -> None:
        with self._writing():
            if batch.shared:
                self._save_trajectories(batch)
            file = self._values_file(batch.trial, batch.sims)
            self.values[batch.trial].write(file, batch.per_simulation)

    def per_simulation(self, statistic: str, trial: str, procedure: str) -> NDArray[Any]:
        files = {self._values_file(trial, sims): len(sims) for sims in self.batches}
        return self.values[trial].read(files, (procedure, statistic))

    def finish(self, attributes: Mapping[str, Any]) -> Results:
        """Write the root attributes, and publish the results."""
        # Under another name meanwhile, since a kill now could damage the file.
        finishing = self.folder / "finishing.nc"
        with self._writing(), uninterrupted():
            # A full disk must show before the file is touched. HDF5 trims what it does not use.
            with self.file.open("ab") as file:
                file.write(bytes(_SPARE_BYTES + 2 * len(repr(attributes))))
            _flush(self.file)
            self.file.replace(finishing)
            with _editing(finishing) as root:
                root.setncatts(attributes)
            _flush(finishing)
            finishing.replace(self.file)
        with open_results(self.file) as results:
            tables = {name: getattr(results, name) for name in TABLES}
        publish(self.file, self.out, tables)
        return open_results(self.out)

    def _values_file(self, trial: str, sims: range) -> Path:
        return self.folder / f"{list(self.values).index(trial)}-{sims.start}-{sims.stop}.values"

    def _can_resume(self) -> bool:
        try:
            netCDF4.Dataset(self.file, "r").close()
        except OSError:
            return False
        return True

    def _lay_out(self, plan: Plan) -> None:
        self.folder.mkdir(parents=True)
        sims = plan.scenario.sims
        with written_whole(self.file) as partial:
            groups = {
                group_name(name): xr.DataTree(
                    xr.Dataset(**trial_skeleton(trial, sims, plan.scenario.factors))
                )
                for name, trial in plan.trials.items()
            }
            # netCDF reports any failure to create a file as a lack of permission.
            partial.write_bytes(b"\0")
            # In full, since xarray alone would take a leading ~ for the home folder.
            xr.DataTree(children=groups).to_netcdf(partial.absolute(), engine="netcdf4")
            with _editing(partial) as root:
                for name, trial in plan.trials.items():
                    group = root.groups[group_name(name)]
                    for label, variable in trial_variables(trial, sims).items():
                        stored = group.createVariable(
                            label, variable.dtype, variable.dims, contiguous=True, fill_value=False
                        )
                        stored.setncatts(variable.attributes)
                        # Writing one element makes HDF5 reserve the whole array now.
                        stored[(-1,) * len(variable.dims)] = 0

    def _save_trajectories(self, batch: BatchResult) -> None:
        with FileLock(self.folder / "writing.lock"), _editing(self.file) as root:
            group = root.groups[group_name(batch.trial)]
            group.set_auto_maskandscale(False)
            for name, place, values in placed_arrays(batch, group.variables):
                group.variables[name][place] = values
        _flush(self.file)

    @contextmanager
    def _writing(self) -> Iterator[None]:
        try:
            yield
        except (OSError, RuntimeError) as error:
            raise InputError(
                f"{self.out}: cannot write the results ({error}). If the disk is "
                "full, free some space: the same command then carries on."
            ) from error


@contextmanager
def _editing(path: Path) -> Iterator[netCDF4.Dataset]:
    root = netCDF4.Dataset(path, "a")
    try:
        with root:
            yield root
    finally:
        if root.isopen():
            _left_open.append(root)


def _close_left_open() -> None:
    for root in list(_left_open):
        with suppress(RuntimeError):
            root.close()
            _left_open.remove(root)


def _flush(path: Path) -> None:
    with path.open("rb+") as file:
        os.fsync(file.fileno())
