"""A scenario file is read by the same decoder as a table."""

import pytest

from mse_core import load_scenario

SCENARIO = """title = "Relevé – côte ouest"
[trials.a]
operating_model = "sardine-one-component"
[procedures.p]
kind = "omp08"
beta = 0.2
"""


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
def test_every_way_of_saving_a_scenario_gives_the_same_one(tmp_path, encoding, newline):
    path = tmp_path / "scenario.toml"
    path.write_bytes(SCENARIO.replace("\n", newline).encode(encoding))
    scenario = load_scenario(path)
    assert (scenario.title, scenario.procedures["p"].beta) == ("Relevé – côte ouest", 0.2)
