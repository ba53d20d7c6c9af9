"""Telling what kind of assessment a path holds, and joining several into draws."""

import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import attrs
import numpy as np

from mse_core import InputError
from mse_core.tables import TableFormat
from mse_stock.ages.stock import Stock
from mse_stock.importing.files import about, files_in, read_content
from mse_stock.importing.ices.finding import gather
from mse_stock.importing.ices.reading import import_tables
from mse_stock.importing.outcome import Check, Comparison, Imported
from mse_stock.importing.settings import ImportSettings
from mse_stock.importing.synthesis.reading import import_report

_PACKING = r"(\.(xz|gz|bz2|zip))?"


def import_assessment(
    paths: Sequence[Path], settings: ImportSettings, reading: TableFormat | None = None
) -> Imported:
    """Read one assessment, or several runs of one as draws."""
    runs = {}
    for path in paths:
        if not path.exists():
            raise InputError(f"{path}: no such file or folder.")
        for source in _reports_in(path) or [path]:
            # Extreme numbers in a file end as values that `Stock` refuses.
            with about(source), np.errstate(all="ignore"):
                runs[source] = _one_run(source, settings, reading or TableFormat())
    imported = _as_draws(runs) if len(runs) > 1 else next(iter(runs.values()))
    first, stock = paths[0].resolve(), imported.stock
    name, tac_is = settings.name or stock.name or _place(first), settings.tac_is or stock.tac_is
    return attrs.evolve(imported, stock=attrs.evolve(stock, name=name, tac_is=tac_is))


def _place(path: Path) -> str:
    """Return a folder's whole name, or a file's without its endings."""
    if path.is_dir():
        return path.name
    if _is_named(path, "report"):
        return path.parent.name
    return Path(re.sub(rf"{_PACKING}$", "", path.name, flags=re.IGNORECASE)).stem


def _is_named(file: Path, name: str) -> bool:
    return bool(re.fullmatch(rf"{name}\.sso{_PACKING}", file.name.lower()))


def _reports_in(path: Path) -> list[Path]:
    """Return a folder's own report, or else that of each folder inside it."""
    files = files_in(path)[::-1] if path.is_dir() else []
    reports = {file.parent: file for file in files if _is_named(file, "report")}
    return [reports[path]] if path in reports else sorted(reports.values())


def _one_run(path: Path, settings: ImportSettings, reading: TableFormat) -> Imported:
    is_report = _is_named(path, ".*") or (
        path.is_file() and re.match(rb"\W*V3\.\d", read_content(path, 100))
    )
    if not is_report:
        return import_tables(gather(path, settings, reading), settings)
    settings.require_none_for_tables()
    # A report under another name may be of another run than the forecast beside it.
    beside = sorted(path.parent.iterdir()) if _is_named(path, "report") else []
    return import_report(path, next((f for f in beside if _is_named(f, "forecast-report")), None))


def _as_draws(runs: dict[Path, Imported]) -> Imported:
    (first_path, first), *others = runs.items()
    stocks = [run.stock for run in runs.values()]
    for path, run in others:
        for field in attrs.fields(Stock):
            ours, theirs = (_form(getattr(s, field.name)) for s in (first.stock, run.stock))
            if ours != theirs and field.name not in ("name", "caveats", "from_iterations"):
                raise InputError(
                    f"{first_path} and {path} cannot be draws of one stock: their {field.name} "
                    "differs in form. Import each by itself, and make each a trial."
                )

    def joined(owners: Sequence[object], name: str) -> Any:
        parts = zip(owners, stocks, strict=True)
        return np.concatenate([getattr(o, name) * np.ones(s.draws) for o, s in parts], axis=-1)

    def compared(name: str) -> Comparison:
        each = [getattr(run, name) for run in runs.values()]
        return Comparison(each[0].name, each[0].years, joined(each, "ours"), joined(each, "theirs"))

    caveats = tuple(dict.fromkeys(caveat for stock in stocks for caveat in stock.caveats))
    arrays = {name: joined(stocks, name) for name in first.stock.arrays()}
    iterations = all(stock.from_iterations for stock in stocks)
    return Imported(
        stock=attrs.evolve(first.stock, caveats=caveats, from_iterations=iterations, **arrays),
        warnings=tuple(dict.fromkeys(text for run in runs.values() for text in run.warnings)),
        spawning=compared("spawning"),
        catch=compared("catch"),
        checks=_worst_checks(runs),
        notes=[
            f"The {len(runs)} runs are draws of equal weight. Each check shows its worst run.",
            *dict.fromkeys(note for run in runs.values() for note in run.notes),
        ],
        bycatch_in_msy=float(np.median([run.bycatch_in_msy for run in runs.values()])),
    )


def _worst_checks(runs: dict[Path, Imported]) -> list[Check]:
    worst: dict[str, Check] = {}
    for path, run in runs.items():
        for check in run.checks:
            what = check.name.partition(" in ")[0]
            if what not in worst or abs(check.difference) > abs(worst[what].difference):
                name = f"{check.name} of {path.parent.name}/{path.name}"
                worst[what] = attrs.evolve(check, name=name)
    return list(worst.values())


def _form(value: object) -> object:
    return value.shape[:-1] if isinstance(value, np.ndarray) else value
