"""Noticing grams and single fish, and converting to kg and thousands."""

from mse_core import InputError
from mse_stock.importing.ices.aligning import Aligned
from mse_stock.importing.settings import ImportSettings

_WEIGHTS = {"kg": 1.0, "g": 1e-3, "gram": 1e-3, "grams": 1e-3, "t": 1e3}
_NUMBERS = {
    **dict.fromkeys(("fish", "1"), 1e-3),
    **dict.fromkeys(("thousands", "1000", "10^3", "1e3", "1e+03"), 1.0),
    **dict.fromkeys(("millions", "10^6", "1e6", "1e+06"), 1e3),
}
# Few assessed fish weigh more kg than this, and only the smallest weigh fewer grams.
_HEAVIEST, _SURELY_KG = 500.0, 5.0


def convert_units(data: Aligned, settings: ImportSettings, scale: float | None) -> None:
    """Convert in place. `scale` turns numbers × stock weights into the file's own tonnes."""
    weight = _WEIGHTS.get(settings.weight_unit or data.unit("stock_weight"))
    number = _NUMBERS.get(settings.number_unit or data.unit("numbers"))
    heaviest = data.stock_weight.max()
    unstated = weight is None or number is None
    if weight is None and number is not None and scale is not None:
        weight = scale / number
    elif weight is None:
        light = heaviest < _SURELY_KG or scale is None or scale >= 1
        weight = 1e-3 if heaviest > _HEAVIEST or (not light and heaviest > 50) else 1.0
    if number is None:
        number = 1.0 if scale is None else scale / weight
    if number not in _NUMBERS.values() or weight not in _WEIGHTS.values():
        raise InputError(
            "its totals are not numbers × weights in any usual unit. Give the units with "
            "--set weight_unit=g or kg, and --set number_unit=fish, thousands or millions."
        )
    words = (
        f"Numbers were read as {next(n for n, v in _NUMBERS.items() if v == number)}, and "
        f"weights as {next(n for n, v in _WEIGHTS.items() if v == weight)}."
    )
    data.found.notes.append(words)
    if unstated and scale is None:
        data.found.caveats.append(f"{words} The files have no total in tonnes to confirm this.")
    data.numbers = data.numbers * number
    data.stock_weight = data.stock_weight * weight
    data.catch_weight = data.catch_weight * weight
    data.landed_weight = data.landed_weight * weight
