"""`mse sardine condition`."""

from pathlib import Path
from typing import Annotated, Any

import attrs
import typer
from rich.console import Console
from rich.progress import Progress

from mse_core import InputError, suggest
from mse_core.console import JsonFlag, SetOption, parse_settings, print_json, print_table, warn
from mse_core.tables import ColumnOption, DecimalOption, EncodingOption, TableFormat, UnitOption
from mse_sardine.conditioning.assessment import read_assessment
from mse_sardine.conditioning.options import FitOptions
from mse_sardine.conditioning.run import DEFAULT_DRAWS, MODELS, condition
from mse_sardine.models.draws_files import check_draws_path, write_draws

_MOMENTS = {
    "rms_log_error": "RMS",
    "assumed_sd": "Assumed",
    "mean_log_error": "Mean",
    "sd_log_error": "SD",
    "serial_correlation": "Lag-1 r",
}


def condition_command(
    totals: Annotated[
        Path, typer.Option(help="Sardine of both coasts: year, catch_t, total_biomass_t.")
    ],
    components: Annotated[
        Path,
        typer.Option(
            help="Sardine by coast: year, ssb_west_t, ssb_south_t, recruits_west_billions, "
            "recruits_south_billions. Recruits go by the November of spawning."
        ),
    ],
    west_survey: Annotated[Path, typer.Option(help="The November west survey: year, biomass_t.")],
    anchovy: Annotated[
        Path, typer.Option(help="Anchovy: year, catch_t, total_biomass_t, recruits_billions.")
    ],
    out: Annotated[Path, typer.Option(help="The draws file to write: .nc or .csv.")] = Path(
        "sardine-draws.nc"
    ),
    plots: Annotated[
        Path | None, typer.Option(help="The folder for the plots. The default is that of --out.")
    ] = None,
    draws: Annotated[int, typer.Option(help="The number of draws.")] = DEFAULT_DRAWS,
    seed: Annotated[int, typer.Option(help="The seed of the bootstrap.")] = 1,
    settings: SetOption = None,
    as_json: JsonFlag = False,
    columns: ColumnOption = None,
    units: UnitOption = None,
    decimal: DecimalOption = None,
    encoding: EncodingOption = None,
) -> None:
    """Fit the sardine and anchovy operating models to an assessment's series."""
    from mse_core.plots import save_figure

    check_draws_path(out)
    if out.resolve() in [table.resolve() for table in (totals, components, west_survey, anchovy)]:
        raise InputError(f"{out}: that is one of the input tables. Choose another --out.")
    options = _options(parse_settings(settings))
    assessment = read_assessment(
        totals=totals,
        components=components,
        west_survey=west_survey,
        anchovy=anchovy,
        reading=TableFormat.from_flags(
            columns=columns, units=units, decimal=decimal, encoding=encoding
        ),
    )
    with Progress(console=Console(stderr=True), transient=True) as bar:
        task = bar.add_task("Fitting", total=len(MODELS) * draws)
        result = condition(
            assessment, options, draws=draws, seed=seed, progress=lambda n: bar.advance(task, n)
        )
    write_draws(result.draws, out)
    folder = plots or out.parent
    for model in MODELS:
        save_figure(result.plot(model), folder / f"{out.stem}-{model}.png")
    if as_json:
        print_json({"draws": draws, "models": result.summary(), "warnings": result.warnings})
    else:
        for model, fit in result.summary().items():
            _show(model, fit, draws)
    if unused := ", ".join(map(str, options.unused_west_spawning_years)):
        warn(
            f"The fit leaves out the west spawning biomass of {unused}. To use it, give "
            '--set "unused_west_spawning_years=[]".'
        )
    for warning in result.warnings:
        warn(f"Warning: {warning}")
    warn(f"Wrote {out} and {folder / out.stem}-*.png. Name the file as a sardine model's `draws`.")


def _options(settings: dict[str, Any]) -> FitOptions:
    known = attrs.fields_dict(FitOptions)
    for name in settings:
        if name not in known:
            raise InputError(f"--set {name}: there is no such setting. {suggest(name, known)}")
    return FitOptions(**settings)


def _show(model: str, fit: dict[str, Any], draws: int) -> None:
    print_table(
        ["Log errors of", "Years", *_MOMENTS.values()],
        [
            [
                name,
                str(series["years"]),
                *("" if series[key] is None else f"{series[key]:.2f}" for key in _MOMENTS),
            ]
            for name, series in fit["series"].items()
        ],
        title=f"{model}: converged in {fit['iterations']} steps, "
        f"chi-square {fit['chi_square']:.0f} on {fit['degrees_of_freedom']} d.f.\n"
        f"assumed errors multiplied by {fit['error_factor']:.2f}; "
        f"{draws - fit['unconverged_draws']:,} of {draws:,} draws converged",
    )
