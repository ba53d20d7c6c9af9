"""One line of the comparison."""

import attrs
import numpy as np

from mse_core import Array

ASSESSMENT_2016 = "de Moor and Butterworth 2016"
ASSESSMENT_2019 = "de Moor, data to 2019"


@attrs.frozen
class Row:
    """A published figure and ours, as they are printed."""

    figure: str
    published: str
    ours: str
    fitted: str = "No"
    cause: str = ""

    def cells(self) -> dict[str, str]:
        """Return the text under each heading of the table."""
        headings = ("Figure", "Published", "Ours", "Fitted to?", "Cause of any miss")
        return dict(zip(headings, attrs.astuple(self), strict=True))


def number(value: float, decimals: int = 0) -> str:
    """Write a number as the manual does, with a space between thousands."""
    return f"{value:,.{decimals}f}".replace(",", " ")


def spread(values: Array, decimals: int = 0) -> str:
    """Write the median, and in brackets the central 90%."""
    low, median, high = (number(each, decimals) for each in np.percentile(values, [5, 50, 95]))
    return f"{median} ({low} to {high})"
