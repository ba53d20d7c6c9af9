"""`mse sardine fit-split`."""

from pathlib import Path
from typing import Annotated

import attrs
import typer

from mse_core import InputError, find_file
from mse_core.console import JsonFlag, print_json, print_table, say, warn
from mse_core.tables import (
    ColumnOption,
    DecimalOption,
    EncodingOption,
    SheetOption,
    TableFormat,
    UnitOption,
)
from mse_sardine.models.draws import Draws
from mse_sardine.models.draws_files import bundled_draws, read_draws
from mse_sardine.split_fit.fit import SplitFit, Spread, fit_split


def fit_split_command(
    table: Annotated[
        Path,
        typer.Argument(
            help="Columns year, west_share, tac_t, west_biomass_t and optionally draw. "
            "For an example with made-up numbers, give west-shares-made-up."
        ),
    ],
    biomass_from: Annotated[
        str | None,
        typer.Option(
            metavar="DRAWS",
            help="Take west biomass from an operating model's draws: a file, or the word bundled. "
            "The table then needs only year, west_share and tac_t.",
        ),
    ] = None,
    out: Annotated[
        Path | None, typer.Option(help="A folder for split_draws.csv and split_fit.png.")
    ] = None,
    n: Annotated[
        float | None, typer.Option("--n", help="Generate shares with this N, not the estimate.")
    ] = None,
    seed: Annotated[int, typer.Option(help="The seed of the generated shares.")] = 1,
    as_json: JsonFlag = False,
    columns: ColumnOption = None,
    units: UnitOption = None,
    decimal: DecimalOption = None,
    encoding: EncodingOption = None,
    sheet: SheetOption = None,
) -> None:
    """Fit the west's share of the catch to last November's west biomass over the TAC."""
    reading = TableFormat.from_flags(
        columns=columns, units=units, decimal=decimal, encoding=encoding, sheet=sheet
    )
    draws = None if biomass_from is None else _model_draws(biomass_from)
    fit = fit_split(find_file(table, ".csv"), biomass_from=draws, n=n, seed=seed, reading=reading)
    for note in fit.notes:
        warn(note)
    if out is not None:
        from mse_core.plots import save_figure

        draws_file, plot_file = out / "split_draws.csv", out / "split_fit.png"
        save_figure(fit.plot(), plot_file)
        fit.write_draws(draws_file)
        warn(f"Wrote {draws_file} and {plot_file}.")
    if as_json:
        public = attrs.asdict(fit, filter=lambda field, _: not field.name.startswith("_"))
        print_json({**public, "by_draw": fit.by_draw})
    else:
        _show(fit)


def _model_draws(name: str) -> Draws:
    # The flags are for the table of shares, so no message about the draws may name one.
    no_flags = TableFormat.from_flags()
    draws = bundled_draws() if name == "bundled" else read_draws(name, reading=no_flags)
    if "west_biomass" not in draws.values:
        raise InputError(f"{name}: there is no west_biomass. Give draws of two components.")
    return draws


def _show(fit: SplitFit) -> None:
    years = f"{len(fit.years)} years, {fit.years[0]}-{fit.years[-1]}"
    rows = [
        ["g1", f"{fit.g1:.4f}", ""],
        ["g2", f"{fit.g2:.4g}", ""],
        ["N (McAllister and Ianelli)", f"{fit.n:.3g}", ""],
        ["SD of observed shares (equation 3)", f"{fit.sd_fit:.3f}", ""],
        _row(f"SD of shares generated at N = {fit.n_generated:.3g} (equation 4)", fit.sd_generated),
        ["Generated shares above 1", f"{fit.share_above_one:.1%}", ""],
    ]
    if fit.draws > 1:
        years += "; median biomass, then each draw"
        rows.append(_row(f"g1 over {fit.draws:,} draws", fit.g1_over_draws))
        rows.append(_row(f"g2 over {fit.draws:,} draws", fit.g2_over_draws))
    print_table(
        ["West share = g1 (1 - exp(-g2 B/TAC))", "Value", "90% interval"], rows, title=years
    )
    if fit.draws > 1:
        say("Intervals over draws show the uncertainty in biomass only, not that of the fit.")
    say("To use this fit in a trial, write:")
    _show_allocation("binomial-normal", g1=fit.g1, g2=fit.g2, n=fit.n_generated)
    if logit := fit.logit_normal:
        say("The same curve, fitted with normal errors on the logit scale, gives:")
        _show_allocation("logit-normal", g1=logit.g1, g2=logit.g2, sd=logit.sd)
        if logit.years_at_edge:
            say(
                f"In {logit.years_at_edge} of the years, that fit takes the share only to be above "
                "0.99 or below 0.01."
            )


def _show_allocation(kind: str, **parameters: float) -> None:
    """Print a line of a scenario, unbroken so that it can be pasted."""
    settings = ", ".join(f"{name} = {value:.4g}" for name, value in parameters.items())
    typer.echo(f'allocation = {{ kind = "{kind}", {settings} }}')


def _row(label: str, spread: Spread) -> list[str]:
    return [label, f"{spread.median:.3f}", f"{spread.low:.3f} to {spread.high:.3f}"]
