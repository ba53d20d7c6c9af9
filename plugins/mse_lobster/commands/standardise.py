"""`mse lobster standardise`, and the synthetic sets to try it on."""

import math
from pathlib import Path
from typing import Annotated, Any

import typer

from mse_core import InputError
from mse_core.console import JsonFlag, print_json, print_table, say, warn
from mse_core.tables import DecimalOption, EncodingOption, SheetOption, TableFormat, write_table
from mse_lobster import standardisation
from mse_lobster.standardisation import Exclusions, Standardisation
from mse_lobster.standardisation.output import output_files
from mse_lobster.standardisation.sets import AREAS

_PAPER = Exclusions()


def _exclusion(help_text: str, *names: str, **settings: Any) -> Any:
    return typer.Option(*names, help=help_text, rich_help_panel="Exclusions", **settings)


def standardise(
    table: Annotated[
        Path,
        typer.Argument(
            help="Sets: year, month, area, grid, vessel, depth_m, soak_h, traps, catch_kg; "
            "optionally echo, gps, video, company."
        ),
    ],
    out: Annotated[
        Path | None,
        typer.Option(metavar="CSV", help="Write the index here, and errors and plots beside it."),
    ] = None,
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
        float, _exclusion("Drop sets above this many kg a trap.")
    ] = _PAPER.max_cpue,
    decimal: DecimalOption = None,
    encoding: EncodingOption = None,
    sheet: SheetOption = None,
    as_json: JsonFlag = False,
) -> None:
    """Standardise CPUE by area from set-level records, with the GLM of equation 8."""
    exclusions = Exclusions(
        major_companies=tuple(filter(None, major_company or ())),
        major_companies_until=major_companies_until,
        unreliable_companies=tuple(filter(None, unreliable_company or _PAPER.unreliable_companies)),
        unreliable_years=unreliable_years,
        drop_zero_effort=drop_zero_effort,
        drop_zero_catch=drop_zero_catch,
        max_cpue=max_cpue,
    )
    for path in output_files(out).values() if out else ():
        if path.exists() and table.exists() and path.samefile(table):
            raise InputError(f"{path}: is the table of sets, and would be lost. Change --out.")
    reading = TableFormat(decimal=decimal, encoding=encoding, sheet=sheet)
    result = standardisation.standardise(table, exclusions, reading)
    files = standardisation.write_standardisation(result, out) if out else {}
    if as_json:
        errors = {f"cpue_{area}": result.index.log_se[:, area - 1] for area in AREAS}
        print_json(
            {"index": result.columns(), "log_se": errors, **result.diagnostics(), "files": files}
        )
        return
    _show(result)
    for note in result.notes:
        warn(f"Note: {note}")
    for path in files.values():
        warn(f"Wrote {path}")


def _show(result: Standardisation) -> None:
    index, sets = result.index, result.sets
    print_table(
        ["Season", *(header for area in AREAS for header in (f"Area {area}", "se"))],
        (
            [str(year), *(_figure(x) for pair in zip(cpue, se, strict=True) for x in pair)]
            for year, cpue, se in zip(
                index.years, index.cpue, index.cpue * index.log_se, strict=True
            )
        ),
        title="Standardised CPUE, kg a trap",
    )
    counts = {
        "Read": sets.read,
        **{f"Excluded: {why.replace('_', ' ')}": count for why, count in sets.excluded.items()},
        "Used": len(sets.year),
    }
    print_table(
        ["Sets", "Number"],
        ([label, "not applied" if n is None else f"{n:,}"] for label, n in counts.items()),
    )
    fit = result.fit
    say(f"Residual σ is {fit.residual_sd:.3f}, on {fit.degrees_of_freedom:,} degrees of freedom.")


def _figure(value: float) -> str:
    return "-" if math.isnan(value) else f"{value:.3f}"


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
