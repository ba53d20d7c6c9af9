"""What goes wrong on Windows, imitated: accents in paths, and files that are held for a moment."""

import codecs
import errno
from contextlib import suppress
from itertools import count
from pathlib import Path

import netCDF4
import pandas as pd
import pytest
import xarray as xr

from mse_core import InputError, files, open_netcdf, open_results, run, write_netcdf, written_whole
from mse_standard import ConstantCatch
from toys import pond_scenario


@pytest.fixture
def home(tmp_path, monkeypatch):
    """A folder with an accent, and a netCDF4 that cannot open a path with one."""
    real = netCDF4.Dataset

    class Fussy(type):
        def __call__(cls, path, *arguments, **keywords):
            if not str(path).isascii():
                raise PermissionError(errno.EACCES, "Permission denied", str(path))
            return real(path, *arguments, **keywords)

        def __instancecheck__(cls, instance):
            return isinstance(instance, real)

    monkeypatch.setattr(netCDF4, "Dataset", Fussy("Dataset", (), {}))
    (tmp_path / "Zoë").mkdir()
    return tmp_path / "Zoë"


@pytest.mark.parametrize("name", ["draws.nc", "données.nc"])
def test_a_dataset_under_a_path_with_accents(home, name):
    dataset, before = xr.Dataset({"b": ("year", [1.5, 2.5])}, {"year": [2001, 2002]}), Path.cwd()
    write_netcdf(dataset, home / name)
    with open_netcdf(home / name) as file:
        assert file["b"][:].tolist() == [1.5, 2.5]
    assert [path.name for path in home.iterdir()] == [name]
    assert Path.cwd() == before


def test_a_run_in_a_folder_with_an_accent_and_its_table_in_excel(home):
    with run(pond_scenario(procedures={"São Tomé": ConstantCatch(tac=5)}), home / "out"):
        pass
    with open_results(home / "out") as results:
        assert results["pond"].tac.max() == 5
    assert (home / "out" / "performance.csv").read_bytes().startswith(codecs.BOM_UTF8)
    assert set(pd.read_csv(home / "out" / "performance.csv").trial) == {"pond"}


def hold_files(monkeypatch, times):
    """Refuse each rename this many times."""
    replace, refused = Path.replace, []

    def held(source, target):
        if refused.count((source, target)) < times:
            refused.append((source, target))
            raise PermissionError(errno.EACCES, "Access is denied", str(source), None, str(target))
        return replace(source, target)

    monkeypatch.setattr(Path, "replace", held)
    monkeypatch.setattr(files, "PAUSES", (0,) * 3)


def test_a_file_that_is_held_for_a_moment_is_replaced_and_one_held_for_good_is_kept(tmp_path):
    def write(text, refusals):
        with pytest.MonkeyPatch.context() as patch:
            hold_files(patch, refusals)
            with written_whole(tmp_path / "a.txt") as partial:
                partial.write_text(text, encoding="utf-8")

    write("first", 3)
    with pytest.raises(InputError, match="cannot be written: Access is denied"):
        write("second", 4)
    assert [path.read_text(encoding="utf-8") for path in tmp_path.iterdir()] == ["first"]


def test_a_run_outlasts_a_scanner_that_holds_every_file(tmp_path, monkeypatch):
    run(pond_scenario(), tmp_path).close()
    hold_files(monkeypatch, 2)
    with run(pond_scenario(procedures={"p": ConstantCatch(tac=5)}), tmp_path) as results:
        assert results.procedures == ["p"]


def test_whichever_rename_fails_for_good_no_simulation_is_lost(tmp_path, monkeypatch):
    scenario, replace = pond_scenario(procedures={"p": ConstantCatch(tac=5)}), Path.replace
    monkeypatch.setattr(files, "PAUSES", ())
    for doomed in count():
        out, pairs = tmp_path / str(doomed), []

        def failing(source, target, doomed=doomed, pairs=pairs):
            pairs += [] if (source, target) in pairs else [(source, target)]
            if pairs.index((source, target)) == doomed:
                raise PermissionError(errno.EACCES, "Access is denied", str(source))
            return replace(source, target)

        with monkeypatch.context() as patch:
            patch.setattr(Path, "replace", failing)
            with suppress(InputError):
                run(scenario, out).close()
                break
        if not (out / "results.nc").exists():
            stages = []
            run(scenario, out, progress=lambda *stage, stages=stages: stages.append(stage)).close()
            assert stages[0] == ("Resuming", 20, 20)
        with open_results(out) as results:
            assert results["pond"].tac.max() == 5
    assert doomed >= 3
