"""Sentences that any model of a stock may have to show beside its results."""


def on_start_error(draws: int, start_cv: float) -> list[str]:
    """Say that one best fit understates uncertainty, if that is all there is."""
    if draws > 1:
        return []
    error = f"an assumed CV of {start_cv:g}" if start_cv else "no error"
    return [
        f"The stock comes from one best fit, with {error} in its present size and no error in its "
        "productivity or reference points, so the results understate the true uncertainty."
    ]
