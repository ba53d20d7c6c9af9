"""The papers' worked calculations, repeated from their own inputs."""

from collections.abc import Iterator

import numpy as np

from mse_allocation import BinomialNormal, expected_west_share
from mse_core import advise
from mse_sardine.comparison.rows import ASSESSMENT_2019, Row, number
from mse_sardine.models.biology import Biology
from mse_sardine.procedures.omp08 import Omp08
from mse_sardine.projection.model import APPROACHES, project_west_coast

_ROUNDED = "The printed inputs are rounded"
_SLIGHT = "Our fitted numbers are 0.4% lower, for an unknown reason"
# Each column for remaining catches of 3 and 12 kt, in the first table and in the second, with the
# cause of any miss in each. One figure stands for a column that does not depend on that catch.
PROJECTED = {
    "start_numbers_billions": ("numbers in 2015, billions", ("", ""), ("3.064", _SLIGHT)),
    "start_biomass_t": ("biomass in 2015, kt", ("140.134", _ROUNDED), ("162.059", _SLIGHT)),
    "end_biomass_t": (
        "biomass of ages 2 and up in 2016, kt",
        ("64.379, 56.026", _ROUNDED),
        ("81.075, 72.728", _SLIGHT),
    ),
    "biomass_ratio": ("the ratio of those two", ("0.46, 0.40", ""), ("0.50, 0.45", "")),
    "f1": ("F¹", ("0.63", ""), ("0.55", "")),
    "f2": (
        "F²",
        ("0.08, 0.21", "Unknown: the paper's own equations give ours"),
        ("0.07, 0.17", "As in table 1"),
    ),
    "exploitation_rate": ("exploitation rate", ("0.38, 0.45", ""), ("0.33, 0.38", _SLIGHT)),
    "fishing_mortality": ("fishing mortality", ("0.49, 0.63", ""), ("0.41, 0.51", _SLIGHT)),
    "calendar_exploitation_rate": (
        "exploitation rate from January",
        ("0.27, 0.33", ""),
        ("0.23, 0.29", ""),
    ),
}


def calculation_rows() -> Iterator[Row]:
    """Compare OMP-08, the curve of west shares, and the 2016 projection."""
    yield from _omp08()
    curve = BinomialNormal()
    share = expected_west_share(np.full(1, 5.0), np.ones(1), curve.g1, curve.g2).item()
    yield Row(
        "West share at a west biomass of 5 times the TAC (the west-share paper)",
        "About 0.8",
        f"{share:.2f}",
    )
    yield Row(
        f"West effective spawning biomass in 2019 from that of each coast, kt ({ASSESSMENT_2019})",
        "21.5",
        number(6.8 + Biology().south_contribution * 184.3, 1),
        "Yes: it gives `south_contribution`",
    )
    yield from _projection()


def _omp08() -> Iterator[Row]:
    report = advise(Omp08(), "omp08-2008", 2008)

    def step(words: str) -> float:
        return next(
            s.value for s in report.steps if words in s.label and isinstance(s.value, float)
        )

    for figure, published, ours in [
        ("sardine, equation A.1, t", "29 003", number(step("(A.1)"))),
        ("directed sardine TAC, t", "90 776", number(report.advice["sardine_tac"])),
        ("anchovy, equation A.3, t", "38 097", number(step("(A.3)"))),
        ("initial anchovy TAC, t", "247 500", number(report.advice["anchovy_tac"])),
        ("γ", "0.101", number(step("γ, the"), 3)),
        ("total allowable bycatch, t", "28 565.9", number(report.advice["sardine_tab"], 1)),
    ]:
        yield Row(f"OMP-08 for 2008: {figure}", published, ours)


def _projection() -> Iterator[Row]:
    for table, approach in enumerate(APPROACHES):
        first, *_, last = project_west_coast(approach=approach)
        for column, (figure, *tables) in PROJECTED.items():
            published, cause = tables[table]
            unit = 1000 if column.endswith("_t") else 1
            ours = [
                number(getattr(row, column) / unit, len(printed.partition(".")[2]))
                for row, printed in zip((first, last), published.split(", "), strict=False)
            ]
            if published:
                name = f"2016 projection, table {table + 1}: {figure}"
                yield Row(name, published, ", ".join(ours), cause=cause)
