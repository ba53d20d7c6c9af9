"""No released name, argument, kind, parameter or flag disappears."""

from pathlib import Path

from surface import surface

RELEASED = Path(__file__).parent / "stored" / "released-surface.txt"


def test_all_that_was_released_is_still_there():
    released = set(RELEASED.read_text(encoding="utf-8").splitlines())
    assert {"mse run --sims", "kind omp08 beta", "mse_core.run(out) is argument 1"} <= released
    assert sorted(released - surface()) == []
