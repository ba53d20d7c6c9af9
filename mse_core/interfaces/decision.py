"""What a procedure returns, made into checked arrays."""

from collections.abc import Mapping, Sequence

import attrs
import numpy as np

from mse_core.arrays import Array, Indices, read_only
from mse_core.errors import PluginError
from mse_core.interfaces.checks import require_shape, require_valid
from mse_core.interfaces.procedure import Advice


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


def _tonnes(name: str, value: object, sims: Indices) -> Array:
    values = np.asarray(value)
    if values.dtype.kind not in "fiu":
        raise PluginError(f"{name} must be a number or an array of numbers, not {value!r:.60}.")
    values = np.full(sims.shape, values, float) if values.ndim == 0 else values.astype(float)
    require_shape(name, values, sims.shape)
    require_valid(name, values, sims)
    return read_only(values)
