"""The sheets of an xlsx, xls or ods workbook."""

import io
import re
import zipfile
from collections.abc import Collection, Iterator, Mapping
from functools import partial
from typing import TYPE_CHECKING

from mse_core.errors import InputError, suggest
from mse_core.tables import workbook_xml
from mse_core.tables.cells import UNCALCULATED, Row
from mse_core.tables.sheets import Sheet, as_cell

if TYPE_CHECKING:
    from python_calamine import CalamineSheet

ZIP, OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


def workbook_sheets(content: bytes, chosen: str | None) -> list[Sheet]:
    """Return the visible sheets, or the one that is `chosen`."""
    try:
        return _sheets(content, chosen)
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    # The libraries fail on a damaged file in many ways, and a panic in Rust is no Exception.
    except BaseException as error:
        if limit := re.search(r"Cell limit exceeded.*max (\d+)", str(error)):
            raise InputError(
                f"a sheet spans more than the limit of {int(limit[1]):,} cells. There may be a "
                "stray cell far from the table: press Ctrl+End to find it, or copy the table to a "
                "new workbook."
            ) from None
        raise InputError(
            "is not a workbook that can be read. It may be damaged or have a password. "
            "Save it again as xlsx or CSV."
        ) from None


def _sheets(content: bytes, chosen: str | None) -> list[Sheet]:
    from python_calamine import CalamineWorkbook, SheetVisibleEnum

    formulas: dict[str, workbook_xml.Formulas] = {}
    if content.startswith(ZIP):
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            workbook_xml.check_size(archive)
            formulas = workbook_xml.unsettled_formulas(archive)
            content = workbook_xml.without_impossible_dates(archive) or content
    book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    titles = [
        sheet.name
        for sheet in book.sheets_metadata
        if (
            sheet.visible == SheetVisibleEnum.Visible
            if chosen is None
            else sheet.name.strip().casefold() == chosen.strip().casefold()
        )
    ]
    if not titles:
        raise InputError(
            f"has no sheet '{chosen or ''}'. {suggest(chosen or '', book.sheet_names)}"
        )
    sheets = []
    for title in titles:
        own = formulas.get(title, workbook_xml.Formulas())
        rows = partial(_rows, book.get_sheet_by_name(title), own.uncalculated)
        sheets.append(Sheet("workbook", rows, title, doubt=_on_stale(own.stale)))
    return sheets


def _rows(sheet: "CalamineSheet", uncalculated: Mapping[int, Collection[int]]) -> Iterator[Row]:
    """Rows start at the sheet's first row, but at the first column that has anything in it."""
    if sheet.start is None:
        return
    number, first = 0, sheet.start[1]
    try:
        for number, values in enumerate(sheet.iter_rows(), start=1):
            if values.count("") == len(values) and number not in uncalculated:
                yield ()
                continue
            row: list[str | float] = [""] * first
            row += [value if type(value) in (str, float) else as_cell(value) for value in values]  # type: ignore[misc]
            for position in uncalculated.get(number, ()):
                row += [""] * (position + 1 - len(row))
                row[position] = UNCALCULATED
            yield row
    except BaseException as error:
        if not isinstance(error, OverflowError) and type(error).__name__ != "PanicException":
            raise
        raise InputError(
            f"row {number + 1} has a number that is formatted as a time, but is far too large for "
            "one. Change its format, or save the workbook as xlsx."
        ) from None


def _on_stale(cells: list[str]) -> str:
    if not cells:
        return ""
    more = f" and {len(cells) - 1:,} more" if len(cells) > 1 else ""
    return (
        f"a script wrote this workbook, so the result stored with the formula in cell {cells[0]}"
        f"{more} may be out of date. Open it in a spreadsheet, recalculate it and save it."
    )
