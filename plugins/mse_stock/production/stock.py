"""A stock without ages: its draws and its past, in memory and as a file.

docs/reference/production-file.md describes the file.
"""

import json
from pathlib import Path
from typing import Literal

import attrs
import numpy as np

from mse_core import Array, InputError, write_netcdf
from mse_rules import ProductionCurve
from mse_stock.stored import load_stock_file, stamp

KIND = "surplus-production"
VERSION = 1

_BY_DRAW = {
    "r": ("1/year", "Growth rate of a very small stock"),
    "k": ("t", "Unfished biomass"),
    "q": ("index/t", "Median index over biomass"),
}
_YEARS_OF_DECLINE, _STEADY_YEARS = 35, 5


@attrs.frozen(eq=False, kw_only=True)
class ProductionStock:
    """Parameters, each (draw,), and the catch, (year,), with each draw's past biomass."""

    curve: ProductionCurve
    r: Array
    k: Array
    biomass: Array
    """At the start of each past year and now, (year + 1, draw)."""
    q: Array
    catch: Array
    first_year: int
    """The year after the last catch, which is that of the first simulated TAC."""
    index_cv: float
    index_timing: Literal["start", "end"] = "start"
    caveats: tuple[str, ...] = ()

    @property
    def past_years(self) -> range:
        return range(self.first_year - len(self.catch), self.first_year)


def made_up_stock(
    curve: ProductionCurve, r: float, k: float, depletion: float, first_year: int, index_cv: float
) -> ProductionStock:
    """Return a stock that fell steadily from K to `depletion`, and was then held there."""
    fall = np.linspace(1, depletion, _YEARS_OF_DECLINE + 1)
    course = np.concatenate([fall, np.full(_STEADY_YEARS, depletion)])
    catch = k * (course[:-1] * (1 + r * curve.room(course[:-1])) - course[1:])
    return ProductionStock(
        curve=curve,
        r=np.array([r]),
        k=np.array([k]),
        biomass=k * course[:, np.newaxis],
        q=np.ones(1),
        catch=catch,
        first_year=first_year,
        index_cv=index_cv,
        caveats=("The stock is made up: its parameters and its past are assumed, and exact.",),
    )


def write_production_stock(stock: ProductionStock, path: Path) -> None:
    """Write a stock file, whole or not at all."""
    import xarray as xr

    dataset = xr.Dataset(coords={"year": stock.past_years}, attrs=stamp(KIND, VERSION))
    for name, (unit, meaning) in _BY_DRAW.items():
        dataset[name] = ("draw", getattr(stock, name), {"units": unit, "long_name": meaning})
    dataset["catch"] = ("year", stock.catch, {"units": "t", "long_name": "Catch"})
    about = {"units": "t", "long_name": "Biomass at the start of each year, and after the last"}
    dataset["biomass"] = (("start", "draw"), stock.biomass, about)
    dataset.attrs |= {
        "shape": stock.curve.shape,
        "index_cv": stock.index_cv,
        "index_timing": stock.index_timing,
        "caveats": json.dumps(stock.caveats),
    }
    write_netcdf(dataset, path)


def read_production_stock(path: Path) -> ProductionStock:
    """Read a file written by `mse stock fit`."""
    dataset = load_stock_file(path, KIND, VERSION)
    try:
        about = dataset.attrs
        r, k, q = (np.array(dataset[n].transpose("draw"), float) for n in _BY_DRAW)
        stock = ProductionStock(
            curve=ProductionCurve(about["shape"]),
            r=r,
            k=k,
            biomass=np.array(dataset["biomass"].transpose("start", "draw"), float, order="C"),
            q=q,
            catch=np.array(dataset["catch"].transpose("year"), float),
            first_year=int(dataset["year"][-1]) + 1,
            index_cv=float(about["index_cv"]),
            index_timing=about["index_timing"],
            caveats=tuple(map(str, json.loads(about["caveats"]))),
        )
        positive = np.vstack([r, k, q, stock.biomass])
        is_sound = (
            stock.curve.shape in ("schaefer", "fox")
            and stock.index_timing in ("start", "end")
            and 0 < positive.min() <= positive.max() < np.inf
            and stock.catch.min() >= 0 <= stock.index_cv
            and len(stock.biomass) == len(stock.catch) + 1
            and list(dataset["year"].values) == list(stock.past_years)
        )
    except (KeyError, IndexError, ValueError, TypeError):
        is_sound = False
    if not is_sound:
        raise InputError(f"{path}: a value is missing or impossible. Run `mse stock fit` again.")
    return stock
