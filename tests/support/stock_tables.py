"""A made-up ICES assessment, and writers for each form in which such tables are kept."""

import gzip
import struct
from functools import cache

import numpy as np

YEARS, AGES = range(1991, 2021), range(1, 7)
ALPHA, BETA = 8.0, 2e-4
SLOTS = {
    "stock.n": "natage",
    "harvest": "fatage",
    "m": "natmort",
    "mat": "maturity",
    "stock.wt": "wstock",
    "catch.wt": "wcatch",
    "catch.n": "catage",
    "harvest.spwn": "propf",
    "m.spwn": "propm",
}


@cache
def _made_up(noise, seed):
    def every_year(values):
        return np.tile(values, (len(YEARS), 1)) * np.ones(len(AGES))

    weight = np.array([0.05, 0.2, 0.5, 0.9, 1.3, 1.9])
    tables = {
        "harvest": np.outer(0.15 + 0.5 * np.sin(np.arange(30) / 9) ** 2, [0.1, 0.4, 1, 1, 1, 0.8]),
        "m": every_year([0.5, 0.3, 0.2, 0.2, 0.2, 0.2]),
        "mat": every_year([0, 0.3, 0.8, 1, 1, 1]),
        "stock.wt": every_year(weight),
        "catch.wt": every_year(1.2 * weight),
        "harvest.spwn": every_year(0.4),
        "m.spwn": every_year(0.6),
    }
    f, m = tables["harvest"], tables["m"]
    n, ssb = [np.array([9000.0, 5000, 3000, 2000, 1000, 1500])], []
    for year, deviation in enumerate(np.random.default_rng(seed).normal(0, noise, len(YEARS))):
        ssb.append(sum(n[-1] * weight * tables["mat"][0] * np.exp(-0.4 * f[year] - 0.6 * m[0])))
        left = n[-1] * np.exp(-f[year] - m[0])
        recruits = ALPHA * ssb[-1] * np.exp(-BETA * ssb[-1] + deviation)
        n.append(np.array([recruits, *left[:-2], left[-2] + left[-1]]))
    tables["stock.n"] = np.array(n[:-1])
    tables["catch.n"] = tables["stock.n"] * f / (f + m) * (1 - np.exp(-f - m))
    return tables, np.array(ssb), n[-1]


def made_up(noise=0.0, seed=1):
    """Return the tables by slot, the SSB by year, and the numbers that follow the last year."""
    tables, ssb, following = _made_up(noise, seed)
    return {slot: values.copy() for slot, values in tables.items()}, ssb, following


def lines(rows, separator=","):
    return "".join(separator.join(map(str, row)).replace("nan", "NA") + "\n" for row in rows)


def write_wide(folder, tables, ssb=None, corner="Year"):
    folder.mkdir(exist_ok=True)
    for slot, values in tables.items():
        rows = ([year, *row] for year, row in zip(YEARS, values, strict=False))
        (folder / f"{SLOTS[slot]}.csv").write_text(lines([[corner, *AGES[:-1], "6+"], *rows]))
    if ssb is not None:
        (folder / "summary.csv").write_text(lines([["Year", "SSB"], *zip(YEARS, ssb, strict=True)]))
    return folder


def lowestoft(values):
    """Return a table in the shortest layout that holds it."""
    layout, rows = 1, values
    if (values == values[0]).all():
        layout, rows = (3, values[:1, :1]) if np.ptp(values) == 0 else (2, values[:1])
    return f"A title\n1 99\n1991 2020\n1 6\n{layout}\n{lines(rows, chr(9))}"


def long_table(tables):
    rows = (
        (slot, age, year, "unique", values[year - YEARS[0], age - 1])
        for slot, values in tables.items()
        for year in YEARS
        for age in AGES
    )
    return lines([("slot", "age", "year", "unit", "data"), *rows])


def _integers(*values):
    return struct.pack(f">{len(values)}i", *values)


def _text(text):
    return _integers(0x40009, len(text)) + text.encode()


def _pairs(named):
    return b"".join(_integers(0x402, 1) + _text(k) + v for k, v in named.items()) + _integers(254)


def _vector(kind, items, **attributes):
    body = _integers(kind | 0x200 * bool(attributes), len(items)) + b"".join(items)
    return body + (_pairs(attributes) if attributes else b"")


def _texts(texts):
    return _vector(16, [_text(str(text)) for text in texts])


def _reals(values, **attributes):
    return _vector(14, [struct.pack(">d", value) for value in values], **attributes)


def flstock(draws, units=None, seasons=1):
    """Return an FLStock in R's serial form, with an iteration for each set of tables."""
    units = {"stock.n": "1000", "stock.wt": "kg", "harvest": "f", **(units or {})}
    slots = {"range": _reals([3, 5], names=_texts(["minfbar", "maxfbar"]))}
    for slot in draws[0]:
        varies = slot in ("stock.n", "catch.n")
        values = np.array([[tables[slot]] * seasons for tables in (draws if varies else draws[:1])])
        shape = (len(AGES), len(YEARS), 1, seasons, 1, len(values))
        slots[slot] = _reals(
            values.ravel(),
            dim=_vector(13, [_integers(size) for size in shape]),
            dimnames=_vector(19, [_texts(AGES), _texts(YEARS)]),
            units=_texts([units.get(slot, "NA")]),
        )
    return _integers(0x319) + _pairs(slots)


def rds(stock):
    return b"X\n" + _integers(2, 0x40100, 0x20300) + stock


def rdata(**stocks):
    return gzip.compress(b"RDX2\n" + rds(_pairs(stocks)))
