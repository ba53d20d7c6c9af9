"""`mse lobster condition`."""

from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Any

import typer

from mse_core import InputError
from mse_core.console import JsonFlag, SetOption, parse_settings, print_json, print_table, say, warn
from mse_core.tables import (
    ColumnOption,
    DecimalOption,
    EncodingOption,
    SheetOption,
    TableFormat,
    UnitOption,
)
from mse_lobster.conditioning.run import ANCHOR_YEAR, DRAWS, condition
from mse_lobster.conditioning.status import in_words
from mse_lobster.model.assumptions import VARIANTS
from mse_lobster.model.three_area import CAVEAT


def condition_command(
    catch_table: Annotated[
        Path,
        typer.Argument(
            help="Columns year, catch_t and, as optional relative indices, biomass_t and ssb_t."
        ),
    ],
    cpue_table: Annotated[Path, typer.Argument(help="Columns year, cpue_1, cpue_2 and cpue_3.")],
    out: Annotated[Path, typer.Option(help="The file of estimates to write (.npz).")],
    variant: Annotated[
        list[str] | None, typer.Option(help=f"Fit only this, of {', '.join(VARIANTS)}. Repeatable.")
    ] = None,
    first_year: Annotated[
        int, typer.Option(help="The first projected season. Only earlier rows are used.")
    ] = ANCHOR_YEAR,
    anchor: Annotated[
        tuple[float, float, float] | None,
        typer.Option(
            metavar="T T T",
            help="Each area's exploitable biomass, in tonnes, at the start of that season. "
            "For 2010 the default is the OMP paper's.",
        ),
    ] = None,
    settings: SetOption = None,
    draws: Annotated[
        int, typer.Option(help="Parameter sets for each variant. 1 keeps only the best fit.")
    ] = DRAWS,
    seed: Annotated[int, typer.Option(help="The seed of the draws.")] = 1,
    plot: Annotated[
        Path | None, typer.Option(help="Draw the first variant's fit in this file.")
    ] = None,
    columns: ColumnOption = None,
    units: UnitOption = None,
    decimal: DecimalOption = None,
    encoding: EncodingOption = None,
    sheet: SheetOption = None,
    as_json: JsonFlag = False,
) -> None:
    """Fit the three-area operating models to catch and CPUE."""
    if out.suffix.lower() != ".npz":
        raise InputError(f"{out}: the estimates are a NumPy archive. End the name in .npz.")
    if plot and plot.suffix.lower() not in (".png", ".svg", ".pdf"):
        raise InputError(f"{plot}: end the name of the plot in .png, .svg or .pdf.")
    fitted = condition(
        catch_table,
        cpue_table,
        variants=variant or tuple(VARIANTS),
        first_year=first_year,
        anchor=anchor,
        changes=parse_settings(settings),
        draws=draws,
        seed=seed,
        reading=TableFormat.from_flags(
            columns=columns, units=units, decimal=decimal, encoding=encoding, sheet=sheet
        ),
        progress=warn,
    )
    fitted.save(out)
    warn(f"Wrote {out}. Name it as `estimates` of lobster-three-area in a scenario.")
    if plot:
        from mse_core.plots import save_figure

        save_figure(fitted.plot(), plot)
    summary = fitted.summary()
    for name, fit in summary.items():
        for warning in fit["warnings"]:
            warn(f"Warning: {name}: {warning}")
    if as_json:
        print_json({"variants": summary, "caveat": CAVEAT})
    else:
        _print_summary(summary)


def _print_summary(summary: Mapping[str, Mapping[str, Any]]) -> None:
    base = next(iter(summary.values()))["depletion_year"]
    print_table(
        ["Variant", "K (t)", f"Spawning biomass {base} / K", "Replacement yield (t)"],
        [
            [
                name,
                in_words(fit["capacity_t"], ",.0f"),
                in_words(fit["depletion"], ".2f"),
                in_words(fit["replacement_yield_t"], ",.0f"),
            ]
            for name, fit in summary.items()
        ],
        title="Medians and 90% intervals",
    )
    say(CAVEAT)
