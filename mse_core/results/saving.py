"""Storing results that were made in memory, as a run would have stored them."""

import tempfile
from pathlib import Path

import xarray as xr
from xarray.backends import NetCDF4DataStore

from mse_core.errors import InputError
from mse_core.files import exists, written_whole
from mse_core.netcdf import open_netcdf
from mse_core.results.output_folder import RESULTS_FILE, TABLES, UNFINISHED, claimed, publish
from mse_core.results.records import Records


def save_results(results: Records, path: Path) -> Path:
    """Write one netCDF file, or a run's folder, and return the netCDF file."""
    if path.name == RESULTS_FILE and exists(path):
        path = path.parent  # Or the earlier run's tables would stay beside the new file.
    elif path.suffix == ".nc":
        _write_tree(results.tree, path)
        return path
    with claimed(path):
        if exists(path / UNFINISHED):
            raise InputError(f"{path}: it holds an unfinished run. Finish that, or name another.")
        with tempfile.TemporaryDirectory(dir=path, prefix=".partial-") as folder:
            finished = Path(folder) / RESULTS_FILE
            _write_tree(results.tree, finished)
            publish(finished, path, {name: getattr(results, name) for name in TABLES})
    return path / RESULTS_FILE


def _write_tree(tree: xr.DataTree, path: Path) -> None:
    with written_whole(path) as partial:
        try:
            with open_netcdf(partial, "w") as file:
                file.setncatts({str(name): value for name, value in tree.attrs.items()})
                for name, node in tree.children.items():
                    store = NetCDF4DataStore(file.createGroup(name))  # type: ignore[no-untyped-call]
                    node.to_dataset().compute().drop_encoding().dump_to_store(store)
        except RuntimeError as error:  # netCDF's report of a full disk.
            raise OSError(str(error)) from error
