"""The biology of the first projected year."""

from collections.abc import Callable

import numpy as np

from mse_core import Array
from mse_stock.importing.ices.aligning import Aligned


def start_year(data: Aligned, mean: Callable[[Array], Array], is_scaled: bool) -> dict[str, Array]:
    """Return each table's values for that year: its own where there are any, or else the `mean`."""
    tables = {
        "stock_weight": data.stock_weight,
        "maturity": data.maturity,
        "natural_mortality": data.m,
        "m_before_spawning": data.m_before,
        "f_before_spawning": data.f_before,
    }
    if len(data.numbers) > len(data.years):
        # The very values from which that year's SSB was recomputed and checked.
        start = {name: values[-1] for name, values in tables.items()}
    else:
        own = {name: data.following(name) for name in tables}
        own["stock_weight"] = own["stock_weight"] * data.to_kg
        if is_scaled:
            own["maturity"] = mean(data.maturity)
        start = {n: np.where(np.isnan(own[n]), mean(tables[n]), own[n]) for n in tables}
    if not all(np.allclose(start[name], mean(tables[name]), atol=0) for name in tables):
        data.found.notes.append(
            f"The first projected year, {data.years.stop}, keeps the stock weights, maturity and "
            "natural mortality of the files. The means apply after it."
        )
    return start
