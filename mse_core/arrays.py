"""Array types. Inside the loop the simulation is always the last axis."""

from typing import Any, TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[np.float64]
Mask: TypeAlias = NDArray[np.bool_]
Indices: TypeAlias = NDArray[np.intp]

AnyArray = TypeVar("AnyArray", bound=NDArray[Any])


def read_only(values: AnyArray) -> AnyArray:
    """Return a view that a plug-in cannot write through."""
    view = values.view()
    view.setflags(write=False)
    return view
