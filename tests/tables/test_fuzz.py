"""Any input gives a table or a short refusal, and never a traceback."""

import io
import zipfile

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mse_core import InputError
from mse_core.tables import Column, TableFormat, read_table
from saved_tables import save_workbook

EXAMPLES = 100
COLUMNS = [
    Column("year", "year"),
    Column("catch", "mass", required=False, last_year=2007),
    Column("x", unit="any", required=False),
    Column("depth", unit="m", required=False),
    *(Column(kind, kind, required=False) for kind in ("share", "text", "date", "month")),
]
HEADERS = ["year", "catch_t", "catch", "x", "x (kt)", "depth", "share %", "text", "date", "month"]
PIECES = [
    *HEADERS,
    *'015eE-+.,;*¹²()%#tm/:" \t\n\xa0٣',
    *["2006", "2007", "2008/09", "999", "kg", "NA", "Jun", "Total", "=..."],
    *["1e308", "5e-324", "31/12/9999 24:00", "9" * 400],
]
pieces = st.lists(st.sampled_from(PIECES), max_size=3).map("".join)
cells = st.one_of(pieces, st.sampled_from(["2006", "2007", "1.5", "0", ""]), st.text(max_size=3))
formats = st.builds(
    TableFormat,
    decimal=st.sampled_from([None, None, ".", ","]),
    encoding=st.sampled_from([None] * 9 + ["utf-16", "idna", "hex", "a\0"]),
    columns=st.sampled_from([{}, {}, {"catch": "x"}, {"x": "*"}]),
    units=st.sampled_from([{}, {}, {"catch": "lb"}, {"x": "%"}]),
)


def assert_table_or_refusal(source, **options):
    try:
        table = read_table(source, COLUMNS, **options)
        assert {len(table[name]) for name in table.names} == {len(table)}
        remarks = [*table.notes, *table.warnings, *(table.slips("x") if "x" in table else [])]
    except InputError as error:
        remarks = [str(error)]
    assert all(0 < len(remark) < 1000 for remark in remarks)


@st.composite
def grids(draw):
    headers = ["year", *draw(st.lists(st.sampled_from(HEADERS[1:]) | cells, max_size=3))]
    rest = st.lists(cells, min_size=len(headers) - 1, max_size=len(headers) - 1)
    years = st.integers(2003, 2009).map(str) | cells
    rows = [headers, *draw(st.lists(st.builds(lambda y, r: [y, *r], years, rest), max_size=5))]
    return list(zip(*rows, strict=True)) if draw(st.booleans()) else rows


@settings(max_examples=3 * EXAMPLES)
@given(grids(), st.sampled_from(",;\t| "), formats, st.booleans())
def test_any_grid_of_cells(tmp_path, rows, separator, reading, lazy):
    path = tmp_path / "a.csv"
    path.write_text("\n".join(map(separator.join, rows)), encoding="utf-8")
    assert_table_or_refusal(path, reading=reading, lazy=lazy)


@settings(max_examples=EXAMPLES)
@given(st.sampled_from([b"", b"year,x\n2007,", b"\xff\xfe", b"PK\x03\x04"]), st.binary(max_size=40))
def test_any_bytes(tmp_path, opening, content):
    (tmp_path / "a.csv").write_bytes(opening + content)
    assert_table_or_refusal(tmp_path / "a.csv", others="number")


@settings(max_examples=EXAMPLES)
@given(
    st.sampled_from(HEADERS),
    st.lists(st.floats() | st.integers() | st.none() | st.dates() | cells, max_size=5),
)
def test_any_values_in_memory(header, values):
    assert_table_or_refusal({"year": range(2000, 2000 + len(values)), header: values})


@pytest.fixture(scope="module", params=[".xlsx", ".ods", ".xls"])
def workbook(request, tmp_path_factory):
    path = tmp_path_factory.mktemp("fuzz") / f"a{request.param}"
    return save_workbook(path, Data=[["year", "catch_t"], [2006, 5], [2007, "=2+3"]]).read_bytes()


@settings(max_examples=EXAMPLES // 2)
@given(st.floats(0, 1), st.sampled_from([b"", b"9", b"-1", b"<", b'"', b"\xff", b"Z"]))
def test_a_damaged_workbook(tmp_path, workbook, share, damage):
    def damaged(content):
        at = int(share * len(content))
        return content[:at] + damage + content[at + 1 :]

    path = tmp_path / "damaged"
    path.write_bytes(damaged(workbook))
    assert_table_or_refusal(path)
    if workbook.startswith(b"PK"):
        with zipfile.ZipFile(io.BytesIO(workbook)) as whole, zipfile.ZipFile(path, "w") as copy:
            for name in whole.namelist():
                is_sheet = name.endswith(("sheet1.xml", "content.xml"))
                copy.writestr(name, damaged(whole.read(name)) if is_sheet else whole.read(name))
        assert_table_or_refusal(path)
