"""Speed and quality of the production fit: python tests/benchmarks/production_fit.py [--all]"""

import sys
import time
from pathlib import Path

import numpy as np

sys.path.append(str(Path(__file__).parents[1] / "support"))

from mse_rules import ProductionModel
from production_data import histories, scipy_nll

YEARS, REPEATS, SETS, SEED = 50, 5, 300, 5


def fits_a_second(sims):
    catch, indices, _ = histories(sims, YEARS, seed=SEED)
    times = []
    for _ in range(REPEATS):
        started = time.process_time()
        ProductionModel().fit(catch, indices)
        times.append(time.process_time() - started)
    return sims / min(times)


def against_scipy(label, shape="schaefer", depletion=1.0, **data):
    catch, indices, _ = histories(SETS, YEARS, shape, seed=SEED, **data)
    fit = ProductionModel(shape=shape, depletion=depletion).fit(catch, indices)
    free = depletion == "estimated"
    excess = fit.nll - [scipy_nll(catch[:, n], indices[..., n], shape, free) for n in range(SETS)]
    print(
        f"{label}: as good as SciPy in {np.sum(excess <= 1e-3)} of {SETS}, better in "
        f"{np.sum(excess < -1e-3)}; {fit.on_bound.sum()} on a bound, "
        f"{np.sum(~fit.converged)} not converged"
    )


if __name__ == "__main__":
    print(f"Schaefer, one index, {YEARS} years, least CPU time of {REPEATS} runs")
    for sims in (1000, 10_000):
        print(f"{sims:,} simulations: {fits_a_second(sims):,.0f} fits a second")
    against_scipy("Schaefer")
    if "--all" in sys.argv:
        against_scipy("Fox", "fox")
        against_scipy("Two indices", sds=(0.15, 0.4), missing=0.3)
        against_scipy("First biomass estimated", depletion="estimated")
        against_scipy("Noisy", sds=(0.35,), process_sd=0.15)
