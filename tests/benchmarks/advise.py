"""Time `mse advise` from a cold start, and the table reader on large files.

Run as `python tests/benchmarks/advise.py`. It needs `os.wait4`, which Windows lacks.
"""

import os
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

WRITE = """
import sys, numpy as np
from mse_core.tables import write_table
random, rows, places = np.random.default_rng(1), 500_000, int(sys.argv[2])
columns = {"year": random.integers(1977, 2009, rows)}
columns |= {name: random.integers(1, 200, rows) for name in ("month", "area", "traps")}
for name in ("depth", "soak", "catch_kg"):
    columns[name] = random.lognormal(3, 1, rows).round(places)
for name in ("grid", "vessel", "echo", "gps", "video", "company"):
    columns[name] = random.choice([f"name {number}" for number in range(40)], rows).tolist()
write_table(sys.argv[1], columns)
"""
READ = """
import sys
from mse_core.tables import Column, read_table
numbers = [Column(name) for name in ("month", "area", "traps", "depth", "soak")]
read_table(sys.argv[1], [Column("year", "year"), Column("catch", "mass"), *numbers], others="text")
"""


def measure(*arguments):
    """Return the CPU seconds and peak megabytes of a new Python process."""
    process = subprocess.Popen([sys.executable, *arguments], stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit("The command failed.")
    bytes_in_unit = 1 if sys.platform == "darwin" else 1024
    return usage.ru_utime + usage.ru_stime, usage.ru_maxrss * bytes_in_unit / 1e6


def main():
    command = ["-m", "mse_core", "advise", "omp08", "omp08-2008", "--year", "2008"]
    seconds = statistics.median(measure(*command)[0] for _ in range(5))
    print(f"mse advise: {seconds:.2f} s of CPU, median of 5 (target: under 1.5)")
    with tempfile.TemporaryDirectory() as folder:
        table = Path(folder, "sets.csv")
        for places in (2, 15):
            measure("-c", WRITE, table, str(places))
            seconds, megabytes = measure("-c", READ, table)
            print(f"500 000 rows, {places} decimal places: {seconds:.1f} s, {megabytes:.0f} MB")


if __name__ == "__main__":
    main()
