"""Draws on disk."""

from functools import cache
from pathlib import Path

import numpy as np

from mse_core import InputError
from mse_sardine.models.draws import Draws


def read_draws(path: Path) -> Draws:
    """Read a draws file."""
    raise InputError(f"{path}: draws files cannot be read yet.")


@cache
def bundled_draws() -> Draws:
    """Return one draw from a trial fit. Its history is a placeholder except in 2007 and 2015."""
    years = range(1984, 2016)
    weights = np.array([36.79, 84.44, 97.41, 100.07, 100.58]) * 1000
    west = np.array([2.283, 0.433, 0.153, 0.055, 0.013])
    south = np.array([5.483, 2.547, 0.610, 0.355, 0.210])
    values: dict[str, object] = {"south_contribution": 0.08, "anchovy_survey_bias": 0.67}
    values |= {"movement_mean": -0.41, "movement_sd": 0.73, "movement_ratio": 0.65}
    values |= {"movement_correlation": 0.0, "movement_residual": 0.0}
    for stock, numbers, maturity, mean, low, curve in [
        ("west", west, (0.11, 0.16), 492e3, (70e3, 9e3), (17, 23e3, 0.8, 0.19)),
        ("south", south, (0.19, 0.42), 547e3, (376e3, 149e3), (2.7, 23e3, 0.98, 0)),
        ("all", west + south, (0.17, 0.38), 1039e3, (446e3, 158e3), (22, 60e3, 0.7, 0.19)),
        ("anchovy", np.array([200, 70, 50, 12]), (1, 1), 2045e3, (4e6, 0), (1200, 2e6, 0.7, 0.2)),
    ]:
        weight = np.array([10, 14, 16, 18]) * 1000 if stock == "anchovy" else weights
        mature = np.array([maturity[0], *[maturity[1]] * (len(numbers) - 1)])
        biomass, spawning = np.full(32, mean), np.full(32, mean * maturity[1])
        biomass[23], spawning[23] = low
        biomass[-1], spawning[-1] = (numbers * weight).sum(), (numbers * weight * mature).sum()
        values |= {f"{stock}_numbers": numbers, f"{stock}_biomass": biomass}
        if stock != "anchovy":
            values |= {f"{stock}_maturity": mature, f"{stock}_spawning_biomass": spawning}
        names = ("maximum", "spawners", "sd", "correlation", "residual")
        values |= {f"{stock}_recruitment_{n}": v for n, v in zip(names, (*curve, 0), strict=True)}
    return Draws({name: [value] for name, value in values.items()}, years, source="trial fit")
