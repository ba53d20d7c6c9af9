"""A table of catch and indices by year, checked for a fit."""

from collections.abc import Sequence

import attrs
import numpy as np

from mse_core import ANY_UNIT, Array, InputError
from mse_core.tables import Column, Source, Table, TableFormat, read_table
from mse_rules import ProductionModel


@attrs.frozen(eq=False, kw_only=True)
class History:
    """`catch` is (year,), and `indices` is (index, year) with NaN in the gaps."""

    source: str
    years: range
    catch: Array
    names: Sequence[str]
    indices: Array
    notes: Sequence[str]
    warnings: Sequence[str]


def read_history(source: Source, names: Sequence[str], reading: TableFormat | None) -> History:
    """Read the years from the first catch to the last. Each of them must have a catch."""
    columns = [Column("year", "year", aliases=["season"]), Column("catch", "mass")]
    columns += [Column(name, unit=ANY_UNIT) for name in names]
    table = read_table(source, columns, reading=reading, max_megabytes=10)
    _require_possible(table, names)
    rows = _rows_with_catch(table)
    years = range(table["year"][rows[0]], table["year"][rows[-1]] + 1)
    indices = np.array([table[name][rows] for name in names])
    warnings = list(table.warnings)
    for name, values in zip(names, indices, strict=True):
        count = np.isfinite(values).sum()
        if count < ProductionModel.fewest_values:
            raise InputError(
                f"{table.source}: '{table.header(name)}' has {count} values in the years with "
                f"catch, and a fit needs at least {ProductionModel.fewest_values}."
            )
        if unused := sorted(set(table["year"][np.isfinite(table[name])].tolist()) - set(years)):
            listed = ", ".join(map(str, unused))
            warnings.append(f"{table.source}: {name} is left out in {listed}, for lack of a catch.")
    slips = [slip for name in ("catch", *names) for slip in table.slips(name, years)]
    return History(
        source=table.source,
        years=years,
        catch=table["catch"][rows],
        names=names,
        indices=indices,
        notes=table.notes,
        warnings=[*warnings, *slips],
    )


def _require_possible(table: Table, names: Sequence[str]) -> None:
    if (negative := table["catch"] < 0).any():
        table.refuse(negative.argmax(), "catch", "the catch is negative. Correct it.")
    for name in names:
        if (empty := table[name] <= 0).any():
            table.refuse(empty.argmax(), name, "an index must be above zero. Write NA for none.")
    if not (table["catch"] > 0).any():
        raise InputError(f"{table.source}: there is no catch, so nothing sets the stock's size.")


def _rows_with_catch(table: Table) -> list[int]:
    row_of: dict[int, int] = {}
    for row, year in enumerate(table["year"].tolist()):
        if row_of.setdefault(year, row) != row:
            table.refuse(row, "year", f"{year} is given twice. Keep one of them.")
    caught = table["year"][~table.missing("catch")]
    years = range(caught.min(), caught.max() + 1)
    if lacking := sorted(set(years) - set(caught.tolist())):
        raise InputError(
            f"{table.source}: there is no catch for {lacking[0]}. Every year from {years[0]} to "
            f"{years[-1]} needs one, which can be 0."
        )
    return [row_of[year] for year in years]
