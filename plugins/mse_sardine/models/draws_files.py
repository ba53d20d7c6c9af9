"""Draws as netCDF, an xarray Dataset or a table."""

import os
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from mse_core import Array, InputError, open_netcdf, write_netcdf
from mse_core.tables import TableFormat
from mse_sardine.models.draws import Draws, check_format
from mse_sardine.models.draws_tables import notes_of, read_draws_table, write_draws_table
from mse_sardine.models.quantities import QUANTITIES, ages_of

if TYPE_CHECKING:
    import xarray as xr

BUNDLED = Path(__file__).with_name("estimates.nc")
NETCDF_SUFFIXES = (".nc", ".nc4", ".cdf")
TONNES_IN = {"t": 1.0, "tonnes": 1.0, "kt": 1e3, "kg": 1e-3}


@cache
def bundled_draws() -> Draws:
    """Return the estimates that the sardine models use by default."""
    # Our own file needs no rearranging, and importing xarray would double a short command.
    with open_netcdf(BUNDLED) as file:
        file.set_auto_mask(False)
        years = file["year"][:]
        return Draws(
            {name: file[name][:] for name in QUANTITIES if name in file.variables},
            range(years[0], years[-1] + 1),
            source=file.source,
            fitted_with=file.fitted_with,
        )


def read_draws(
    source: "str | os.PathLike[str] | xr.Dataset", *, reading: TableFormat | None = None
) -> Draws:
    """Read draws from a netCDF file, a table with a row for each draw, or an xarray Dataset.

    `reading` applies only to a table.
    """
    if not isinstance(source, str | os.PathLike):
        return _from_dataset(source)
    path = Path(source)
    if path.suffix.lower() not in NETCDF_SUFFIXES:
        return read_draws_table(path, reading or TableFormat())
    import xarray as xr

    if not path.is_file():
        raise InputError(f"{path}: no such file.")
    try:
        store = xr.backends.NetCDF4DataStore(open_netcdf(path))  # type: ignore[no-untyped-call]
        dataset = xr.load_dataset(store)
    except (OSError, ValueError, RuntimeError):
        raise InputError(f"{path}: cannot be read as netCDF. Name a table .csv or .xlsx.") from None
    try:
        return _from_dataset(dataset)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def check_draws_path(path: Path) -> None:
    """Refuse a name that `write_draws` cannot write."""
    if path.suffix.lower() not in (*NETCDF_SUFFIXES, ".csv") or path.is_dir():
        raise InputError(f"{path}: draws are written to a file that ends in .nc or .csv.")


def write_draws(draws: Draws, path: str | os.PathLike[str]) -> None:
    """Write draws whole, as netCDF or CSV according to the file's name."""
    path = Path(path)
    check_draws_path(path)
    if path.suffix.lower() == ".csv":
        write_draws_table(draws, path)
        return
    import xarray as xr

    dataset = xr.Dataset(attrs=notes_of(draws))
    for name, values in draws.values.items():
        quantity, dimensions = QUANTITIES[name], _dimensions(name)
        about = {"units": quantity.unit, "long_name": quantity.description}
        dataset[name] = (dimensions, values, about)
        if quantity.axis:
            dataset.coords[dimensions[1]] = list(draws.labels(name))
            dataset[name].encoding = {"zlib": True, "complevel": 9, "shuffle": True}
    write_netcdf(dataset, path)


def _dimensions(name: str) -> tuple[str, ...]:
    axis = QUANTITIES[name].axis
    if axis == "age" and name.startswith("anchovy"):
        return ("draw", "anchovy_age")
    return ("draw", axis) if axis else ("draw",)


def _from_dataset(dataset: "xr.Dataset") -> Draws:
    check_format(dataset.attrs.get("draws_format"))
    if "draw" not in dataset.dims or "year" not in dataset.indexes:
        raise InputError("the draws need a dimension `draw` and a coordinate `year`.")
    dataset = dataset.sortby("year")
    years = dataset["year"].to_numpy()
    if years.dtype.kind not in "iuf" or not len(years) or not (np.diff(years) == 1).all():
        raise InputError("`year` must hold each year of the history once, as a number.")
    return Draws(
        {name: _values(dataset, name) for name in QUANTITIES if name in dataset},
        range(int(years[0]), int(years[-1]) + 1),
        source=str(dataset.attrs.get("source", "")),
        fitted_with=dataset.attrs.get("fitted_with", {}),
    )


def _values(dataset: "xr.Dataset", name: str) -> Array:
    """Return a variable with the draw first. Chains are joined, and a constant is repeated."""
    variable, (_, *axes) = dataset[name], _dimensions(name)
    samples = [dimension for dimension in ("chain", "draw") if dimension in dataset.dims]
    if set(variable.dims) - set(samples) != set(axes) or variable.dtype.kind not in "iuf":
        raise InputError(
            f"{name} must be numbers with the dimensions ({', '.join(_dimensions(name))}), not "
            f"{variable.dtype} with ({', '.join(map(str, variable.dims))})."
        )
    if QUANTITIES[name].axis == "age" and axes[0] in variable.coords:
        variable, ages = variable.sortby(axes[0]), ages_of(name)
        if variable[axes[0]].to_numpy().tolist() != list(ages):
            raise InputError(f"{name} must have the ages {ages[0]} to {ages[-1]}, and no others.")
    absent = {each: dataset.sizes[each] for each in samples if each not in variable.dims}
    values: Array = variable.expand_dims(absent).transpose(*samples, *axes).to_numpy().astype(float)
    values = values.reshape(np.prod(values.shape[: len(samples)]), *values.shape[len(samples) :])
    if QUANTITIES[name].unit != "t":
        return values
    unit = str(variable.attrs.get("units", "t"))
    if unit not in TONNES_IN:
        raise InputError(f"the units of {name} must be t, kt or kg, not '{unit}'.")
    return values * TONNES_IN[unit]
