"""Short ways to import a stock and to project it."""

from pathlib import Path

import numpy as np

from mse_core.engine.start import start_batch
from mse_stock.importing.settings import ImportSettings
from mse_stock.importing.sources import import_assessment

STORED = Path(__file__).parents[1] / "stock" / "stored" / "format-1" / "stock.nc"
NO_NOISE = {"recruitment_sd": 0, "start_cv": 0, "index_cv": 0, "assessment_cv": 0, "length_cv": 0}


def imported(*paths, **settings):
    return import_assessment(paths, ImportSettings.of(settings))


def projected(model, wanted, years, sims=range(2)):
    """Return the past and the projection. `wanted` is a catch, or makes one from the biomass."""
    start = start_batch(model, 1, sims, years)
    biomass, rows = start.past["biomass"][-1], []
    for year in start.random.years:
        catch = wanted(biomass) if callable(wanted) else wanted * np.ones_like(biomass)
        rows.append(model.advance(start.state, year, catch, {}))
        biomass = rows[-1]["biomass"]
    known = {name: np.array(list(series.values())) for name, series in start.known.items()}
    return {**start.past, **known}, {
        name: np.array([row[name] for row in rows]) for name in rows[0]
    }
