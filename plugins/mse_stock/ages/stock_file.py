"""The stock file: a `Stock` as netCDF. docs/reference/stock-file.md describes it."""

import json
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any, get_args, get_origin

import attrs
import numpy as np
from numpy.typing import NDArray

from mse_core import InputError, open_netcdf, written_whole
from mse_stock.ages.stock import Stock
from mse_stock.stored import load_stock_file, stamp

_KIND, _VERSION = "age-structured", 1


def write_stock(stock: Stock, path: str | Path) -> None:
    """Write a stock file, whole or not at all."""
    fields = attrs.fields_dict(Stock)
    ages = range(stock.first_age, stock.first_age + len(stock.numbers))
    # Without xarray, which takes as long to load as a large report does to read.
    with _new_file(path) as file:

        def add(name: str, axes: Sequence[str], values: NDArray[Any], **about: str) -> None:
            for axis, size in zip(axes, values.shape, strict=True):
                if axis not in file.dimensions:
                    file.createDimension(axis, size)
            variable = file.createVariable(name, values.dtype, tuple(axes))
            variable[...] = values
            variable.setncatts(about)

        file.setncatts(stamp(_KIND, _VERSION))
        for name, field in fields.items():
            if not field.metadata:
                value = getattr(stock, name)
                file.setncattr(
                    name, json.dumps(value) if isinstance(value, tuple | bool) else value
                )
        add("age", ["age"], np.array(ages))
        add("year", ["year"], np.array(stock.past_years))
        for name, values in stock.arrays().items():
            about = fields[name].metadata
            unit = about["unit"].replace("spawning", stock.spawning_unit)
            if (values == values[..., :1]).all():
                values = values[..., 0]
            add(name, about["axes"][: values.ndim], values, units=unit, long_name=about["meaning"])


@contextmanager
def _new_file(path: str | Path) -> Iterator[Any]:
    with written_whole(path) as partial:
        try:
            with open_netcdf(partial, "w") as file:
                yield file
        except RuntimeError as error:  # netCDF's report of a full disk.
            raise OSError(str(error)) from error


def read_stock(path: str | Path) -> Stock:
    """Read a file written by `mse stock import`."""
    dataset = load_stock_file(path, _KIND, _VERSION)
    values: dict[str, Any] = {}
    for name, field in attrs.fields_dict(Stock).items():
        try:
            if not field.metadata:
                values[name] = _setting(dataset.attrs[name], field.type)
            elif name in dataset or field.default is attrs.NOTHING:
                array = dataset[name]
                array = array if "draw" in array.dims else array.expand_dims("draw")
                values[name] = np.array(array.transpose(*field.metadata["axes"]), float)
        except (KeyError, ValueError, TypeError):
            raise InputError(f"{path}: its {name} is missing or has the wrong form.") from None
    try:
        return Stock(**values)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def _setting(stored: Any, kind: Any) -> object:
    if kind is bool:
        return {"true": True, "false": False}[stored]
    if get_origin(kind) is tuple:
        return tuple(map(str, json.loads(stored)))
    if choices := get_args(kind):
        return choices[choices.index(stored)]
    return kind(stored)
