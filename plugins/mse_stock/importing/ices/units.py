"""Noticing grams and single fish, and converting to kg and thousands."""

from collections.abc import Mapping

from mse_core import InputError
from mse_stock.importing.ices.aligning import Aligned
from mse_stock.importing.settings import ImportSettings

_WEIGHTS = {"kg": 1.0, "g": 1e-3, "gram": 1e-3, "grams": 1e-3, "t": 1e3}
_NUMBERS = {
    **dict.fromkeys(("single fish", "fish", "1"), 1e-3),
    **dict.fromkeys(("thousands", "1000", "10^3", "1e3", "1e+03"), 1.0),
    **dict.fromkeys(("millions", "10^6", "1e6", "1e+06"), 1e3),
}
# Assumed limits on the heaviest age. Under the first it is in kg, and over the last in grams.
# Between them lie cod in kg and sprat in grams, and then tuna in kg and herring in grams.
_SURELY_KG, _USUALLY_KG, _SURELY_GRAMS = 5.0, 50.0, 500.0
_WEIGHT_FLAGS = "--set weight_unit=g or --set weight_unit=kg"


def convert_units(data: Aligned, settings: ImportSettings, scales: Mapping[str, float]) -> None:
    """Convert in place. `scales` turns numbers × stock weights into each of the file's totals."""
    stated_weight = _WEIGHTS.get(settings.weight_unit or data.unit("stock_weight"))
    stated_number = _NUMBERS.get(settings.number_unit or data.unit("numbers"))
    in_tonnes = [name for name in scales if data.unit(name) in ("t", "tonnes")]
    # If the totals disagree, the checks fail on those that are not followed here.
    total = min(in_tonnes or scales, key=lambda n: max(scales[n], 1 / scales[n]), default="")
    scale, heaviest = scales.get(total), float(data.stock_weight.max())
    weight = stated_weight or _weight_unit(heaviest, stated_number, scale)
    number = stated_number or (1.0 if scale is None else scale / weight)
    if number not in _NUMBERS.values() or weight not in _WEIGHTS.values():
        raise InputError(
            "its totals are not numbers × weights in any usual unit. Give the units with "
            f"{_WEIGHT_FLAGS}, --set number_unit=fish, thousands or millions, and --unit ssb=kt."
        )
    words = (
        f"Numbers were read as {next(n for n, v in _NUMBERS.items() if v == number)}, and "
        f"weights as {next(n for n, v in _WEIGHTS.items() if v == weight)}"
    )
    found = data.found
    found.notes.append(f"{words}.")
    odd_number = not stated_number and number != 1
    usual_weight = 1e-3 if heaviest > _SURELY_GRAMS else 1.0 if heaviest <= _USUALLY_KG else None
    odd_weight = not stated_weight and weight != usual_weight
    if scale is None and not stated_weight and _SURELY_KG <= heaviest <= _SURELY_GRAMS:
        found.warnings.append(
            f"{words}, and the files have no total in tonnes to confirm this. If the heaviest age "
            f"weighs {heaviest:.3g} g and not {heaviest:.3g} kg, every biomass and catch here is "
            f"1000 times too large. Say which with {_WEIGHT_FLAGS}."
        )
    elif scale is None and not (stated_weight and stated_number):
        found.caveats.append(f"{words}. The files have no total in tonnes to confirm this.")
    elif scale is not None and not in_tonnes and (odd_number or odd_weight):
        column = total.removeprefix("total_")
        other, size = ("kt", "small") if scale < 1 else ("kg", "large")
        found.warnings.append(
            f"{words}, only because the files' total '{column}' has no stated unit and was taken "
            f"to be in tonnes. If it is in {other}, every biomass and catch here is 1000 times too "
            f"{size}. Say which with --unit {column}={other} or --unit {column}=t."
        )
    data.to_kg = weight
    data.numbers = data.numbers * number
    data.stock_weight = data.stock_weight * weight
    data.catch_weight = data.catch_weight * weight
    data.landed_weight = data.landed_weight * weight


def _weight_unit(heaviest: float, number: float | None, scale: float | None) -> float:
    """Return the kg in a unit of weight that the files do not state."""
    if number is not None and scale is not None:
        return scale / number
    if not _USUALLY_KG < heaviest <= _SURELY_GRAMS:
        return 1e-3 if heaviest > _SURELY_GRAMS else 1.0
    if scale is None:
        raise InputError(
            f"its heaviest age weighs {heaviest:.3g}, which could be grams or kg, and it has no "
            f"total in tonnes to tell. Add {_WEIGHT_FLAGS}."
        )
    return 1e-3 if scale < 1 else 1.0
