import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from mse_core.tables import Column, read_table, write_table


@given(st.lists(st.floats(allow_infinity=False), min_size=1, max_size=8))
def test_numbers_come_back_exactly(tmp_path, numbers):
    path = tmp_path / "out.csv"
    write_table(path, {"row": range(len(numbers)), "x": np.array(numbers)})
    np.testing.assert_equal(read_table(path, others="number")["x"], numbers)
    np.testing.assert_allclose(pd.read_csv(path)["x"], numbers, rtol=1e-12, atol=1e-15)


def test_formulas_stay_text_and_negative_numbers_stay_numbers(tmp_path):
    path = tmp_path / "out.csv"
    names = ["=1+1", "+SUM(A1)", "-west", "@me", "'=x", 'Cape, "Two"', "Zéphyr"]
    write_table(path, {"name": names, "=value": [-1.5, -2, np.nan, None, 0.1, 1e-20, np.int64(3)]})
    assert path.read_text(encoding="utf-8-sig").splitlines() == [
        "name,'=value",
        "'=1+1,-1.5",
        "'+SUM(A1),-2",
        "'-west,",
        "'@me,",
        "''=x,0.1",
        '"Cape, ""Two""",1e-20',
        "Zéphyr,3",
    ]
    assert read_table(path, [Column("name", "text")])["name"].tolist() == names


def test_a_failure_leaves_the_old_file(tmp_path):
    path = tmp_path / "out.csv"
    write_table(path, {"x": [1]})
    with pytest.raises(ValueError, match="shorter"):
        write_table(path, {"x": [1, 2], "y": [1]})
    assert [file.read_text(encoding="utf-8") for file in tmp_path.iterdir()] == ["x\n1\n"]


@pytest.mark.parametrize(("name", "marked"), [("west", False), ("Côte ouest", True)])
def test_only_a_file_with_accents_is_marked_as_utf8_for_excel(tmp_path, name, marked):
    path = tmp_path / "out.csv"
    write_table(path, {"area": [name]})
    assert path.read_bytes().startswith(b"\xef\xbb\xbf") == marked
    assert pd.read_csv(path).to_dict("list") == {"area": [name]}
