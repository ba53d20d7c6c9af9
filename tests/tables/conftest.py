import pytest

from mse_core.tables import TableFormat, read_table


@pytest.fixture
def read(tmp_path):
    """Read text as the file data.csv. Keywords other than `others` and `lazy` go to TableFormat."""

    def read_text_as_table(text, *columns, others=None, lazy=False, **answers):
        path = tmp_path / "data.csv"
        path.write_text(text, encoding="utf-8")
        return read_table(path, columns, others=others, lazy=lazy, reading=TableFormat(**answers))

    return read_text_as_table
