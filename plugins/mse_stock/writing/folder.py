"""The folder that holds a stock, its scenario and its page of checks."""

import os
from collections.abc import Callable
from pathlib import Path
from typing import Annotated

import typer

from mse_core import InputError, written_whole
from mse_stock.writing.page import Page

STOCK, SCENARIO, CHECKS = "stock.nc", "scenario.toml", "checks.html"
REFUSED = "checks-refused.html"

OutOption = Annotated[
    Path, typer.Option("--out", help="The folder for the stock, its scenario and its checks.")
]
OverwriteFlag = Annotated[
    bool, typer.Option("--overwrite", help="Replace an earlier stock and scenario in that folder.")
]


def require_room(folder: Path, overwrite: bool) -> None:
    """Refuse to replace a stock, or a scenario that may have been edited, unless told to."""
    for name in (SCENARIO, STOCK):
        if not overwrite and os.path.exists(folder / name):  # noqa: PTH110
            raise InputError(
                f"{folder / name} exists already. Add --overwrite, or name another folder."
            )


def write_text(path: Path, text: str) -> None:
    with written_whole(path) as partial:
        partial.write_text(text, encoding="utf-8", errors="replace")


def write_folder(
    folder: Path, write_stock: Callable[[Path], None], scenario: str, page: Page
) -> str:
    """Write the three files, and return what to tell the user."""
    html = page.html()
    write_stock(folder / STOCK)
    write_text(folder / SCENARIO, scenario)
    write_text(folder / CHECKS, html)
    (folder / REFUSED).unlink(missing_ok=True)
    return (
        f"Wrote {STOCK}, {SCENARIO} and {CHECKS} in {folder}. Look at the checks, and then:\n"
        f"  mse run {_quoted(folder / SCENARIO)} --out {_quoted(folder / 'results')}"
    )


def _quoted(path: Path) -> str:
    return f'"{path}"' if " " in str(path) else str(path)
