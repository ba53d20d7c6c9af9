"""South Coast rock lobster."""

from mse_lobster.areas import area_weights
from mse_lobster.conditioning.run import condition
from mse_lobster.model.three_area import LobsterThreeArea
from mse_lobster.procedure import LobsterOmp08

__all__ = [
    "LobsterOmp08",
    "LobsterThreeArea",
    "area_weights",
    "condition",
]
