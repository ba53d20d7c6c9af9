"""Checks on the second stage of a statistic, which combines the simulations."""

import math
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import NDArray

from mse_core.arrays import Array, read_only
from mse_core.errors import PluginError, blamed_on, located
from mse_core.testing.cases import SIMS
from mse_core.testing.statistic_cases import VALUES
from mse_core.testing.subject import Subject


def summary(subject: Subject) -> None:
    defined = False
    for case in subject.cases:
        values = subject.first_outputs(case)[VALUES]
        with located(f"With {case.label}"):
            whole = _summarise(subject, values)
            if not _close(whole, _summarise(subject, values[..., ::-1])):
                raise PluginError("the result changes with the order of the simulations.")
            with located("for one simulation"):
                _summarise(subject, values[..., :1])
        defined |= math.isfinite(whole)
    if not defined:
        raise PluginError("summarise returned NaN or infinity in every case.")


def uses_weights(subject: Subject) -> None:
    """A summary that moves when a simulation is repeated must move when it is given more weight."""
    by_repeats = by_weights = False
    for case in subject.cases:
        values = subject.first_outputs(case)[VALUES]
        plain = _summarise(subject, values)
        for favoured in range(4):
            counts = np.where(np.arange(SIMS) == favoured, 10 * SIMS, 1)
            by_repeats |= not _close(plain, _summarise(subject, values.repeat(counts, axis=-1)))
            by_weights |= not _close(plain, _summarise(subject, values, counts / counts.sum()))
    if by_repeats and not by_weights:
        raise PluginError("summarise ignores the simulations' weights.")


def _summarise(subject: Subject, values: NDArray[Any], weights: Array | None = None) -> float:
    if weights is None:
        weights = np.full(values.shape[-1], 1 / values.shape[-1])
    with blamed_on("summarise"):
        result = subject.plugin.summarise(values.copy(), read_only(weights))
        if isinstance(result, np.ndarray) and result.ndim == 0:
            result = result.item()
        if not isinstance(result, Real | np.bool_) or result == -math.inf:
            raise PluginError(f"it returned {result!r:.60}.")
    return float(result)


def _close(first: float, second: float) -> bool:
    return bool(np.isclose(first, second, rtol=1e-9, atol=1e-12, equal_nan=True))
