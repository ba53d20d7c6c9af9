"""Estimates of every format version open, and give the results that they gave when written."""

from pathlib import Path

import pandas as pd
import pytest

from mse_core import load_scenario, run
from mse_lobster.model.estimates import FORMAT

STORED = Path(__file__).with_name("stored")
KEYS = ["trial", "procedure", "statistic"]


@pytest.mark.parametrize("version", range(1, FORMAT + 1))
def test_stored_estimates_give_the_results_stored_with_them(version):
    folder = STORED / f"format-{version}"
    then = pd.read_csv(folder / "performance.csv", index_col=KEYS)["value"]
    now = run(load_scenario(folder / "scenario.toml")).performance.set_index(KEYS)["value"]
    assert now[then.index].to_numpy() == pytest.approx(then.to_numpy(), rel=1e-10)
