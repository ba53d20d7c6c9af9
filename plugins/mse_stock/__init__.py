"""Any stock: an age-structured model, importers for assessments, and reference points."""

from mse_stock.ages.equilibrium import reference_points
from mse_stock.ages.forecast import forecast
from mse_stock.ages.model import AgeStructured
from mse_stock.ages.stock import Stock
from mse_stock.ages.stock_file import read_stock
from mse_stock.production.model import SurplusProduction
from mse_stock.statistics import KobeGreen, Recovery

__all__ = [
    "AgeStructured",
    "KobeGreen",
    "Recovery",
    "Stock",
    "SurplusProduction",
    "forecast",
    "read_stock",
    "reference_points",
]
