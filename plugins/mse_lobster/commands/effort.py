"""`mse lobster effort`."""

from collections.abc import Mapping
from pathlib import Path
from typing import Annotated

import attrs
import typer

from mse_core import InputError
from mse_core.console import JsonFlag, print_json, print_table, say, warn
from mse_core.tables import (
    ColumnOption,
    DateOrderOption,
    DecimalOption,
    EncodingOption,
    SheetOption,
    TableFormat,
    UnitOption,
)
from mse_lobster.effort import (
    CatchRates,
    Effort,
    EffortRule,
    Quotas,
    Trips,
    allowable_effort,
    estimate_divisor,
    read_quotas,
    read_season_totals,
    read_trips,
)
from mse_lobster.effort.allocation import latest_year
from mse_lobster.effort.divisor import CPUE_COLUMNS
from mse_lobster.effort.quotas import QUOTA_COLUMNS
from mse_lobster.effort.rule import LAGS
from mse_lobster.effort.seasons import PUBLISHED_RATES, TOTAL_COLUMNS
from mse_lobster.effort.trips import TRIP_COLUMNS

_PAPER = EffortRule()


def effort(
    trips: Annotated[
        Path | None,
        typer.Option(help="Trips: sailed, landed, catch_kg; optionally year, port_days, vessel."),
    ] = None,
    totals: Annotated[
        Path | None,
        typer.Option(help="Season totals: year, catch_kg, and fishing_days or sea_days and trips."),
    ] = None,
    quotas: Annotated[Path | None, typer.Option(help="Quotas: holder, quota_kg.")] = None,
    cpue: Annotated[
        Path | None,
        typer.Option(help="Estimate D from this series: year, and cpue or cpue_1 to cpue_3."),
    ] = None,
    year: Annotated[
        int | None, typer.Option(help="The season to allocate.", show_default="the latest possible")
    ] = None,
    divisor: Annotated[
        float | None, typer.Option(help="D itself.", show_default=str(_PAPER.divisor))
    ] = None,
    divisor_years: Annotated[
        tuple[int, int] | None,
        typer.Option(
            metavar="FIRST LAST", help="The seasons that estimate D.", show_default="the latest 17"
        ),
    ] = None,
    steaming_days: Annotated[
        float, typer.Option(help="Sea days a trip that are not fishing days.")
    ] = _PAPER.steaming_days,
    pool_share: Annotated[
        float, typer.Option(help="The pool, as a share of the holders' days.")
    ] = _PAPER.pool_share,
    columns: ColumnOption = None,
    units: UnitOption = None,
    date_order: DateOrderOption = None,
    decimal: DecimalOption = None,
    encoding: EncodingOption = None,
    sheet: SheetOption = None,
    as_json: JsonFlag = False,
) -> None:
    """Work out the base catch rate and fishing days. With no tables, the paper's for 2008."""
    if trips and totals:
        raise InputError("Give --trips or --totals, not both.")
    if cpue and divisor is not None:
        raise InputError("Give --divisor, or --cpue to estimate it, not both.")
    if divisor_years and not cpue:
        raise InputError("--divisor-years needs the series to estimate D from. Give --cpue.")
    reading = TableFormat.from_flags(
        columns=columns,
        units=units,
        decimal=decimal,
        encoding=encoding,
        sheet=sheet,
        date_order=date_order,
    )
    tables = [
        (trips, TRIP_COLUMNS),
        (totals, TOTAL_COLUMNS),
        (quotas, QUOTA_COLUMNS),
        (cpue, CPUE_COLUMNS),
    ]
    reading = reading.shared_by(*(wanted for path, wanted in tables if path))
    rule = EffortRule(steaming_days=steaming_days, pool_share=pool_share)
    counted = read_trips(trips, rule, reading) if trips else None
    rates = read_season_totals(totals, rule, reading) if totals else PUBLISHED_RATES
    rates = counted.catch_rates if counted else rates
    year = latest_year(rates) if year is None else year

    notes, divisor_origin = list(rates.notes), "published"
    if cpue:
        estimate = estimate_divisor(cpue, divisor_years, reading, until=year - min(LAGS))
        rule, divisor_origin = attrs.evolve(rule, divisor=estimate.value), "estimated"
        notes += estimate.notes
    elif divisor is not None:
        rule, divisor_origin = attrs.evolve(rule, divisor=divisor), "given"
    held = read_quotas(quotas, reading) if quotas else Quotas({})
    notes += held.notes
    result = allowable_effort(rates, held.kg, rule, year=year)

    if as_json:
        origins = {"catch_rates_from": rates.source, "divisor_origin": divisor_origin}
        print_json({**attrs.asdict(result), **origins, "trips": _each(counted), "notes": notes})
        return
    _show_rates(result, rates, divisor_origin)
    _show_days(result, held.kg)
    for note in notes:
        warn(f"Note: {note}")


def _each(trips: Trips | None) -> list[dict[str, float]]:
    if trips is None:
        return []
    columns = zip(trips.rows, trips.season, trips.sea_days, trips.fishing_days, strict=True)
    return [
        {"row": row, "year": year, "sea_days": sea_days, "fishing_days": fishing_days}
        for row, year, sea_days, fishing_days in columns
    ]


def _show_rates(result: Effort, rates: CatchRates, divisor_origin: str) -> None:
    totals = {"Catch, kg": rates.catch, "Fishing days": rates.fishing_days} if rates.catch else {}
    print_table(
        ["Season", *totals, "kg a fishing day"],
        (
            [str(season), *(f"{total[season]:,.1f}" for total in totals.values()), f"{rate:.3f}"]
            for season, rate in result.catch_rates.items()
        ),
        title=f"Catch rates from {rates.source}",
    )
    say(f"Mean catch rate: {result.mean_catch_rate:.3f} kg a fishing day")
    say(f"Divisor D: {result.divisor:.6f} ({divisor_origin})")
    say(f"Base catch rate for {result.year}: {result.base_catch_rate:.3f} kg a fishing day")
    say()


def _show_days(result: Effort, quotas: Mapping[str, float]) -> None:
    if not quotas:
        say("Give --quotas for each rights holder's days and the pool.")
        return
    print_table(
        ["Rights holder", "Quota, kg", "Fishing days"],
        [
            *(
                [name, f"{kg:,.0f}", f"{result.fishing_days[name]:,.2f}"]
                for name, kg in quotas.items()
            ),
            ["Pool", "", f"{result.pool:,.2f}"],
            ["Total", f"{sum(quotas.values()):,.0f}", f"{result.total:,.2f}"],
        ],
        title=f"Fishing days for {result.year}",
    )
