"""The weights of the catch, and the share of its numbers that is landed."""

import numpy as np

from mse_core import Array, InputError
from mse_core.population import safe_ratio
from mse_stock.importing.ices.aligning import Aligned
from mse_stock.importing.ices.yearly import thousandfold


def add_catch(data: Aligned) -> None:
    """Set the landed share, the catch weight and the landed weight, from the tables that exist."""
    share = data.landed_share = _landed_share(data)
    weights = {
        name: _weight(data, f"{name}_weight")
        for name in ("catch", "landings", "discard")
        if data.has(f"{name}_weight")
    }
    if "catch" not in weights:
        if "landings" not in weights:
            raise InputError("it has no table of catch_weight. Add --set catch_weight=FILE.")
        discarded = weights.get("discard", weights["landings"])
        weights["catch"] = share * weights["landings"] + (1 - share) * discarded
    data.catch_weight = data.landed_weight = weights["catch"]
    if share.min() < 1:
        data.landed_weight = weights.get("landings", data.catch_weight)


def _landed_share(data: Aligned) -> Array:
    if data.has("landed_fraction"):
        return data.filled("landed_fraction", 1.0)
    if data.has("landings_numbers", "discard_numbers"):
        caught = data.raw("landings_numbers") + data.raw("discard_numbers")
    elif data.has("landings_numbers", "catch_numbers"):
        caught = data.raw("catch_numbers")
    else:
        return np.ones(data.shape)
    share = safe_ratio(data.raw("landings_numbers"), caught, np.nan)
    return data.fill("the landed share", np.minimum(share, 1), 1.0)


def _weight(data: Aligned, name: str) -> Array:
    """Return weights in the unit of the stock weights, which stand in for unfished ages."""
    values = data.raw(name)
    if (factor := thousandfold(values, data.stock_weight) or 1.0) != 1:
        data.found.notes.append(f"{name} was multiplied by {factor:g} to match stock_weight.")
    return data.fill(name, values * factor, data.stock_weight)
