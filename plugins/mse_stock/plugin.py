"""Registration with the core."""

from typing import Any

from mse_core import OperatingModel, hookimpl


@hookimpl
def mse_operating_models() -> list[type[OperatingModel[Any]]]:
    return []
