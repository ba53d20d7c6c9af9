"""Opening a stock file of any model."""

from pathlib import Path
from typing import TYPE_CHECKING

from mse_core import InputError, open_netcdf

if TYPE_CHECKING:
    import xarray as xr

_COMMANDS = {"age-structured": "import", "surplus-production": "fit"}


def stamp(kind: str, version: int) -> dict[str, str | int]:
    """Return the attributes that mark a file as a stock for the model `kind`."""
    return {"format": f"mse {kind} stock", "format_version": version}


def load_stock_file(path: str | Path, kind: str, version: int) -> "xr.Dataset":
    """Return a file's contents, if it is a stock for the model `kind` in this version."""
    import xarray as xr

    cure = f"Write one with `mse stock {_COMMANDS[kind]}`."
    try:
        store = xr.backends.NetCDF4DataStore(open_netcdf(path))  # type: ignore[no-untyped-call]
        dataset = xr.load_dataset(store)
    except FileNotFoundError:
        raise InputError(f"{path}: no such file.") from None
    except (OSError, ValueError, RuntimeError, AttributeError):
        raise InputError(f"{path}: is not a stock file. {cure}") from None
    kinds = {stamp(name, version)["format"]: name for name in _COMMANDS}
    if (found := kinds.get(str(dataset.attrs.get("format")))) is None:
        raise InputError(f"{path}: is not a stock file. {cure}")
    if found != kind:
        raise InputError(f'{path}: is a stock for another model. Set kind = "{found}".')
    if (written := str(dataset.attrs.get("format_version"))) != str(version):
        raise InputError(f"{path}: has the format version {written}. Upgrade fisheries-mse.")
    return dataset
