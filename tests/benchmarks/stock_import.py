"""Time `mse stock import` on a report, and give its peak memory. It needs Linux or macOS.

python tests/benchmarks/stock_import.py [PATH]

With no path, a small made-up report is padded with composition rows to sizes up to 1 GB.
"""

import os
import sys
import tempfile
from pathlib import Path
from subprocess import DEVNULL, Popen

sys.path.insert(0, str(Path(__file__).parents[1] / "support"))

from stock_reports import report


def measure(label, path, out):
    command = [sys.executable, "-m", "mse_core", "stock", "import", path, "--out", out]
    child = Popen([*command, "--overwrite"], stdout=DEVNULL, stderr=DEVNULL)
    _, status, usage = os.wait4(child.pid, 0)
    megabytes = usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)
    seconds = usage.ru_utime + usage.ru_stime
    print(f"{label}: {'refused' if status else 'read'} in {seconds:.1f} s and {megabytes:.0f} MB")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        for path in sys.argv[1:]:
            measure(path, path, folder)
        for megabytes in () if sys.argv[1:] else (12, 140, 1000):
            with Path(folder, "Report.sso").open("w") as file:
                file.write(report() + "FIT_LEN_COMPS\n")
                file.writelines(
                    ("0.0123456 " * 9 + "0.0123456\n") * 10_000 for _ in range(megabytes)
                )
            measure(f"{megabytes} MB", folder, folder)
