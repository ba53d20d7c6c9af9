"""What turns a column's values into its unit, going by its header or by what the user says."""

import re
from collections.abc import Sequence

from mse_core.errors import InputError
from mse_core.tables.cells import quoted
from mse_core.tables.columns import ANY_UNIT, Column
from mse_core.tables.format import TableFormat, either
from mse_core.tables.units import Scale, conversion, header_key

MULTIPLE = re.compile(
    r"%|percent|hundred|thousand|million|billion|000|^x?10_?\d|^(?:log|ln)(?:10)?$"
)


def unit_of(column: Column) -> str:
    """Return the unit into which a column is converted."""
    if column.kind == "mass" or column.unit == ANY_UNIT:
        return "t"
    return "fraction" if column.kind == "share" else column.unit


def told_scale(column: Column, unit: str, reading: TableFormat) -> Scale:
    """Return the scale of a column whose unit the user gave."""
    scale = conversion(unit, unit_of(column))
    if scale is None and column.unit != ANY_UNIT:
        choices = {
            "t": "t, kt, kg or lb",
            "m": "m, ft or fathoms",
            "h": "h, min or days",
            "fraction": "% or fraction",
        }
        wanted = choices.get(unit_of(column), column.unit)
        advice = f"Give it in {wanted}." if wanted not in ("", "1") else "It has no unit."
        cure = reading.cure("units", unit, column.name)
        raise InputError(f"{cure}: {column.name} cannot be converted from '{unit}'. {advice}")
    return scale or Scale()


def header_scale(
    column: Column, header: str, remarks: Sequence[str], reading: TableFormat
) -> Scale | None:
    """Return the scale that the `remarks` of a header give, or None if they give no unit."""
    if column.kind not in ("mass", "number", "share"):
        return None
    unit = unit_of(column)
    scales = {scale for remark in remarks if (scale := conversion(remark, unit))}
    others = [remark for remark in remarks if conversion(remark, unit) is None]
    if column.unit == ANY_UNIT and not scales:
        return None
    unclear = len(scales) > 1 or any(map(MULTIPLE.search, others))
    if column.kind == "mass" or column.unit == ANY_UNIT:
        if unclear or (others and not scales):
            raise InputError(no_clear_mass(column, header, reading))
    elif unclear or (others and not scales and not _unit_is_settled(column, header)):
        wanted = "as plain numbers" if column.unit in ("", "1") else f"in {unit}"
        raise InputError(
            f"the header {quoted(header)} has a unit that cannot be converted. "
            f"Give the values {wanted}, under the header {column.name}."
        )
    return next(iter(scales), None)


def _unit_is_settled(column: Column, header: str) -> bool:
    """Whether a remark, as in `depth_m (bottom)`, cannot be a unit that is not known here."""
    named = header_key(header).startswith(header_key(column.name))
    return column.unit in ("", "1") or (named and column.name.endswith(f"_{column.unit}"))


def no_clear_mass(column: Column, header: str, reading: TableFormat) -> str:
    """Return a message on a mass whose unit is not known."""
    edit = f"Write {column.name}_t, {column.name}_kt or {column.name}_kg"
    cure = reading.cure("units", "UNIT", column.name)
    return f"the header {quoted(header)} does not give a clear unit of mass. {either(edit, cure)}."
