"""`mse report`, and the report that follows a run."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from mse_core.console import JsonFlag, print_json, say, warn
from mse_core.errors import InputError, MseError, describe_exception
from mse_core.files import written_whole

if TYPE_CHECKING:
    from mse_core.results.reading import Results


def report_command(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="The folder that a run wrote.")],
    as_json: JsonFlag = False,
) -> None:
    """Write report.html again from stored results."""
    from mse_core.results.reading import open_results

    with open_results(folder) as results:
        path = _write_into(folder if folder.is_dir() else folder.parent, results)
    if as_json:
        print_json({"report": path})
    else:
        say(f"The report is {path}")


def report_after_run(results: "Results", out: Path) -> None:
    """Write the report of a run whose results are already stored."""
    try:
        warn(f"The report is {_write_into(out, results)}")
    except Exception as error:
        problem = error if isinstance(error, MseError) else describe_exception(error)
        raise MseError(
            f"the results are safe in {out}, but the report failed. `mse report` tries again "
            f"without a new run. {problem}"
        ) from error


def _write_into(folder: Path, results: "Results") -> Path:
    from mse_core.report.page import report_page
    from mse_core.results.output_folder import REPORT_FILE, RESULTS_FILE
    from mse_core.results.stored_file import stamp_of

    before = stamp_of(folder / RESULTS_FILE)
    page = report_page(results)
    with written_whole(folder / REPORT_FILE) as partial:
        partial.write_bytes(page)
        if stamp_of(folder / RESULTS_FILE) != before:
            raise InputError(f"{folder}: another run replaced the results during the report.")
    return folder / REPORT_FILE
