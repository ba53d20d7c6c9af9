"""netCDF files in any folder.

On Windows the netCDF4 library fails on a path with an accent, as a user's home folder may have
(netcdf4-python issues 941 and 1482). It is therefore never shown one.
"""

import mmap
import os
import threading
from contextlib import chdir
from pathlib import Path
from typing import TYPE_CHECKING, Literal

from mse_core.files import written_whole

if TYPE_CHECKING:
    import netCDF4
    import xarray as xr

_changing_folder = threading.Lock()


def open_netcdf(
    path: str | os.PathLike[str], mode: Literal["r", "a", "w"] = "r"
) -> "netCDF4.Dataset":
    """Open a file as `netCDF4.Dataset` does, whatever letters its path has.

    For an xarray Dataset, use `xr.load_dataset(xr.backends.NetCDF4DataStore(open_netcdf(path)))`.
    To write a file whose own name may have an accent, use `write_netcdf`.
    """
    import netCDF4

    with _changing_folder:
        file = Path(path).absolute()
        if str(file).isascii():
            return netCDF4.Dataset(file, mode)
        if mode == "r" and not file.name.isascii():
            with file.open("rb") as stream:
                contents = mmap.mmap(stream.fileno(), 0, access=mmap.ACCESS_READ)
            return netCDF4.Dataset("contents.nc", memory=memoryview(contents))
        with chdir(file.parent):
            return netCDF4.Dataset(file.name, mode)


def write_netcdf(dataset: "xr.Dataset", path: str | os.PathLike[str]) -> None:
    """Write an xarray Dataset, whole or not at all, whatever letters the path has."""
    from xarray.backends import NetCDF4DataStore

    with written_whole(path) as partial:
        try:
            with open_netcdf(partial, "w") as file:
                dataset.dump_to_store(NetCDF4DataStore(file))  # type: ignore[no-untyped-call]
        except RuntimeError as error:  # netCDF's report of a full disk.
            raise OSError(str(error)) from error
