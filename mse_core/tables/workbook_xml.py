"""What the workbook library does not tell: size, and formulas that were never calculated."""

import io
import re
import zipfile
from pathlib import PurePosixPath
from typing import NoReturn
from xml.etree import ElementTree

import attrs

from mse_core.errors import InputError

MAX_SHEET_CELLS = 50_000_000
MAX_UNPACKED_MEGABYTES = 1000

_SHEETS = "xl/worksheets/"
_FORMULA_TAG = re.compile(rb"[<:]f[ >/]")
_STYLED_NUMBER = re.compile(
    rb' s="\d+"([^<>]*><v>(-?\d{10}[^<]*|-?[\d.]+[eE]\+?\d+)</v>)', re.ASCII
)


@attrs.frozen
class Formulas:
    """The formulas of a sheet whose results cannot be trusted."""

    uncalculated: dict[int, list[int]] = attrs.field(factory=dict)
    """By row number, the positions of those that have no result."""

    stale: list[str] = attrs.field(factory=list)
    """Cells such as B2 that have a result, in a workbook that asks to be recalculated."""


def check_size(archive: zipfile.ZipFile) -> None:
    """Refuse a vast workbook. A sheet is held as a full rectangle, however little it holds."""
    if sum(part.file_size for part in archive.infolist()) > MAX_UNPACKED_MEGABYTES * 10**6:
        raise InputError(f"is over the limit of {MAX_UNPACKED_MEGABYTES} MB unpacked.")
    for part in archive.namelist():
        if part.startswith(_SHEETS):
            with archive.open(part) as stream:
                corner = re.search(rb'<dimension ref="\w+:([A-Z]+\d+)"', stream.read(4096))
            row, position = _place(corner[1].decode()) if corner else (0, 0)
            if corner and row * (position + 1) > MAX_SHEET_CELLS:
                _refuse_far_cell(f"cell {corner[1].decode()}")


def without_impossible_dates(archive: zipfile.ZipFile) -> bytes | None:
    """Return an xlsx file with its vast numbers unformatted, if it has any.

    The library loses a whole row if one of them is formatted as a date or a duration.
    """

    def unformatted(cell: re.Match[bytes]) -> bytes:
        return cell[1] if abs(float(cell[2])) >= 1e9 else cell[0]

    mended = {}
    for part in archive.namelist():
        if part.startswith(_SHEETS):
            xml = archive.read(part)
            if (plain := _STYLED_NUMBER.sub(unformatted, xml)) != xml:
                mended[part] = plain
    if not mended:
        return None
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as copy:
        for part in dict.fromkeys(archive.namelist()):
            copy.writestr(part, mended.get(part) or archive.read(part))
    return content.getvalue()


def unsettled_formulas(archive: zipfile.ZipFile) -> dict[str, Formulas]:
    """Return by sheet the formulas that a script wrote and no spreadsheet has worked out."""
    parts = archive.namelist()
    if "content.xml" in parts:
        return _in_ods(archive.read("content.xml"))
    if "xl/workbook.xml" not in parts:
        return {}
    book = ElementTree.fromstring(archive.read("xl/workbook.xml"))
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    targets = {link.get("Id"): PurePosixPath("/xl", link.get("Target", "")) for link in links}
    pending = any(
        each.get("fullCalcOnLoad") in ("1", "true") for each in book.iterfind("{*}calcPr")
    )
    found = {}
    for sheet in book.iterfind("{*}sheets/{*}sheet"):
        part = str(targets.get(_attributes(sheet).get("id")))[1:]
        if part in parts and _FORMULA_TAG.search(xml := archive.read(part)):
            found[sheet.get("name", "")] = _in_xlsx(xml, pending)
    return found


def _in_xlsx(xml: bytes, pending: bool) -> Formulas:
    formulas, number = Formulas(), 0
    for _, row in ElementTree.iterparse(io.BytesIO(xml)):
        if _name(row.tag) != "row":
            continue
        number, position = int(row.get("r", number + 1)), -1
        for cell in row:
            position = _place(cell.attrib["r"])[1] if "r" in cell.attrib else position + 1
            inside = {_name(child.tag): child.text or "" for child in cell}
            if "f" not in inside:
                continue
            result = inside.get("v", "")
            is_empty_text = cell.get("t") == "str" and "v" in inside
            # Scripts store 0 or nothing unless they are handed the result.
            if (result in ("", "0")) if pending else not (result or is_empty_text):
                formulas.uncalculated.setdefault(number, []).append(position)
            elif pending:
                formulas.stale.append(cell.get("r", f"{position + 1} of row {number}"))
        row.clear()
    return formulas


def _in_ods(xml: bytes) -> dict[str, Formulas]:
    """An ods file does not declare its size, so that is checked on the way."""
    found: dict[str, Formulas] = {}
    formulas, number, width = Formulas(), 1, 0
    for _, element in ElementTree.iterparse(io.BytesIO(xml)):
        if _name(element.tag) == "table":
            found[_attributes(element).get("name", "")] = formulas
            formulas, number, width = Formulas(), 1, 0
        elif _name(element.tag) == "table-row":
            position, last = (
                0,
                number + int(_attributes(element).get("number-rows-repeated", 1)) - 1,
            )
            for cell in element:
                given = _attributes(cell)
                is_filled = "value-type" in given or len(cell) > 0
                if "formula" in given and not is_filled:
                    formulas.uncalculated.setdefault(number, []).append(position)
                position += int(given.get("number-columns-repeated", 1))
                if is_filled and last * (width := max(width, position)) > MAX_SHEET_CELLS:
                    _refuse_far_cell(f"row {last} and column {width}")
            number = last + 1
            element.clear()
    return found


def _refuse_far_cell(place: str) -> NoReturn:
    raise InputError(
        f"a sheet reaches {place}, over the limit of {MAX_SHEET_CELLS:,} cells. Delete any stray "
        "cell there, or copy the table to a new workbook."
    )


def _place(cell: str) -> tuple[int, int]:
    """Return the row number and the position in the row of a cell such as B2."""
    letters = cell.rstrip("0123456789")
    column = sum(26**at * (ord(letter) - 64) for at, letter in enumerate(reversed(letters)))
    return int(cell[len(letters) :]), column - 1


def _name(tag: str) -> str:
    return tag.rpartition("}")[2]


def _attributes(element: ElementTree.Element) -> dict[str, str]:
    return {_name(key): value for key, value in element.attrib.items()}
