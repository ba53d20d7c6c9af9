"""Time whole commands, each in a new process, with their peak memory. Needs Linux or macOS.

python tests/benchmarks/large_runs.py
"""

import os
import subprocess
import sys
import tempfile
import time

TUNE = "--procedure single-area --parameter scale --between 0 2 --statistic west_risk_2"
COMMANDS = [
    "run sardine-areas",
    f"tune sardine-areas {TUNE} --target 0.25",
    "run sardine-equal-risk",
    "run sardine-areas --sims 10000",
    "run sardine-areas --sims 100000",
    "run sardine-areas --sims 100000 --workers 2",
    "run sardine-areas --sims 1000000 --statistics-only --no-report",
    "run sardine-areas --sims 1000000 --statistics-only --no-report --workers 2",
]


def measure(command):
    with tempfile.TemporaryDirectory() as folder:
        began = time.perf_counter()
        process = subprocess.Popen(
            [sys.executable, "-m", "mse_core", *command.split()],
            cwd=folder,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
        )
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - began
    assert status == 0, command
    megabytes = usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    print(f"{seconds:6.1f} s {megabytes:5.0f} MB  mse {command}", flush=True)


if __name__ == "__main__":
    for command in COMMANDS:
        measure(command)
