"""The command group `mse stock`."""

from functools import partial
from pathlib import Path
from typing import Annotated

import attrs
import numpy as np
import typer

from mse_core import InputError
from mse_core.console import JsonFlag, SetOption, parse_settings, print_json, warn
from mse_core.tables import ColumnOption, DecimalOption, EncodingOption, TableFormat, UnitOption
from mse_stock.ages.equilibrium import Equilibria, reference_points
from mse_stock.ages.stock_file import write_stock
from mse_stock.production.command import fit_command
from mse_stock.writing.folder import (
    REFUSED,
    OutOption,
    OverwriteFlag,
    require_room,
    write_folder,
    write_text,
)
from mse_stock.writing.scenario import scenario_text

app = typer.Typer(no_args_is_help=True)


@app.callback()
def _group() -> None:
    """Your own stock, from its assessment or from its catch and an index."""


@app.command("import")
def import_command(
    paths: Annotated[
        list[Path],
        typer.Argument(
            metavar="PATH",
            help="A Report.sso, an FLStock, FLR's long table, or a folder of tables or of runs.",
        ),
    ],
    out: OutOption = Path(),
    settings: SetOption = None,
    accept: Annotated[
        bool,
        typer.Option(
            "--accept-differences", help="Go on although a check fails. Every report will say so."
        ),
    ] = False,
    overwrite: OverwriteFlag = False,
    as_json: JsonFlag = False,
    columns: ColumnOption = None,
    units: UnitOption = None,
    decimal: DecimalOption = None,
    encoding: EncodingOption = None,
) -> None:
    """Turn an assessment into a stock file, a scenario that runs, and a page of checks."""
    from mse_stock.importing.settings import ImportSettings
    from mse_stock.importing.showing import checks_page
    from mse_stock.importing.sources import import_assessment

    reading = TableFormat.from_flags(
        columns=columns, units=units, decimal=decimal, encoding=encoding
    )
    require_room(out, overwrite)
    imported = import_assessment(paths, ImportSettings.of(parse_settings(settings)), reading)
    if accept and imported.failed:
        findings = " ".join(check.finding for check in imported.failed)
        imported = imported.with_caveats(f"The import failed its checks. {findings}")
    stock = imported.stock
    points = reference_points(stock)
    page, msy = checks_page(imported, points), points["msy"]
    if imported.failed and not accept:
        write_text(out / REFUSED, page.html())
        raise InputError(
            f"{paths[0]}: {page.verdict} See {out / REFUSED}. To go on anyway, with a caveat in "
            "every report, add --accept-differences."
        )
    scenario = scenario_text(
        title=f"Candidate procedures for {stock.name}",
        kind="age-structured",
        msy=float(np.median(msy.catch)),
        biomass_at_msy=float(np.median(msy.biomass)),
        last_year=stock.past_years[-1],
        last_catch=float(np.median(stock.past_catch[-1])),
        past_biomass=np.median(stock.past_biomass, axis=1).tolist(),
        trials={"poor-recruitment": "recruitment_multiplier = 0.7"},
    )
    written = write_folder(out, partial(write_stock, stock), scenario, page)
    if not as_json:
        page.print()
        warn(written)
        return
    for text in imported.warnings:
        warn(f"Warning: {text}")
    spawning = imported.spawning
    print_json(
        {
            "msy": np.median(msy.catch) + imported.bycatch_in_msy,
            "bycatch_in_msy": imported.bycatch_in_msy,
            "ssb_msy": np.median(msy.spawning),
            "ssb_unfished": np.median(points["unfished"].spawning),
            "f_msy": np.median(msy.f),
            "steepness": np.median(Equilibria(stock).steepness),
            "last_year": stock.past_years[-1],
            "ssb": dict(zip(spawning.years, np.median(spawning.ours, axis=1), strict=True)),
            "ssb_unit": stock.spawning_unit,
            "tac_is": stock.tac_is,
            "draws": stock.draws,
            "reference_points": {
                name: {key: np.median(value) for key, value in attrs.asdict(point).items()}
                for name, point in points.items()
            },
            "checks": [attrs.asdict(check) | {"agrees": check.agrees} for check in imported.checks],
            "notes": imported.notes,
            "warnings": imported.warnings,
            "caveats": stock.caveats,
        }
    )


app.command("fit")(fit_command)
