"""The rows of the table of published figures."""

from collections.abc import Iterable, Mapping

from mse_lobster.conditioning.status import in_words

Row = dict[str, str]

WITHIN = "None: it is within our interval."


def interval_row(
    figure: str, theirs: float, ours: Mapping[str, float], style: str, miss: str, fitted: str = "No"
) -> Row:
    """Return a row that gives `miss` as the cause only if their value is outside our interval."""
    cause = WITHIN if ours["low"] <= theirs <= ours["high"] else miss
    return row(figure, f"{theirs:{style}}", in_words(ours, style), cause, fitted)


def row(figure: str, theirs: str, ours: str, cause: str, fitted: str = "No") -> Row:
    """Return the cells by heading."""
    return {
        "Figure": figure,
        "Published": theirs,
        "Ours": ours,
        "Fitted to?": fitted,
        "Cause of any miss": cause,
    }


def listed(values: Iterable[float], style: str) -> str:
    """Return one value for each area."""
    return ", ".join(f"{value:{style}}" for value in values)
