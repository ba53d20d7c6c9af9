"""The names that a recorded variable can have in results."""

import re
import unicodedata
from collections.abc import Collection, Iterable

from mse_core.errors import PluginError

# netCDF's limit.
LONGEST_NAME_BYTES = 255
_LABELS = ("procedure", "sim", "year", "component", "past_year", "allocation_option", "allocator")


def require_storable(names: Iterable[str], taken: Collection[str]) -> None:
    """Refuse a name that results use for something else, or that netCDF would not keep."""
    for name in names:
        if name in _LABELS or name in taken:
            problem = "results use that name for something else"
        elif (
            not re.fullmatch(r"\w[^/]*(?<! )", name)
            or not name.isprintable()
            or not unicodedata.is_normalized("NFC", name)
            or len(f"past_{name}".encode()) > LONGEST_NAME_BYTES
        ):
            problem = "a name must be short, start with a letter, and have no / or final space"
        else:
            continue
        raise PluginError(
            f"'{name}' cannot be stored: {problem}. Rename the area, series, output, limit or flag."
        )
