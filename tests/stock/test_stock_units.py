"""Units that the files do not state, or on which they disagree."""

import json

import numpy as np
import pytest
from numpy.testing import assert_allclose

from command_line import mse
from mse_core import InputError
from mse_core.tables import TableFormat
from mse_stock.importing.settings import ImportSettings
from mse_stock.importing.sources import import_assessment
from stock_runs import imported
from stock_tables import YEARS, lines, made_up, write_wide

TABLES, SSB, _ = made_up()
CATCH = (TABLES["catch.n"] * TABLES["catch.wt"]).sum(axis=1)


def with_totals(folder, tables=TABLES, caton=None, **summary):
    write_wide(folder, tables)
    if summary:
        rows = [["Year", *summary], *zip(YEARS, *summary.values(), strict=True)]
        (folder / "summary.csv").write_text(lines(rows))
    if caton is not None:
        (folder / "caton.txt").write_text(f"Catch\n1 1\n1991 2020\n1 6\n5\n{lines(caton[:, None])}")
    return folder


def in_units(folder, **units):
    return import_assessment([folder], ImportSettings(), TableFormat(units=units))


def weighing(factor):
    return TABLES | {slot: factor * TABLES[slot] for slot in ("stock.wt", "catch.wt")}


@pytest.mark.parametrize(
    ("totals", "settings", "failing"),
    [
        ({"caton": CATCH}, {"number_unit": "fish", "weight_unit": "kg"}, "Catch"),
        ({"ssb": SSB, "caton": CATCH / 1000}, {}, "Catch"),
        ({"ssb": SSB / 1000, "catch": CATCH}, {}, "SSB"),
        ({"ssb": SSB, "landings": CATCH / 1000}, {"landed_fraction": 0.9}, "Landings"),
    ],
)
def test_a_thousandfold_conflict_fails_its_check(tmp_path, totals, settings, failing):
    (failure,) = imported(with_totals(tmp_path, **totals), **settings).failed
    assert failure.name.startswith(failing)
    assert "times the assessment's" in failure.finding
    assert "--unit ssb=kt" in failure.cause


def test_scaling_maturity_hides_no_unit(tmp_path):
    with pytest.raises(InputError, match="--unit ssb=kt"):
        imported(with_totals(tmp_path, ssb=SSB / 1000, catch=CATCH), scale_maturity=True)


@pytest.mark.parametrize(
    ("totals", "column", "unit"),
    [
        ({"ssb": SSB / 1000}, "ssb", "kt"),
        ({"caton": CATCH / 1000}, "catch", "kt"),
        ({"ssb": SSB * 1000}, "ssb", "kg"),
    ],
)
def test_a_unit_inferred_from_a_bare_total_is_a_warning_with_its_cure(
    tmp_path, totals, column, unit
):
    folder = with_totals(tmp_path, **totals)
    for settings in ({}, {"number_unit": "thousands"}):
        doubted = imported(folder, **settings)
        assert f"--unit {column}={unit}" in doubted.warnings[0]
        assert doubted.stock.caveats[0] == doubted.warnings[0]
    cured = in_units(folder, **{column: unit})
    assert (cured.warnings, cured.failed) == ((), [])
    assert_allclose(cured.stock.past_spawning[:, 0], SSB)
    assert_allclose(cured.stock.past_catch[:, 0], CATCH)


def test_a_stated_total_confirms_single_fish(tmp_path):
    fish = TABLES | {"stock.n": 1000 * TABLES["stock.n"]}
    assert not in_units(with_totals(tmp_path, fish, ssb=SSB), ssb="t").warnings
    result = imported(with_totals(tmp_path, fish, **{"SSB (t)": SSB}))
    assert not result.warnings
    assert_allclose(result.stock.past_spawning[:, 0], SSB)


def test_the_command_shows_a_warning_beside_its_verdict(tmp_path):
    folder = with_totals(tmp_path, ssb=SSB / 1000)
    done = mse("stock", "import", folder, "--out", tmp_path / "out", "--json")
    assert "--unit ssb=kt" in done.err
    assert "--unit ssb=kt" in json.loads(done.out)["warnings"][0]
    assert "of 3. WARNING" in (tmp_path / "out" / "checks.html").read_text(encoding="utf-8")


def test_weights_that_could_be_grams_are_asked_for_or_doubted(tmp_path):
    plaice, cod, herring = (with_totals(tmp_path / str(k), weighing(k)) for k in (1, 8, 150))
    assert not imported(plaice).warnings
    assert "weighs 15.2 g and not 15.2 kg" in imported(cod).warnings[0]
    assert not imported(cod, weight_unit="kg").warnings
    assert not imported(with_totals(cod, weighing(8), ssb=8 * SSB)).warnings
    in_kg = with_totals(tmp_path / "kg", weighing(150), ssb=150 * SSB)
    assert "--unit ssb=kg" in imported(in_kg).warnings[0]
    with pytest.raises(InputError, match="weighs 285, which could be grams or kg"):
        imported(herring)
    assert_allclose(np.ravel(imported(herring, weight_unit="g").stock.past_spawning), 0.15 * SSB)
