"""Model 3 fitted again with one choice changed, to show how much each choice matters."""

from collections.abc import Callable, Iterator, Mapping
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from mse_lobster.comparison.recovery import recovery
from mse_lobster.comparison.rows import listed
from mse_lobster.conditioning.problem import CPUE
from mse_lobster.conditioning.run import condition
from mse_lobster.model.three_area import LobsterThreeArea

AS_BUNDLED = {"cpue_scale": 1.0}

# The median, over 1977-2005, of the OMP paper's Table 1 over the mean of the three areas' CPUE.
TABLE_1_SCALE = 1.27

CHANGES: Mapping[str, Mapping[str, Any]] = {
    "Nothing: the bundled fit": {},
    f"CPUE on the scale of Table 1 (× {TABLE_1_SCALE})": {"cpue_scale": TABLE_1_SCALE},
    "Catchability estimated, so that the scale does not matter": {"cpue_scale": None},
    "Areas take constant shares of recruits": {"settlement_sd": 0},
    "Their shares vary twice as much": {"settlement_sd": 0.8},
    "The spawning biomass index has twice the error": {"spawning_index_sd": 0.2},
    "That index has no weight": {"spawning_index_sd": 100},
    "L50 is 60 mm": {"half_selected_length": 60},
    "L50 is 74 mm": {"half_selected_length": 74},
    "L∞ is 100 mm": {"max_length": 100},
    "L∞ is 113 mm": {"max_length": 113},
}


def refits(
    catch_table: Path, cpue_table: Path, progress: Callable[[str], None]
) -> Iterator[dict[str, str]]:
    """Yield a row of the table for each change."""
    for label, changes in CHANGES.items():
        progress(f"Refitting Model 3. {label}")
        fitted = condition(
            catch_table, cpue_table, variants=["model-3"], changes={**AS_BUNDLED, **changes}
        )
        with TemporaryDirectory() as folder:
            fitted.save(path := Path(folder, "refit.npz"))
            outcome = recovery(LobsterThreeArea(estimates=path))
        summary = fitted.summary()["model-3"]
        yield {
            "What is changed": label,
            "Sum of squares": f"{summary['sum_of_squares']:.1f}",
            "1000 q": listed((1000 * summary["catchability"][name] for name in CPUE), ".2f"),
            "Depletion in 2006": f"{summary['depletion']['median']:.2f}",
            "Replacement yield (t)": f"{summary['replacement_yield_t']['median']:.0f}",
            "Recovery, published δ": f"{outcome.ratio:.2f}",
            "Recovery, 5% cuts": f"{outcome.ratio_with_cuts:.2f}",
        }
