"""Command-line options for `TableFormat.from_flags`. Give each the default None."""

from typing import Annotated

import typer

_PANEL = "Reading the table"

ColumnOption = Annotated[
    list[str] | None,
    typer.Option(
        "--column",
        metavar="NAME=HEADER",
        help="The table's own header for a column, such as catch=Landings. May be repeated.",
        rich_help_panel=_PANEL,
    ),
]
UnitOption = Annotated[
    list[str] | None,
    typer.Option(
        "--unit",
        metavar="NAME=UNIT",
        help="The unit that a column is in, such as catch=kg. May be repeated.",
        rich_help_panel=_PANEL,
    ),
]
DecimalOption = Annotated[
    str | None,
    typer.Option(
        "--decimal",
        metavar="point|comma",
        help="The decimal mark, where the table does not show it.",
        rich_help_panel=_PANEL,
    ),
]
EncodingOption = Annotated[
    str | None,
    typer.Option("--encoding", help="The text encoding, such as cp1250.", rich_help_panel=_PANEL),
]
SheetOption = Annotated[
    str | None,
    typer.Option("--sheet", help="The sheet of a workbook, by name.", rich_help_panel=_PANEL),
]
DateOrderOption = Annotated[
    str | None,
    typer.Option(
        "--date-order",
        metavar="dmy|mdy|ymd",
        help="The order of day, month and year in dates such as 03/10/2008.",
        rich_help_panel=_PANEL,
    ),
]
