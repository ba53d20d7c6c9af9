from pathlib import Path

import pandas as pd
import pytest

from mse_core import load_scenario, run

STORED = Path(__file__).with_name("stored")


def test_draws_of_the_first_release_give_the_numbers_that_it_gave():
    keys = ["trial", "procedure", "statistic"]
    expected = pd.read_csv(STORED / "format-1/performance.csv").set_index(keys)["value"]
    results = run(load_scenario(STORED / "format-1/scenario.toml"))
    found = results.performance.set_index(keys)["value"]
    assert found[expected.index].to_numpy() == pytest.approx(expected.to_numpy(), rel=1e-9)
