"""Time `mse lobster standardise` on synthetic sets, from reading the file to writing the plots.

Run as `python tests/benchmarks/standardise.py [SETS]`. Memory is not measured on Windows.
"""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

COMMAND = [sys.executable, "-m", "mse_core", "lobster"]
TARGET_SECONDS, TARGET_MEGABYTES = 15, 1000


def main(sets=500_000):
    with tempfile.TemporaryDirectory() as folder:
        table, index = Path(folder, "sets.csv"), Path(folder, "index.csv")
        # In a process of its own, so that its memory is not counted.
        subprocess.run([*COMMAND, "synthetic-sets", "--out", table, f"--sets={sets}"], check=True)
        print(
            f"{sets:,} sets, 42 vessels, 290 grids, 30 seasons: {table.stat().st_size / 1e6:.0f} MB"
        )
        start = time.perf_counter()
        process = subprocess.Popen(
            [*COMMAND, "standardise", table, "--out", index, "--json"], stdout=subprocess.DEVNULL
        )
        status, usage = (
            os.wait4(process.pid, 0)[1:] if hasattr(os, "wait4") else (process.wait(), None)
        )
        elapsed = time.perf_counter() - start
    if status:
        sys.exit("The command failed.")
    print(f"Elapsed: {elapsed:.1f} s (target: under {TARGET_SECONDS})")
    if usage:
        megabytes = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024) / 1e6
        print(f"CPU: {usage.ru_utime + usage.ru_stime:.1f} s")
        print(f"Peak memory: {megabytes:.0f} MB (target: under {TARGET_MEGABYTES})")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
