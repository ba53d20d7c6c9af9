"""Time the engine beside a bare NumPy loop of the same model, once the two are seen to agree.

python tests/benchmarks/engine.py
"""

import sys
import time
import timeit
from itertools import count
from pathlib import Path

import attrs
import numpy as np
from threadpoolctl import threadpool_limits

sys.path.insert(0, str(Path(__file__).parents[1] / "support"))

from bare_loop import bare_loop
from mse_allocation import BinomialNormal
from mse_core import Scenario, Trial, run
from mse_core.engine.batch import Bench, split_into_batches
from mse_core.engine.plan import make_plan
from mse_sardine import Omp08, SardineTwoComponent
from mse_standard import Mean

YEARS = 20
REPEATS = 15


# Idle threads of the linear algebra library spin, and their time would fall on the next case.
@threadpool_limits.wrap(limits=1)
def measure(sims):
    model = SardineTwoComponent()
    full = Scenario(
        trials={"t": Trial(model, BinomialNormal())}, procedures={"p": Omp08()}, sims=sims
    )
    lean = attrs.evolve(full, statistics={"mean_catch": Mean()}, default_statistics=False)
    cell, batches = attrs.evolve(make_plan(lean).cells[0], keep=sims), split_into_batches(sims)

    for batch in batches:
        result = Bench().run(cell, batch)
        found = {**result.trajectories, **result.shared}
        for name, expected in bare_loop(model.estimates, 1, batch, YEARS).items():
            np.testing.assert_allclose(found[name], expected, rtol=1e-8, atol=1e-5, err_msg=name)

    # Each call has its own seed, so that none finds random numbers that another has drawn.
    seeds = count(2)

    def bare(everything=True):
        seed = next(seeds)
        for batch in batches:
            bare_loop(model.estimates, seed, batch, YEARS, everything)

    def engine():
        seeded = attrs.evolve(cell, seed=next(seeds))
        for batch in batches:
            Bench().run(seeded, batch)

    cases = {
        "bare loop": bare,
        "bare, 4 variables": lambda: bare(everything=False),
        "engine": engine,
        "run(), one statistic": lambda: run(lean, seed=next(seeds)),
        "run(), all statistics": lambda: run(full, seed=next(seeds)),
    }
    # Taken in turn, so that a busy spell on the machine does not fall on one case alone.
    rounds = [
        [timeit.timeit(case, number=1, timer=time.process_time) for case in cases.values()]
        for _ in range(REPEATS)
    ]
    seconds = np.median(rounds, axis=0)
    print(f"{sims:,} simulations of {YEARS} years (median of {REPEATS})")
    for name, taken in zip(cases, seconds, strict=True):
        speed = f"{sims * YEARS / taken / 1e6:5.2f} million simulation-years/s"
        print(f"  {name:22}{1000 * taken:7.1f} ms  {speed}  {taken / seconds[0]:5.2f} x bare")


if __name__ == "__main__":
    measure(1_000)
    measure(10_000)
