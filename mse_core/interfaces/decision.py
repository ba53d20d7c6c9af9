"""What a procedure returns, made into checked arrays."""

from collections.abc import Mapping, Sequence

import attrs
import numpy as np

from mse_core.arrays import Array, Indices, read_only
from mse_core.errors import InputError, PluginError
from mse_core.interfaces.checks import require_shape, require_valid
from mse_core.interfaces.observations import Observations
from mse_core.interfaces.procedure import Advice, ManagementProcedure
from mse_core.interfaces.steps import Steps
from mse_core.population import divide_total


@attrs.frozen(eq=False)
class Decision:
    """Advice in read-only arrays: `tac` and each limit (sim,), and `area_tac` (area, sim)."""

    tac: Array
    area_tac: Array
    limits: Mapping[str, Array]


def checked_advice(returned: object, areas: Sequence[str], sims: Indices) -> Decision:
    """Refuse advice that is NaN, negative, of the wrong shape or for the wrong areas."""
    tac, limits = (
        (returned.tac, returned.limits) if isinstance(returned, Advice) else (returned, {})
    )
    if isinstance(tac, Mapping):
        if set(tac) != set(areas):
            raise PluginError(f"it set TACs for {list(tac)}, but its `areas` are {list(areas)}.")
        area_tac = np.stack([_tonnes(f"the TAC of {area}", tac[area], sims) for area in areas])
        total = read_only(area_tac.sum(axis=0))
    elif len(areas) > 1:
        raise PluginError(f"it must return Advice(tac={{area: tonnes}}) for each of {list(areas)}.")
    else:
        total = _tonnes("the TAC", tac, sims)
        area_tac = total[np.newaxis]
    checked = {name: _tonnes(name, value, sims) for name, value in limits.items()}
    return Decision(total, read_only(area_tac), checked)


def divided_alike(
    procedure: ManagementProcedure, own: Array, total: Array, data: Observations
) -> Array:
    """Divide `total` among areas as a procedure divided its `own` TACs, (area, sim)."""
    if len(own) > 1 and (closed := (own.sum(axis=0) == 0) & (total > 0)).any():
        shares = procedure.divide_tac(total, attrs.evolve(data, steps=Steps()))
        if shares is None:
            columns = " and ".join(f"tac_{area}" for area in procedure.areas)
            raise InputError(
                "it closes every area, so it has no shares by which to divide the TAC that must "
                f"still be set. Give {columns} in the table, or give it a method `divide_tac`."
            )
        own = np.where(closed, np.stack([shares[area] for area in procedure.areas]), own)
    return divide_total(total, own)


def _tonnes(name: str, value: object, sims: Indices) -> Array:
    values = np.asarray(value)
    if values.dtype.kind not in "fiu":
        raise PluginError(f"{name} must be a number or an array of numbers, not {value!r:.60}.")
    values = np.full(sims.shape, values, float) if values.ndim == 0 else values.astype(float)
    require_shape(name, values, sims.shape)
    require_valid(name, values, sims)
    return read_only(values)
