"""`mse lobster standardise`, and the synthetic sets to try it on."""

from pathlib import Path
from typing import Annotated, Any

import typer

from mse_core import InputError
from mse_core.console import JsonFlag, print_json, warn
from mse_core.tables import (
    ColumnOption,
    DateOrderOption,
    DecimalOption,
    EncodingOption,
    SheetOption,
    TableFormat,
    UnitOption,
    write_table,
)
from mse_lobster import standardisation
from mse_lobster.standardisation import Exclusions, Terms
from mse_lobster.standardisation.names import series_name
from mse_lobster.standardisation.output import output_files
from mse_lobster.standardisation.printing import print_standardisation
from mse_lobster.standardisation.terms import DEPTH_BREAKS, OPTIONAL, SOAK_BREAKS

_PAPER = Exclusions()


def _exclusion(help_text: str, *names: str, **settings: Any) -> Any:
    return typer.Option(*names, help=help_text, rich_help_panel="Exclusions", **settings)


def _model(help_text: str, *names: str, **settings: Any) -> Any:
    return typer.Option(*names, help=help_text, rich_help_panel="The model", **settings)


def _written(breaks: tuple[float, ...]) -> str:
    return ",".join(f"{value:g}" for value in breaks)


def standardise(
    table: Annotated[
        Path,
        typer.Argument(
            help="Sets: year, month or date, area, grid, vessel, depth_m, soak_h, traps, catch_kg; "
            "optionally echo, gps, video, company."
        ),
    ],
    out: Annotated[
        Path | None,
        typer.Option(metavar="CSV", help="Write the index here, and errors and plots beside it."),
    ] = None,
    without: Annotated[
        list[str] | None,
        _model(f"Leave out a term: {', '.join(OPTIONAL)}. May be repeated.", metavar="TERM"),
    ] = None,
    depth_breaks: Annotated[
        str, _model("Where the depth classes divide, in metres.", metavar="A,B,...")
    ] = _written(DEPTH_BREAKS),
    soak_breaks: Annotated[
        str, _model("Where the classes of soak time divide, in hours.", metavar="A,B,...")
    ] = _written(SOAK_BREAKS),
    grids_by_area: Annotated[
        bool, _model("Take a grid's name in two areas as two grids.", "--grids-by-area")
    ] = False,
    major_company: Annotated[
        list[str] | None,
        _exclusion("A company whose early sets count. Repeat for each.", metavar="NAME"),
    ] = None,
    major_companies_until: Annotated[
        int, _exclusion("The last season in which only those count.")
    ] = _PAPER.major_companies_until,
    unreliable_company: Annotated[
        list[str] | None,
        _exclusion(
            'A company with unreliable records. Repeat for each, or give "" for none.',
            metavar="NAME",
            show_default=", ".join(_PAPER.unreliable_companies),
        ),
    ] = None,
    unreliable_years: Annotated[
        tuple[int, int], _exclusion("The seasons of those records.", metavar="FIRST LAST")
    ] = _PAPER.unreliable_years,
    drop_zero_effort: Annotated[
        bool, _exclusion("Sets with no traps.", "--drop-zero-effort/--refuse-zero-effort")
    ] = _PAPER.drop_zero_effort,
    drop_zero_catch: Annotated[
        bool, _exclusion("Sets with no catch.", "--drop-zero-catch/--refuse-zero-catch")
    ] = _PAPER.drop_zero_catch,
    max_cpue: Annotated[
        float, _exclusion("Drop sets above this many kg, or numbers, a trap.")
    ] = _PAPER.max_cpue,
    drop_incomplete: Annotated[
        bool, _exclusion("Drop and count sets that lack a needed value.", "--drop-incomplete")
    ] = False,
    columns: ColumnOption = None,
    units: UnitOption = None,
    date_order: DateOrderOption = None,
    decimal: DecimalOption = None,
    encoding: EncodingOption = None,
    sheet: SheetOption = None,
    as_json: JsonFlag = False,
) -> None:
    """Standardise CPUE by area from set-level records, with the GLM of equation 8.

    For a catch that is counted and not weighed, give --unit catch=numbers.
    """
    exclusions = Exclusions(
        major_companies=tuple(filter(None, major_company or ())),
        major_companies_until=major_companies_until,
        unreliable_companies=tuple(filter(None, unreliable_company or _PAPER.unreliable_companies)),
        unreliable_years=unreliable_years,
        drop_zero_effort=drop_zero_effort,
        drop_zero_catch=drop_zero_catch,
        max_cpue=max_cpue,
        drop_incomplete=drop_incomplete,
    )
    terms = Terms(
        without=tuple(name for names in without or () for name in names.replace(",", " ").split()),
        depth_breaks=_breaks("--depth-breaks", depth_breaks),
        soak_breaks=_breaks("--soak-breaks", soak_breaks),
        grids_by_area=grids_by_area,
    )
    for path in output_files(out).values() if out else ():
        if path.exists() and table.exists() and path.samefile(table):
            raise InputError(f"{path}: is the table of sets, and would be lost. Change --out.")
    reading = TableFormat.from_flags(
        columns=columns,
        units=units,
        date_order=date_order,
        decimal=decimal,
        encoding=encoding,
        sheet=sheet,
    )
    result = standardisation.standardise(table, exclusions, reading, terms)
    files = standardisation.write_standardisation(result, out) if out else {}
    if as_json:
        errors = dict(zip(map(series_name, result.index.areas), result.index.log_se.T, strict=True))
        print_json(
            {"index": result.columns(), "log_se": errors, **result.diagnostics(), "files": files}
        )
        return
    print_standardisation(result)
    for note in result.notes:
        warn(f"Note: {note}")
    for path in files.values():
        warn(f"Wrote {path}")


def _breaks(flag: str, text: str) -> tuple[float, ...]:
    try:
        return tuple(map(float, text.replace(",", " ").split()))
    except ValueError:
        raise InputError(f"{flag} {text}: write numbers with commas, as in 24,48,72.") from None


def synthetic_sets(
    out: Annotated[Path, typer.Option(metavar="CSV", help="A new file for the sets.")],
    sets: Annotated[int, typer.Option(help="The number of sets.", max=5_000_000)] = 20_000,
    vessels: Annotated[int, typer.Option(help="The number of vessels.", max=1000)] = 42,
    grids: Annotated[int, typer.Option(help="The number of grids.", max=2000)] = 290,
    seasons: Annotated[int, typer.Option(help="The number of seasons, to 2008.", max=100)] = 30,
    seed: Annotated[int, typer.Option(help="The seed of the random numbers.")] = 1,
) -> None:
    """Write made-up sets to try `standardise` on. They say nothing about the real fishery."""
    if out.exists():
        raise InputError(f"{out}: exists, and may hold real records. Remove it or change --out.")
    if out.suffix.lower() != ".csv":
        raise InputError(f"{out}: the sets are a CSV file. Give a file name that ends in .csv.")
    made = standardisation.synthetic_sets(
        sets, vessels=vessels, grids=grids, seasons=seasons, seed=seed
    )
    write_table(out, made.columns)
    warn(f"Wrote {sets:,} synthetic sets to {out}")
