import numpy as np
import pytest

from mse_core import InputError
from mse_core.tables import Column

SAILED, LANDED = Column("sailed", "date"), Column("landed", "date")


@pytest.mark.parametrize(
    ("written", "expected"),
    [
        ("2008-10-03", "2008-10-03"),
        ("2008/10/3", "2008-10-03"),
        ("20081003", "2008-10-03"),
        ("3 Oct 2008", "2008-10-03"),
        ("03-Oct-08", "2008-10-03"),
        ("3-Oct-98", "1998-10-03"),
        ("03OCT2008", "2008-10-03"),
        ("Friday, October 3rd, 2008", "2008-10-03"),
        ("13/10/2008", "2008-10-13"),
        ("10/13/2008", "2008-10-13"),
        ("13.10.2008 06h30", "2008-10-13T06:30"),
        ("3/3/2008", "2008-03-03"),
        ("2008-10-03T23:30:05.25+02:00", "2008-10-03T23:30:05"),
        ("3 Oct 2008 12:15 AM", "2008-10-03T00:15"),
        ("3 Oct 2008 1:15 pm", "2008-10-03T13:15"),
        ("3 Oct 2008 24:00", "2008-10-04"),
        ("NA", "NaT"),
    ],
)
def test_a_clear_date_is_read(read, written, expected):
    table = read(f"trip;sailed\n1;{written}", SAILED)
    np.testing.assert_equal(table["sailed"], np.array([expected], "datetime64[s]"))


@pytest.mark.parametrize("written", ["31/02/2008", "39724", "Oct 2008", "3 Oct 2008 25:00", "soon"])
def test_what_is_no_date_is_refused(read, written):
    with pytest.raises(InputError, match=r"row 2, column 'sailed': .* is not a date"):
        read(f"trip;sailed\n1;{written}", SAILED)


@pytest.mark.parametrize(
    ("others", "order", "expected"),
    [
        (",", "dmy", "2008-10-03"),
        (",", "mdy", "2008-03-10"),
        (",\n13/10/2008,", None, "2008-10-03"),
        (",03/25/2008", None, "2008-03-10"),
    ],
)
def test_the_flag_or_other_dates_settle_the_order(read, others, order, expected):
    table = read(f"sailed,landed\n03/10/2008{others}", SAILED, LANDED, date_order=order)
    assert table["sailed"][0] == np.datetime64(expected)


@pytest.mark.parametrize("dates", ["03/10/2008", "03/10/2008\n2008-10-13", "13/10/08"])
def test_an_order_is_never_guessed(read, dates):
    with pytest.raises(InputError, match=r"row 2.*ambiguous.*date_order=.dmy"):
        read(f"sailed\n{dates}", SAILED)


def test_mixed_orders_are_refused(read):
    with pytest.raises(InputError, match=r"row 3.*another order"):
        read("sailed\n13/10/2008\n10/14/2008", SAILED)
