"""Random numbers that are shared while in use are those that would be drawn afresh."""

import gc
import itertools

import numpy as np

from mse_core import RandomStreams, Scenario, Trial, run, streams
from mse_sardine import Omp08, SardineOneComponent


def test_streams_in_use_together_differ_by_all_that_they_should():
    held, requests = (
        [],
        itertools.product(
            (1, 2),
            ("model", "trial"),
            ("normal", "uniform"),
            ("a", "b"),
            (3, 4),
            (range(3), range(1000), range(990, 1010), range(1000, 2000)),
        ),
    )
    for seed, owner, method, name, rows, sims in requests:
        held.append(random := RandomStreams(seed, np.array(sims), range(5), owner))
        draw = {"normal": "standard_normal", "uniform": "random"}[method]
        blocks = [streams.generator(seed, f"{owner}/{draw}/{name}", block) for block in (0, 1)]
        expected = np.hstack([getattr(each, draw)((rows, 1000)) for each in blocks])
        assert np.array_equal(getattr(random, method)(name, rows), expected[:, sims])


def test_a_plugin_that_forces_a_change_does_not_reach_other_models():
    first, second = (RandomStreams(1, np.arange(1000), range(5)) for _ in range(2))
    forced = first.normal("a")
    before = forced.copy()
    forced.setflags(write=True)
    forced += 1
    assert np.array_equal(second.normal("a"), before)


def test_a_finished_run_holds_on_to_no_random_numbers():
    scenario = Scenario(
        trials={"t": Trial(SardineOneComponent())}, procedures={"p": Omp08()}, sims=5, seed=90210
    )
    gc.disable()
    try:
        run(scenario)
        assert not [key for key in streams._in_use if key[0] == scenario.seed]
    finally:
        gc.enable()
