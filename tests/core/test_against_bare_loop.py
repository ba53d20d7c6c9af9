import numpy as np

from bare_loop import bare_loop
from mse_allocation import BinomialNormal
from mse_core import Scenario, Trial, run
from mse_sardine import Omp08, SardineTwoComponent


def test_the_closed_loop_agrees_with_one_written_without_the_framework():
    model = SardineTwoComponent()
    scenario = Scenario(
        trials={"t": Trial(model, BinomialNormal())}, procedures={"p": Omp08()}, seed=7, sims=500
    )
    found = run(scenario)["t"].sel(procedure="p").transpose(..., "sim")
    assert (found.shortfall > 0).any()
    assert found.exceptional_circumstances.any()
    for name, expected in bare_loop(model.estimates, 7, range(500), 20).items():
        np.testing.assert_allclose(found[name], expected, rtol=1e-8, atol=1e-5, err_msg=name)
