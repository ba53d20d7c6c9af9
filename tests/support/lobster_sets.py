"""Small tables of sets for the standardisation tests."""

import pandas as pd

from mse_lobster.standardisation import standardise, synthetic_sets


def small_sets(sets=900, **settings):
    """Six seasons, 2003-2008, with four grids in each area."""
    settings = {"vessels": 6, "grids": 12, "seasons": 6, **settings}
    return pd.DataFrame(synthetic_sets(sets, **settings).columns)


def fitted(frame, exclusions=None, reading=None, terms=None):
    return standardise(frame.to_dict("list"), exclusions, reading, terms)


def saved(frame, folder):
    """Row 0 of the frame is row 2 of the file."""
    path = folder / "sets.csv"
    frame.to_csv(path, index=False)
    return path
