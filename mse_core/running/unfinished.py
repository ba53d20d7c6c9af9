"""Where a run's unfinished work goes, and what becomes of that of other runs."""

import shutil
import warnings
from pathlib import Path

from mse_core.errors import DoubtfulInputWarning
from mse_core.results.output_folder import UNFINISHED


def working_folders(out: Path, fingerprint: str, keep: int, size: int) -> tuple[Path, Path]:
    """Return the folders of this study's tuning and of its batches, which will take `size` bytes.

    Other work stays while there is room, so that one mistyped command does not lose it.
    """
    tuning, batches = (out / UNFINISHED / f"{fingerprint}-{part}" for part in ("tuning", keep))
    others = [each for each in (out / UNFINISHED).glob("*") if each not in (tuning, batches)]
    if others:
        fate = (
            "It is deleted when this run finishes. To carry it on instead, press Ctrl-C and give "
            "the earlier command again."
        )
        if size > shutil.disk_usage(out).free + sum(f.stat().st_size for f in batches.glob("*.nc")):
            fate = "It has been deleted, since the disk has no room for both."
            for other in others:
                shutil.rmtree(other, ignore_errors=True)
        warnings.warn(
            f"{out} holds unfinished work from a run with other settings, data or code, which this "
            f"run cannot use. {fate}",
            DoubtfulInputWarning,
            stacklevel=4,
        )
    return tuning, batches
