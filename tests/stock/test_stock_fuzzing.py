"""Whatever is done to a file, an import gives a stock or a short refusal."""

import warnings

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import stock_reports
import stock_tables
from mse_core import DoubtfulInputWarning, InputError
from mse_stock import read_stock, reference_points
from stock_runs import STORED, imported

WORDS = [b"", b"0", b"-1", b"NA", b"_", b"1e308", b"inf", b"nan", b"99999", b"\n", b"\n\n", b"\xff"]
EDITS = st.lists(
    st.tuples(
        st.sampled_from(["cut", "line", "word", "word", "every", "byte"]),
        st.integers(0, 10**6),
        st.sampled_from(WORDS),
    ),
    min_size=1,
    max_size=3,
)


def damaged(content, edits):
    for kind, place, word in edits:
        # A multiple of a large prime, since hypothesis favours small numbers.
        at = place * 7919 % max(len(content), 1)
        marks = b"\n" if kind == "line" else b" ,\t\n"
        start = max(content.rfind(mark, 0, at) for mark in marks) + 1
        end = min((found for mark in marks if (found := content.find(mark, at)) >= 0), default=at)
        content = {
            "cut": content[:at],
            "byte": content[:at] + word[:1] + content[at + 1 :],
            "every": content.replace(content[start:end] or b"?", word),
        }.get(kind, content[:start] + word + content[end:])
    return content


@pytest.fixture(scope="module")
def sources(tmp_path_factory):
    tables, ssb, _ = stock_tables.made_up(0.3)
    folder = stock_tables.write_wide(tmp_path_factory.mktemp("tables"), tables, ssb)
    alone = {
        "Report.sso": stock_reports.report().encode(),
        "long.csv": stock_tables.long_table(tables).encode(),
        "stock.rds": stock_tables.rds(stock_tables.flstock([tables])),
        "stock.nc": STORED.read_bytes(),
    }
    found = {name: (tmp_path_factory.mktemp("file") / name, text) for name, text in alone.items()}
    found |= {file.name: (file, file.read_bytes()) for file in folder.iterdir()}
    found["fatage.csv"] = folder / "fatage.csv", stock_tables.lowestoft(tables["harvest"]).encode()
    return folder, found


@pytest.mark.parametrize(
    "name", ["Report.sso", "long.csv", "stock.rds", "natage.csv", "fatage.csv", "summary.csv"]
)
@settings(max_examples=15)
@given(edits=EDITS)
def test_a_damaged_file_gives_a_stock_or_a_short_refusal(sources, name, edits):
    folder, (file, content) = sources[0], sources[1][name]
    file.write_bytes(damaged(content, edits))
    try:
        with warnings.catch_warnings(action="ignore", category=DoubtfulInputWarning):
            outcome = reference_points(imported(folder if file.parent == folder else file).stock)
    except InputError as error:
        outcome = str(error).replace(str(file.parent), "")
    finally:
        file.write_bytes(content)
    assert len(outcome) < 400 if isinstance(outcome, str) else outcome["msy"].catch > 0


@pytest.mark.parametrize("share", [0, 0.01, 0.5, 0.99])
def test_a_stock_file_that_is_cut_short_is_refused(sources, share):
    file, content = sources[1]["stock.nc"]
    file.write_bytes(content[: int(share * len(content))])
    with pytest.raises(InputError, match="not a stock file"):
        read_stock(file)
