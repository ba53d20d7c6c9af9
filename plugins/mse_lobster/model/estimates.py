"""The result of conditioning, and the file that holds it."""

import json
import zipfile
import zlib
from collections.abc import Mapping
from pathlib import Path

import attrs
import numpy as np
from numpy.typing import NDArray

from mse_core import Array, InputError, suggest, written_whole
from mse_lobster.areas import AREAS, BASE_YEAR
from mse_lobster.model.assumptions import Assumptions

BUNDLED = Path(__file__).with_name("estimates.npz")
FORMAT = 2
HISTORY = ("biomass", "spawning_biomass", "apparent_biomass")
_ARRAYS = ("numbers", "unfished_recruits", "catchability", *HISTORY, "cpue_residuals")


@attrs.frozen(eq=False, kw_only=True)
class Estimates:
    """One variant's equally likely states at the start of `first_year`, with their recent past."""

    assumptions: Assumptions
    first_year: int
    last_catch: float

    numbers: Array
    """In millions, (age, area, draw)."""

    unfished_recruits: Array
    """In millions, (area, draw)."""

    catchability: Array | None = None
    """(area, draw). Format 1 has none, and is projected with the OMP paper's."""

    biomass: Array
    """This and the other series are (season, area, draw), and end before `first_year`."""

    spawning_biomass: Array
    apparent_biomass: Array

    cpue_residuals: Array | None = None
    """Observed over fitted CPUE, and 0 where none was observed. Format 1 has none."""

    residual_sd: Mapping[str, float] = attrs.field(factory=dict)
    """The root mean square of the best fit's log residuals, by series."""

    def __attrs_post_init__(self) -> None:
        each = (len(AREAS), self.draws)
        shapes = {
            "numbers": (self.assumptions.oldest_age + 1, *each),
            "unfished_recruits": each,
            "catchability": each,
        }
        for name, values in self.arrays.items():
            shape = shapes.get(name, (len(self.biomass), *each))
            if values.shape != shape or not values.size:
                raise InputError(f"{name} has the shape {values.shape}, not {shape}.")
            if not np.all(np.isfinite(values) & (values >= 0)):
                raise InputError(f"{name} must be finite and never negative.")

    @property
    def arrays(self) -> dict[str, Array]:
        return {name: values for name in _ARRAYS if (values := getattr(self, name)) is not None}

    @property
    def draws(self) -> int:
        return int(self.numbers.shape[-1])

    @property
    def past_years(self) -> range:
        return range(self.first_year - len(self.biomass), self.first_year)

    @property
    def base_year(self) -> int:
        """The season that spawning biomass is compared with: the OMP's, or else the last."""
        return BASE_YEAR if BASE_YEAR in self.past_years else self.past_years[-1]


def write_estimates(path: Path, variants: Mapping[str, Estimates]) -> None:
    """Write a NumPy archive: each variant's arrays, and its other fields as JSON."""
    described = {
        name: attrs.asdict(estimates, filter=lambda field, _: field.name not in _ARRAYS)
        for name, estimates in variants.items()
    }
    contents = {
        f"{name}.{array}": _rounded(values)
        for name, estimates in variants.items()
        for array, values in estimates.arrays.items()
    }
    contents["about"] = np.array(json.dumps({"format": FORMAT, "variants": described}))
    with written_whole(path) as partial, partial.open("wb") as file:
        np.savez_compressed(file, **contents)  # type: ignore[arg-type]


def read_estimates(path: Path, variant: str) -> Estimates:
    """Read one variant from a file that `write_estimates` wrote."""
    try:
        with path.open("rb") as file, np.load(file, allow_pickle=False) as archive:
            return _from_archive(archive, variant)
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror or error}.") from None
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    except (ValueError, KeyError, TypeError, EOFError, zipfile.BadZipFile, zlib.error):
        raise InputError(
            f"{path}: is damaged, or is not a file of lobster estimates. "
            "Make one with `mse lobster condition`."
        ) from None


def _from_archive(archive: Mapping[str, Array], variant: str) -> Estimates:
    about = json.loads(str(archive["about"]))
    if about["format"] > FORMAT:
        raise InputError("it comes from a later version. Upgrade, or make it again with this one.")
    if variant not in about["variants"]:
        raise InputError(f"'{variant}' was not fitted. {suggest('', about['variants'])}")
    fields = about["variants"][variant]
    if about["format"] == 1:
        # Its areas were fitted with constant shares of recruitment, so they are projected so too.
        fields["assumptions"]["settlement_sd"] = 0
    stored = [name for name in _ARRAYS if f"{variant}.{name}" in archive]
    arrays = {name: archive[f"{variant}.{name}"].astype(float) for name in stored}
    return Estimates(**{**fields, **arrays, "assumptions": Assumptions(**fields["assumptions"])})


def _rounded(values: Array) -> NDArray[np.float32]:
    """Keep one part in 4 000, far finer than the estimates are known, so that files are small."""
    fraction, exponent = np.frexp(values)
    rounded: Array = np.ldexp(np.round(fraction * 2**12), exponent - 12)
    return rounded.astype(np.float32)
