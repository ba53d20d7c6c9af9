from pathlib import Path

import pandas as pd
import pytest

from mse_core import load_scenario, run
from mse_sardine import SardineTwoComponent
from sardine_models import project

STORED = Path(__file__).with_name("stored")


def test_draws_of_the_first_release_give_the_numbers_that_it_gave():
    keys = ["trial", "procedure", "statistic"]
    expected = pd.read_csv(STORED / "format-1/performance.csv").set_index(keys)["value"]
    results = run(load_scenario(STORED / "format-1/scenario.toml"))
    found = results.performance.set_index(keys)["value"]
    assert found[expected.index].to_numpy() == pytest.approx(expected.to_numpy(), rel=1e-9)


@pytest.mark.parametrize("name", ["draws.nc", "draws.csv"])
def test_draws_of_format_2_run_with_their_past_harvest(name):
    written = pd.read_csv(STORED / "format-2/draws.csv")["west_harvest_proportion_2015"]
    past, _, _ = project(SardineTwoComponent(draws=STORED / "format-2" / name), 1, sims=20)
    assert sorted(set(past["harvest_proportion"][-1, 0])) == pytest.approx(sorted(written))
