"""Writing an export into its folder, and never a mixture of two exports."""

import tempfile
from collections.abc import Sequence
from pathlib import Path

from mse_core.errors import InputError, suggest
from mse_core.export import slick, tidy_csv
from mse_core.export.slick_series import KOBE_VARIABLES, USUAL_VARIABLES
from mse_core.files import exists, rename, set_aside
from mse_core.results.output_folder import RESULTS_FILE
from mse_core.results.records import Records
from mse_core.results.tidy import Selection
from mse_core.tables import write_table

ABOUT = "about.csv"
_WRITERS = {"csv": tidy_csv.write_tidy_tables, "slick": slick.write_slick_tables}


def export_results(
    results: Records,
    out: str | Path,
    to: str = "csv",
    *,
    variables: Sequence[str] = (),
    sims: int | None = None,
    past: bool = False,
) -> tuple[list[Path], list[str]]:
    """Write tidy tables, or the hand-over to Slick. Return the files, and what they lack."""
    if to not in _WRITERS:
        raise InputError(f"there is no export to '{to}'. {suggest(to, _WRITERS)}")
    folder = Path(out)
    if exists(folder / RESULTS_FILE):
        raise InputError(f"{folder}: it holds a run, whose tables must stay. Name another folder.")
    selection = None
    if results.kept or variables:
        if to == "slick" and not variables:
            usual = (*USUAL_VARIABLES, *KOBE_VARIABLES)
            variables = [name for name in usual if any(name in data for data in results.values())]
        selection = Selection.of(
            results, variables, sims=results.kept if sims is None else sims, past=past
        )
    limits = _limits(results, selection)
    notes = [*results.notes, *limits, *(slick.slick_notes(results) if to == "slick" else [])]
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=folder, prefix=".partial-") as name:
            _WRITERS[to](results, selection, Path(name))
            _write_about(Path(name) / ABOUT, results, notes)
            return _put_in_place(sorted(Path(name).iterdir()), folder), limits
    except OSError as error:
        raise InputError(
            f"{folder}: cannot be written: {error.strerror}. Close any program that has one of "
            "its files open, or name another folder."
        ) from error


def _limits(results: Records, selection: Selection | None) -> list[str]:
    if selection is None:
        return ["These results keep only statistics, so there are no trajectories."]
    if selection.sims < results.sims:
        return [
            f"The trajectories are those of only the first {selection.sims:,} of the "
            f"{results.sims:,} simulations. The statistics come from all of them."
        ]
    return []


def _write_about(path: Path, results: Records, notes: Sequence[str]) -> None:
    facts = {"title": results.title, "seed": results.scenario["seed"], "sims": results.sims}
    write_table(path, {"item": [*facts, *["note"] * len(notes)], "text": [*facts.values(), *notes]})


def _put_in_place(files: Sequence[Path], folder: Path) -> list[Path]:
    """Move the new files in. Those of an earlier export go, or all stay if one cannot be moved."""
    ours = (ABOUT, *tidy_csv.FILES, *slick.FILES)
    names = dict.fromkeys(ours if (folder / ABOUT).is_file() else [file.name for file in files])
    with set_aside([folder / name for name in names if (folder / name).is_file()], files[0].parent):
        return [rename(file, folder / file.name) for file in files]
