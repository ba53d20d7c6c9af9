"""Gathering an assessment's tables from a file or a folder, and from the user's settings."""

from collections import defaultdict
from pathlib import Path

import numpy as np

from mse_core import InputError
from mse_core.tables import TableFormat
from mse_stock.importing.files import about, files_in
from mse_stock.importing.ices import sheets
from mse_stock.importing.ices.lowestoft import read_lowestoft
from mse_stock.importing.ices.names import BY_FILE, plain
from mse_stock.importing.ices.yearly import Assessment, Yearly
from mse_stock.importing.settings import ImportSettings, Supplied

_R_FILES = (".rds", ".rdata", ".rda")
_TABLE_FILES = (".csv", ".txt", ".dat", ".tsv", ".xlsx", ".xls", ".ods", "")


def gather(path: Path, settings: ImportSettings, reading: TableFormat) -> Assessment:
    reading = reading.shared_by(sheets.LONG, sheets.SUMMARY)
    supplied: dict[str, Supplied] = dict(settings.tables)
    summary = settings.summary
    if path.is_dir():
        found, named = _in_folder(path, settings, reading)
        summary = summary or _only("summary", named.pop("summary", []))
        for name, rivals in named.items():
            if name not in supplied and (file := _only(name, rivals)):
                supplied[name] = file
    else:
        found = _one_file(path, settings, reading)
    if summary is not None:
        found.tables |= sheets.read_summary(_located(summary, path), reading)
        found.notes.append(f"The assessment's own totals are from {summary.name}.")
    files = {name: file for name, file in supplied.items() if isinstance(file, Path)}
    for name, file in files.items():
        file = _located(file, path)
        with about(file):
            table = read_lowestoft(file) or sheets.read_wide(file, reading)
            found.tables[name] = sheets.in_stated_unit(name, table, reading)
    if files:
        listed = ", ".join(f"{name} from {file.name}" for name, file in files.items())
        found.notes.append(f"The tables are: {listed}.")
    for name, value in supplied.items():
        if not isinstance(value, Path):
            found.tables[name] = _constant(name, value, found)
            found.assumed.append(name)
            shown = ", ".join(f"{each:g}" for each in np.atleast_1d(value))
            found.caveats.append(f"The import was given {name} = {shown} for all years.")
    return found


def _one_file(path: Path, settings: ImportSettings, reading: TableFormat) -> Assessment:
    if path.suffix.lower() in _R_FILES:
        from mse_stock.importing.ices.flstock import read_flstock

        return read_flstock(path, settings.object)
    if plain(path.stem) in BY_FILE:
        raise InputError("it is one table of several. Give the folder that holds them all.")
    return sheets.read_long(path, reading)


def _in_folder(
    folder: Path, settings: ImportSettings, reading: TableFormat
) -> tuple[Assessment, dict[str, list[Path]]]:
    files, named = files_in(folder), defaultdict(list)
    for file in files:
        name = "summary" if plain(file.stem).endswith("summary") else BY_FILE.get(plain(file.stem))
        if name and file.suffix.lower() in _TABLE_FILES:
            named[name].append(file)
    if "numbers" in named or "numbers" in settings.tables:
        return Assessment(), named
    saved = [file for file in files if file.suffix.lower() in _R_FILES]
    if len(saved) > 1:
        raise InputError(f"it holds {', '.join(f.name for f in saved[:6])}. Give one of the files.")
    if saved:
        return _one_file(saved[0], settings, reading), {"summary": named["summary"]}
    if not named:
        raise InputError(
            "it holds no Report.sso, no FLStock and no tables with their usual names. Name each "
            "table with a flag such as --set numbers=FILE."
        )
    return Assessment(), named


def _only(name: str, files: list[Path]) -> Path | None:
    if len(files) > 1:
        raise InputError(
            f"{files[0]} and {files[1]} could each be the {name}. Choose with --set {name}=FILE."
        )
    return files[0] if files else None


def _located(file: Path, source: Path) -> Path:
    """Look for a named file from here, and then beside the assessment."""
    beside = (source if source.is_dir() else source.parent) / file
    return beside if not file.exists() and beside.exists() else file


def _constant(name: str, value: float | tuple[float, ...], found: Assessment) -> Yearly:
    if (numbers := found.tables.get("numbers")) is None or name == "numbers":
        raise InputError("the numbers at age are needed as a table. Add --set numbers=FILE.")
    ages = sorted(numbers.ages or ())
    if isinstance(value, tuple) and len(value) != len(ages):
        raise InputError(f"{name} needs one number, or one for each of the {len(ages)} ages.")
    return Yearly(
        numbers.years, ages, np.full((len(numbers.years), len(ages)), value)[..., None, None]
    )
