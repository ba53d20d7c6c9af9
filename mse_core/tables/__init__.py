"""Reading tables as people save them, and writing tables that any program can read."""

from typing import TYPE_CHECKING

from mse_core.tables.columns import Column, TableFormat
from mse_core.tables.reading import Source, read_table
from mse_core.tables.table import Table
from mse_core.tables.writing import write_table

if TYPE_CHECKING:
    from mse_core.tables.options import DateOrderOption, DecimalOption, EncodingOption, SheetOption

__all__ = [
    "Column",
    "DateOrderOption",
    "DecimalOption",
    "EncodingOption",
    "SheetOption",
    "Source",
    "Table",
    "TableFormat",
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
