"""What a user can say about an import, with `--set`."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any, Literal

import attrs

from mse_core import InputError, parameter, suggest
from mse_stock.ages.recruitment import Form
from mse_stock.ages.stock import TacBasis
from mse_stock.importing.ices.names import TABLES

Supplied = float | tuple[float, ...] | Path


@attrs.frozen
class ImportSettings:
    """docs/how-to/import-a-stock.md explains each. Only the first two apply to Stock Synthesis."""

    name: str | None = parameter(None)
    tac_is: TacBasis | None = parameter(None)
    recruitment: Form | None = parameter(None)
    recruitment_years: tuple[int, int] | None = parameter(None)
    average_years: int = parameter(3, at_least=1)
    selectivity: Literal["scaled", "raw"] = parameter("scaled")
    fbar_ages: tuple[int, int] | None = parameter(None)
    weight_unit: Literal["kg", "g"] | None = parameter(None)
    number_unit: Literal["fish", "thousands", "millions"] | None = parameter(None)
    scale_maturity: bool = parameter(False)
    object: str | None = parameter(None)
    summary: Path | None = parameter(None)
    tables: Mapping[str, Supplied] = parameter(attrs.Factory(dict), at_least=0)

    @classmethod
    def of(cls, settings: Mapping[str, Any]) -> "ImportSettings":
        known = [*attrs.fields_dict(cls).keys() - {"tables"}, *TABLES]
        for name in settings:
            if name not in known:
                raise InputError(f"an import has no setting '{name}'. {suggest(name, known)}")
        tables = {name: value for name, value in settings.items() if name in TABLES}
        return cls(tables=tables, **{n: v for n, v in settings.items() if n not in TABLES})

    def require_none_for_tables(self) -> None:
        """Refuse the settings that a Stock Synthesis report decides for itself."""
        fields = attrs.fields(ImportSettings)[2:-1]
        for name in [*self.tables, *(f.name for f in fields if getattr(self, f.name) != f.default)]:
            raise InputError(
                f"--set {name} does not apply to Stock Synthesis, whose report decides it. "
                "Natural mortality, steepness and recruitment can be changed in the scenario."
            )
