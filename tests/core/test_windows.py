"""What goes wrong on Windows, imitated: accents in paths, and files that are held for a moment."""

import errno
from pathlib import Path

import netCDF4
import pytest
import xarray as xr

from mse_core import InputError, files, open_netcdf, write_netcdf, written_whole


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
