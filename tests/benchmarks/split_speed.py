"""CPU time of `mse sardine fit-split` on 1 000 synthetic draws, and of each split hypothesis."""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd

from mse_allocation import Historical
from mse_allocation.plugin import mse_allocators
from mse_core import Layout, RandomStreams, Season

DRAWS, SIMS, YEARS = 1000, 10_000, range(2016, 2036)
random = np.random.default_rng(1)


def time_the_fit():
    biomass, tac = random.lognormal(13, 0.9, 30), random.uniform(4e4, 2e5, 30).round()
    expected = 0.905 * (1 - np.exp(-0.417 * biomass[:-1] / tac[1:]))
    table = pd.DataFrame(
        {
            "draw": np.repeat(np.arange(DRAWS), 30),
            "year": np.tile(np.arange(1986, 2016), DRAWS),
            "west_share": np.tile([np.nan, *random.binomial(13, expected) / 13], DRAWS),
            "tac_t": np.tile(tac, DRAWS),
            "west_biomass_t": (biomass * random.lognormal(0, 0.15, (DRAWS, 30))).ravel().round(),
        }
    )
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "shares.csv")
        table.to_csv(path, index=False)
        for label, options in (("fit-split", []), ("fit-split --out", ["--out", folder])):
            before = os.times()
            command = [sys.executable, "-m", "mse_core", "sardine", "fit-split", path, *options]
            subprocess.run(command, check=True, capture_output=True)
            used = np.subtract(os.times(), before)
            print(f"{label:22}{used[2] + used[3]:8.2f} s CPU, {used[4]:.2f} s elapsed")


def time_the_splits():
    tac = random.uniform(4e4, 2e5, SIMS)
    common = {
        "areas": ("all",),
        "layout": Layout(first_year=2016, components=("west", "south"), catch_shares=(0.7, 0.3)),
        "random": RandomStreams(1, np.arange(SIMS), YEARS),
        "tac": tac,
        "area_tac": tac[np.newaxis],
        "biomass": random.lognormal(12.5, 0.9, (2, SIMS)),
    }
    for kind in (kind for kind in mse_allocators() if "iii" in kind.options):
        allocator = Historical(shares=[0.5, 0.7]) if kind is Historical else kind()
        allocator.allocate(Season(year=YEARS[0], **common))
        start = time.process_time()
        for year in YEARS:
            allocator.allocate(Season(year=year, **common))
        nanoseconds = 1e9 * (time.process_time() - start) / (SIMS * len(YEARS))
        print(f"{kind.kind:22}{nanoseconds:8.0f} ns for each simulation and year")


if __name__ == "__main__":
    time_the_fit()
    time_the_splits()
