"""Dates and times as people write them."""

import datetime
import math
import re
from collections.abc import Iterable
from contextlib import suppress

from mse_core.tables.cells import BadCell, Cell, cell_text, is_missing, without_footnote
from mse_core.tables.format import DATE_ORDERS, TableFormat, either

# The calendar module's names would follow the machine's language.
_MONTHS = [
    "january",
    "february",
    "march",
    "april",
    "may",
    "june",
    "july",
    "august",
    "september",
    "october",
    "november",
    "december",
]
_TIME = re.compile(
    r"(?:t|,? (?:at )?)(\d{1,2})[:h](\d\d)(?::(\d\d)(?:[.,]\d+)?)? ?([ap]m)?"
    r" ?(?:z|utc|[-+]\d\d:?\d\d)?$"
)
_WEEKDAY = re.compile(r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\W+")
_DATE = re.compile(
    r"(\d{1,4}|[a-z]{3,9})(?:st|nd|rd|th)?[-/., ]+(\d{1,2}|[a-z]{3,9})(?:st|nd|rd|th)?"
    r"[-/., ]+(\d{1,4})|(\d{4})(\d\d)(\d\d)|(\d\d?)([a-z]{3})(\d{4})",
    re.ASCII,
)


def date_orders(cells: Iterable[Cell]) -> set[str]:
    """Return the orders that fit the dates, as 13/10/2008 fits only day, month, year.

    Where dates contradict each other the earlier ones count, so that a later one is refused.
    """
    orders = set(DATE_ORDERS)
    for cell in cells:
        orders = orders.intersection(_readings(cell)) or orders
        if len(orders) == 1:
            break
    return orders


def parse_month(cell: Cell, orders: set[str], reading: TableFormat) -> float:
    """Return the month that a number, an English name or a date gives, or NaN for none."""
    text = without_footnote(cell_text(cell)).lower()
    if number := re.fullmatch(r"0?([1-9]|1[0-2])(?:[.,]0+)?", text):
        return int(number[1])
    for month, name in enumerate(_MONTHS, start=1):
        if len(text.rstrip(".")) >= 3 and name.startswith(text.rstrip(".")):
            return month
    if not (is_missing(text) or _readings(cell)):
        raise BadCell("is not a month. Write 1 to 12, a name such as Jun, or a date.")
    date = parse_date(cell, orders, reading)
    return date.month if date else math.nan


def parse_date(cell: Cell, orders: set[str], reading: TableFormat) -> datetime.datetime | None:
    """Return the date and clock time, which must be the same in each of `orders` that fits."""
    if is_missing(cell_text(cell)):
        return None
    readings = _readings(cell)
    if not readings:
        raise BadCell("is not a date. Write it as 2008-10-03 or 3 Oct 2008.")
    dates = {order: date for order, date in readings.items() if order in orders}
    if not dates:
        told = reading.date_order and reading.cure("date_order", reading.date_order)
        raise BadCell(
            f"has its day and month in another order than {told or 'the other dates'}. "
            "Write dates as 2008-10-03."
        )
    if len(set(dates.values())) > 1:
        choices = " and ".join(f"{day:%Y-%m-%d} as {order}" for order, day in dates.items())
        cure = either("Write dates as 2008-10-03", reading.choice("date_order", list(dates)))
        raise BadCell(f"is ambiguous: it is {choices}. {cure}.")
    return next(iter(dates.values()))


def _readings(cell: Cell) -> dict[str, datetime.datetime]:
    """Return the date under each order that is possible. One that is clear fits them all."""
    text = _WEEKDAY.sub("", " ".join(without_footnote(cell_text(cell)).lower().split()))
    time = _TIME.search(text)
    written = _DATE.fullmatch(text[: time.start()] if time else text)
    if not written:
        return {}
    parts = [part for part in written.groups() if part]
    evident = _evident_order(parts)
    readings = {}
    for order in DATE_ORDERS:
        with suppress(ValueError, OverflowError):
            readings[order] = _date(dict(zip(evident or order, parts, strict=True))) + _clock(time)
    return readings


def _evident_order(parts: list[str]) -> str | None:
    if parts[0].isalpha():
        return "mdy"
    if len(parts[0]) == 4:
        return "ymd"
    return "dmy" if parts[1].isalpha() else None


def _date(parts: dict[str, str]) -> datetime.datetime:
    year, month = parts["y"], parts["m"]
    if len(year) not in (2, 4):
        raise ValueError(year)
    if month.isalpha():
        month = str([name.startswith(month) for name in _MONTHS].index(True) + 1)
    century = 0 if len(year) == 4 else 1900 if int(year) >= 69 else 2000
    return datetime.datetime(century + int(year), int(month), int(parts["d"]))


def _clock(time: re.Match[str] | None) -> datetime.timedelta:
    if time is None:
        return datetime.timedelta()
    hour, minute, second = (int(part or 0) for part in time.groups()[:3])
    if (
        minute > 59
        or second > 59
        or (hour, minute, second) > ((12, 59, 59) if time[4] else (24, 0, 0))
    ):
        raise ValueError(time[0])
    if time[4]:
        hour = hour % 12 + (12 if time[4] == "pm" else 0)
    return datetime.timedelta(hours=hour, minutes=minute, seconds=second)
