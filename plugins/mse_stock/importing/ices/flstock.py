"""An FLStock in an .rds or .RData file.

rdata's parser is used without its converter, which drops the units, and drops every slot of an
FLStock that was saved as a list.
"""

import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
from rdata.parser import RObjectType, parse_data

from mse_core import InputError, suggest
from mse_stock.importing.files import read_content
from mse_stock.importing.ices.names import BY_SLOT
from mse_stock.importing.ices.yearly import Assessment, Yearly, age_of, require_one_season_and_area


def read_flstock(path: Path, wanted: str | None) -> Assessment:
    content = bytes(read_content(path))
    try:
        with warnings.catch_warnings(action="ignore"):
            stocks = dict(_stocks(parse_data(content).object, path.stem))
            return _assessment(_chosen(stocks, wanted))
    except InputError:
        raise
    except Exception:  # The parser fails in many ways on a damaged file.
        raise InputError(
            "it is damaged, or holds R objects that cannot be read. In R, save the FLStock by "
            'itself: saveRDS(stock, "stock.rds").'
        ) from None


def _pairs(node: Any) -> Iterator[tuple[str, Any]]:
    while node is not None and node.info.type is RObjectType.LIST:
        tag, value = (each.referenced_object or each for each in (node.tag, node.value[0]))
        yield _text(tag.value), value
        node = node.value[1]


def _text(node: Any) -> str:
    return str((node.value or b"").decode(errors="replace"))


def _texts(node: Any) -> list[str]:
    return [] if node is None else [_text(each) for each in node.value]


def _stocks(node: Any, name: str) -> Iterator[tuple[str, dict[str, Any]]]:
    slots = dict(_pairs(node.attributes))
    if "stock.n" in slots and "harvest" in slots:
        yield name, slots
    elif node.info.type is RObjectType.LIST:
        for inner, value in _pairs(node):
            yield from _stocks(value, inner)
    elif node.info.type is RObjectType.VEC:
        names = _texts(slots.get("names"))
        for position, value in enumerate(node.value):
            yield from _stocks(value, names[position] if names else f"{name}{position + 1}")


def _chosen(stocks: dict[str, dict[str, Any]], wanted: str | None) -> dict[str, Any]:
    if not stocks:
        raise InputError("it holds no FLStock. Convert a SAM fit to one, or export its tables.")
    if wanted is None and len(stocks) > 1:
        raise InputError(
            f"it holds the FLStocks {', '.join(stocks)}. Choose one with --set object=NAME."
        )
    if wanted is not None and wanted not in stocks:
        raise InputError(f"it holds no FLStock '{wanted}'. {suggest(wanted, stocks)}")
    return stocks[wanted or next(iter(stocks))]


def _assessment(slots: dict[str, Any]) -> Assessment:
    found = Assessment(name="".join(_texts(slots.get("name"))).strip())
    for slot, name in BY_SLOT.items():
        if slot in slots:
            found.tables[name] = _quant(slot, slots[slot])
    if "range" in slots:
        names = _texts(dict(_pairs(slots["range"].attributes)).get("names"))
        limits = dict(zip(names, slots["range"].value, strict=False))
        if np.isfinite(ages := [limits.get(end, np.nan) for end in ("minfbar", "maxfbar")]).all():
            found.fbar_ages = (int(ages[0]), int(ages[1]))
    return found


def _quant(slot: str, node: Any) -> Yearly:
    about = dict(_pairs(node.attributes))
    values = np.ma.filled(node.value.astype(float), np.nan).reshape(about["dim"].value, order="F")
    if values.ndim == 5:
        values = values[..., None]
    require_one_season_and_area(*values.shape[3:5])
    age_labels, years = (_texts(axis) for axis in about["dimnames"].value[:2])
    ages = [age for label in age_labels if (age := age_of(label)) is not None]
    try:
        return Yearly(
            [int(year) for year in years],
            ages if ages and "total" not in BY_SLOT[slot] else None,
            values[:, :, :, 0, 0].swapaxes(0, 1),
            "".join(_texts(about.get("units"))),
        )
    except InputError as error:
        raise InputError(f"the slot {slot}: {error}") from None
