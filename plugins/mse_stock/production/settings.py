"""The parameters of the surplus production model, and the stock that they describe."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any, Literal

import attrs

from mse_core import InputError, assumed, parameter
from mse_rules import ProductionCurve
from mse_stock.observing import Observing
from mse_stock.production.stock import ProductionStock, made_up_stock, read_production_stock
from mse_stock.status import Limit

_INDEX_CV = 0.2


def _made_up(default: Any, description: str, unit: str = "", **bounds: Any) -> Any:
    origin = assumed("a made-up stock, used only without `stock`")
    return parameter(default, description, unit=unit, origin=origin, **bounds)


@attrs.frozen(slots=False)
class MadeUp:
    """The parameters that take the place of a fitted file."""

    shape: Literal["schaefer", "fox"] = _made_up("schaefer", "The production curve")
    r: float = _made_up(0.4, "The growth rate", "1/year", above=0, at_most=2)
    k: float = _made_up(100_000.0, "The unfished biomass", "t", above=0)
    depletion: float = _made_up(0.4, "The present biomass over K", "1", above=0, at_most=1)
    first_year: int = _made_up(2027, "The year of the first simulated TAC", "year")


@attrs.frozen
class Settings(MadeUp, Observing, Limit):
    """Everything that a scenario can say about the surplus production model."""

    stock: Path | None = parameter(
        None, "A file written by `mse stock fit`", origin=assumed("r, k and depletion instead")
    )
    index_cv: float | None = parameter(  # type: ignore[assignment]
        None,
        "CV of the survey index",
        unit="1",
        origin=assumed(f"that fitted in `stock`, or else {_INDEX_CV}"),
        at_least=0,
    )
    process_sd: float = parameter(
        0.1,
        "SD of the yearly error in log biomass",
        unit="1",
        origin=assumed("the fit cannot estimate it"),
        at_least=0,
        at_most=2,
    )
    process_correlation: float = parameter(
        0.0, "Serial correlation of that error", unit="1", origin=assumed("none"), above=-1, below=1
    )
    productivity_multiplier: float | Mapping[int, float] = parameter(
        1.0,
        "Multiplies r, but not the reference points: a number, or one from each year on",
        unit="1",
        origin=assumed("no change"),
        at_least=0,
        at_most=10,
    )
    max_harvest: float = parameter(
        0.9,
        "The largest share of the biomass and its growth that a year's catch can take",
        unit="1",
        origin=assumed("the fleet's capacity"),
        above=0,
        below=1,
    )

    def described_stock(self) -> ProductionStock:
        """Return the fitted stock, or else the made-up one."""
        if self.stock is None:
            curve = ProductionCurve(self.shape)
            return made_up_stock(curve, self.r, self.k, self.depletion, self.first_year, _INDEX_CV)
        for field in attrs.fields(MadeUp):
            if getattr(self, field.name) != field.default:
                raise InputError(f"{field.name} has no effect with `stock`. Remove one of them.")
        return read_production_stock(self.stock)

    def observing(self, stock: ProductionStock) -> Observing:
        """Return the settings of the series, with the stock's own CV unless another is given."""
        given = {field.name: getattr(self, field.name) for field in attrs.fields(Observing)}
        return Observing(**given | ({"index_cv": stock.index_cv} if self.index_cv is None else {}))
