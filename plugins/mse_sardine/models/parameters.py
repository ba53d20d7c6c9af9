"""The parameters that both sardine models have."""

from collections.abc import Mapping
from pathlib import Path

import attrs

from mse_core import assumed, fitted, parameter
from mse_core.tables import TableFormat
from mse_sardine.models.biology import Biology
from mse_sardine.models.draws import Draws
from mse_sardine.models.recruitment import CurveName


@attrs.frozen(kw_only=True)
class Parameters(Biology):
    """The biology, with the choice of draws and of the future."""

    draws: Path | Draws | None = parameter(
        None,
        "A netCDF file or table of parameter draws, in place of the bundled ones",
        origin=fitted("de Moor's assessment series in the RAM Legacy database, 1984-2015"),
    )
    reading: TableFormat | None = parameter(
        None,
        'How to read a table of draws, such as { decimal = "comma" }',
        origin=assumed("worked out from the file"),
    )
    recruitment: CurveName = parameter(
        "hockey-stick",
        "Sardine stock-recruit curve. Beverton-Holt is fitted to each draw's history",
        origin=assumed("the form of de Moor and Butterworth's 2016 assessment"),
    )
    recruitment_years: tuple[int, int] | None = parameter(
        None,
        "First and last past year whose mean residual shifts future sardine recruitment; years "
        "left out of a curve do not count",
        unit="year",
        origin=assumed("no shift"),
    )
    recruitment_multiplier: float | Mapping[int, float] = parameter(
        1.0,
        "Factor on future sardine recruitment, or a table of factors by the November of spawning, "
        "each holding until the next, such as { 2021 = 0.5, 2024 = 1 }",
        origin=assumed(),
        at_least=0,
        at_most=100,
    )
    recruitment_noise: bool = parameter(
        True, "Whether sardine and anchovy recruitment vary about their curves", origin=assumed()
    )
    anchovy_survey_cv: float = parameter(
        0.2,
        "Coefficient of variation of the anchovy survey",
        origin=assumed("about that of the November surveys"),
        at_least=0,
        at_most=5,
    )
    anchovy_catch_multiplier: float = parameter(
        1.0,
        "Anchovy catch over the initial TAC",
        origin=assumed("the mid-season revision is not simulated"),
        at_least=0,
        at_most=100,
    )
    adult_bycatch: float = parameter(
        3500.0,
        "Adult sardine caught with round herring, if the TAB allows",
        unit="t",
        origin=assumed("all that OMP-08 sets aside for it"),
        at_least=0,
    )
    previous_tac: float = parameter(
        90_000.0, "Directed sardine TAC of 2015", unit="t", origin=assumed(), at_least=0
    )
    previous_anchovy_tac: float = parameter(
        330_000.0, "Anchovy TAC of 2015", unit="t", origin=assumed(), at_least=0
    )
