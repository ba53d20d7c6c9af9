"""`mse stock fit`."""

from functools import partial
from pathlib import Path
from typing import Annotated

import numpy as np
import typer

from mse_core.console import JsonFlag, SetOption, parse_settings, print_json, warn
from mse_core.tables import (
    ColumnOption,
    DecimalOption,
    EncodingOption,
    SheetOption,
    TableFormat,
    UnitOption,
)
from mse_stock.production.conditioning import FitSettings, condition
from mse_stock.production.history import read_history
from mse_stock.production.stock import KIND, write_production_stock
from mse_stock.writing.folder import OutOption, OverwriteFlag, require_room, write_folder
from mse_stock.writing.scenario import scenario_text


def fit_command(
    table: Annotated[Path, typer.Argument(help="A table of year, catch_t and index.")],
    out: OutOption = Path(),
    settings: SetOption = None,
    overwrite: OverwriteFlag = False,
    as_json: JsonFlag = False,
    columns: ColumnOption = None,
    units: UnitOption = None,
    decimal: DecimalOption = None,
    encoding: EncodingOption = None,
    sheet: SheetOption = None,
) -> None:
    """Fit a production model to catch and an index, and write a stock, a scenario and checks.

    The settings are shape, depletion, index, index_timing, r_prior, r_bounds, k_bounds, draws and
    seed.
    """
    from mse_stock.production.showing import estimates, fit_page

    reading = TableFormat.from_flags(
        columns=columns, units=units, decimal=decimal, encoding=encoding, sheet=sheet
    )
    chosen = FitSettings.of(parse_settings(settings))
    require_room(out, overwrite)
    fitted = condition(read_history(table, chosen.indices, reading), chosen)
    history, best, draws, page = fitted.history, fitted.best, fitted.draws, fit_page(fitted)
    scenario = scenario_text(
        title=f"Candidate procedures for {table.stem}",
        kind=KIND,
        msy=float(np.median(draws.msy)),
        biomass_at_msy=float(np.median(draws.bmsy)),
        index_at_msy=float(np.median(draws.q[0] * draws.bmsy)),
        last_year=history.years[-1],
        last_catch=float(history.catch[-1]),
        trials={"poor-productivity": "productivity_multiplier = 0.7"},
    )
    written = write_folder(out, partial(write_production_stock, fitted.stock()), scenario, page)
    if not as_json:
        page.print()
        warn(written)
        return
    for warning in page.lists["Warnings"]:
        warn(f"Warning: {warning}")
    spread = estimates(draws, history.catch[-1])
    print_json(
        {
            **{name: values[0] for name, (_, values) in estimates(best, history.catch[-1]).items()},
            "nll": best.nll[0],
            "q": dict(zip(history.names, best.q[:, 0], strict=True)),
            "sd": dict(zip(history.names, best.sd[:, 0], strict=True)),
            "converged": best.converged[0],
            "on_bound": best.on_bound[0],
            "last_year": history.years[-1],
            "draws": len(draws.r),
            "intervals": {name: np.percentile(v, [5, 95]) for name, (_, v) in spread.items()},
            "warnings": page.lists["Warnings"],
            "notes": page.lists["Notes"],
        }
    )
