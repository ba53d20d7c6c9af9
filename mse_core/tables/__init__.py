"""Reading tables as people save them, and writing tables that any program can read."""

from typing import TYPE_CHECKING

from mse_core.tables.columns import Column
from mse_core.tables.format import TableFormat
from mse_core.tables.reading import Source, read_table
from mse_core.tables.table import Table
from mse_core.tables.writing import write_table

if TYPE_CHECKING:
    from mse_core.tables.options import (
        ColumnOption,
        DateOrderOption,
        DecimalOption,
        EncodingOption,
        SheetOption,
        UnitOption,
    )

__all__ = [
    "Column",
    "ColumnOption",
    "DateOrderOption",
    "DecimalOption",
    "EncodingOption",
    "SheetOption",
    "Source",
    "Table",
    "TableFormat",
    "UnitOption",
    "read_table",
    "write_table",
]

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        """Import the command-line options, and so typer, only for those who ask."""
        if name not in __all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        from mse_core.tables import options

        return getattr(options, name)
