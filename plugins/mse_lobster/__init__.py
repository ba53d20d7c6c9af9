"""South Coast rock lobster."""

from mse_lobster.areas import area_weights
from mse_lobster.procedure import LobsterOmp08

__all__ = [
    "LobsterOmp08",
    "area_weights",
]
