"""Time the age-structured model in the closed loop: 21 ages and one fleet, on one core.

python tests/benchmarks/stock_model.py
"""

import time

from mse_core import Scenario, Trial, run
from mse_standard import HarvestRate, Mean
from mse_stock import AgeStructured

YEARS = 20
REPEATS = 5


def measure(label, sims, allocation=(), **settings):
    scenario = Scenario(
        trials={"t": Trial(AgeStructured(max_age=21, **settings), allocation)},
        procedures={"p": HarvestRate(rate=0.15, index="index")},
        statistics={"mean_catch": Mean()},
        default_statistics=False,
        sims=sims,
        years=YEARS,
    )
    seconds = []
    for _ in range(REPEATS):
        started = time.process_time()
        run(scenario)
        seconds.append(time.process_time() - started)
    middle = sorted(seconds)[REPEATS // 2]
    print(f"{label:15}{sims:7,} simulations  {sims * YEARS / middle:10,.0f} simulation-years/s")


if __name__ == "__main__":
    from mse_allocation import FixedShares

    measure("one component", 1_000)
    measure("one component", 10_000)
    measure("two components", 10_000, FixedShares(), components=("west", "south"), movement=0.1)
