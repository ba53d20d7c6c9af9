"""Reading a results file lazily, and never its successor in its place."""

from pathlib import Path
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np
import xarray as xr
from xarray.backends import CachingFileManager, NetCDF4DataStore

from mse_core.errors import InputError
from mse_core.netcdf import open_netcdf

_OPENED: "WeakKeyDictionary[CachingFileManager[Any], Path]" = WeakKeyDictionary()


class _Store(NetCDF4DataStore):
    """xarray's own decoding of text imports all of Dask, where installed, which is slow."""

    def get_variables(self) -> Any:
        variables = dict(super().get_variables())  # type: ignore[no-untyped-call]
        for name, variable in variables.items():
            if variable.encoding.get("dtype") is str:
                text = np.asarray(self.ds.variables[name][...]).astype(str)
                variables[name] = xr.Variable(variable.dims, text, variable.attrs, fastpath=True)
        return variables


def open_tree(file: Path) -> xr.DataTree:
    """Open a file as `xarray.open_datatree` does.

    xarray opens a closed file again by name when an array is used. After another run into the
    folder, that would put the new run's arrays under the old run's labels and tables.
    """
    path = file.resolve()
    manager = CachingFileManager(_open_unchanged, path, stamp_of(path), mode="r")
    try:
        with manager.acquire_context() as root:
            stores = {
                name: _Store(manager, group=f"/{name}", mode="r")  # type: ignore[no-untyped-call]
                for name in ("", *root.groups)
            }
            groups = {
                f"/{name}": xr.open_dataset(
                    store, concat_characters=False, decode_timedelta=False, cache=False
                )
                for name, store in stores.items()
            }
        tree = xr.DataTree.from_dict(groups)
    except BaseException:
        manager.close()
        raise
    tree.set_close(manager.close)
    _OPENED[manager] = path
    return tree


def let_go_of(file: Path) -> None:
    """Close the file wherever this process has it open as results."""
    for manager, path in list(_OPENED.items()):
        if path == file.resolve():
            manager.close()


def _open_unchanged(path: Path, stamp: tuple[int, int] | None, mode: str) -> Any:
    if stamp_of(path) != stamp:
        raise InputError(
            f"{path}: it has been replaced or removed since these results were opened. "
            "Open it again with open_results."
        )
    return open_netcdf(path)


def stamp_of(path: Path) -> tuple[int, int] | None:
    """Return what tells a file from its successor."""
    try:
        status = path.stat()
    except OSError:
        return None
    return status.st_size, status.st_mtime_ns
