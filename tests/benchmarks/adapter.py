"""The cost of writing a rule for one simulation at a time: python tests/benchmarks/adapter.py"""

import time

import numpy as np

from mse_core import ManagementProcedure, OneAtATime, Scenario, Series, Trial, run
from mse_sardine import SardineOneComponent

SIMS, YEARS, REPEATS = 10_000, 20, 5


class WithArrays(ManagementProcedure):
    needs = (Series("survey"),)

    def advise(self, data):
        survey = data.latest("survey")
        return np.where(survey < 300_000, 0.0, 0.1 * survey)


class WithIf(OneAtATime):
    needs = (Series("survey"),)

    def advise_one(self, data):
        survey = data.latest("survey")
        if survey < 300_000:
            return 0.0
        return 0.1 * survey


def timed(rule):
    """Return the least CPU time of a whole run, and its statistics."""
    trials = {"one stock": Trial(SardineOneComponent())}
    scenario = Scenario(sims=SIMS, years=YEARS, trials=trials, procedures={"rule": rule})
    times = []
    for _ in range(REPEATS):
        started = time.process_time()
        results = run(scenario)
        times.append(time.process_time() - started)
    return min(times), results.performance


if __name__ == "__main__":
    (fast, expected), (slow, found) = timed(WithArrays()), timed(WithIf())
    assert found.equals(expected)
    print(f"{SIMS:,} simulations of {YEARS} years, least CPU time of {REPEATS} runs")
    print(f"arrays: {fast:.2f} s; one at a time: {slow:.2f} s ({slow / fast:.1f} times)")
    print(f"extra for each decision: {(slow - fast) / (SIMS * YEARS) * 1e6:.1f} microseconds")
