"""Warnings about a table of real data that is used as it stands."""

from collections.abc import Iterable, Iterator, Mapping
from itertools import groupby

import numpy as np

from mse_core.engine.conditions import REPORTED_CATCH, total_of
from mse_core.engine.start import Start
from mse_core.tables import Table

# Survey error can put one real value this many times from the simulated ones, but not many values.
_FAR_FOR_ONE, _FAR_FOR_MANY = 3.0, 1.5
# A model's past TAC is often only assumed, and real TACs jump.
_FAR_FOR_A_TAC = 10.0
_ROUNDED_PARTS = 0.01


def unread_columns(table: Table, label: str) -> Iterator[str]:
    read = {table.header(name) for name in table.names}
    if spare := [f"'{header}'" for header in table.headers if header not in read]:
        yield f"In {label}, these columns name no series of the model and are not used: " + (
            f"{', '.join(spare[:8])}."
        )


def far_from_simulated(
    name: str, real: Mapping[int, float], start: Start, label: str, is_advice: bool
) -> Iterator[str]:
    simulated = start.past_of(REPORTED_CATCH if name == "catch" else name)
    if not (real and simulated):
        return
    same_years = real.keys() & simulated.keys()
    last = max(simulated)
    pairs = [(y, y) for y in same_years] or [(min(real, key=lambda y: abs(y - last)), last)]
    levels = [(real[year], float(simulated[other].mean())) for year, other in sorted(pairs)]
    ratios = [own / other for own, other in levels if own > 0 and other > 0]
    if not ratios:
        return
    ratio = float(np.median(ratios))
    far = max(_FAR_FOR_ONE ** len(ratios) ** -0.5, _FAR_FOR_MANY)
    if max(ratio, 1 / ratio) > (_FAR_FOR_A_TAC if is_advice else far):
        is_index = not is_advice and name != "catch"
        cure = " If the model has a catchability, multiply it by that number." * is_index
        size = f"{ratio:,.3g} times" if ratio < 100 else f"{ratio:,.0f} times"
        yield (
            f"The real {name} in {label} is far from the simulated one: about {size} as large. "
            "It was used as it stands. If it is on another scale or in another unit, a rule "
            f"will see a false jump between real and simulated years.{cure}"
        )


def zeros(name: str, real: Mapping[int, float], label: str) -> Iterator[str]:
    if years := [year for year, value in real.items() if value == 0]:
        yield (
            f"In {label}, {name} is zero for {spans(years)}. A rule takes that as a stock with no "
            "fish. If there was no observation, leave the cell empty or write NA."
        )


def parts_that_miss(
    values: Mapping[str, Mapping[int, float]], start: Start, label: str
) -> Iterator[str]:
    """Yield a warning for each real total that is not the sum of its parts, as the model's is."""
    names = [series.name for series in start.layout.observed]
    for total in names:
        parts = [name for name in names if name != total and total_of(name, start.layout) == total]
        last = [start.past_of(name).get(start.layout.first_year - 1) for name in (total, *parts)]
        own = [each for each in last if each is not None]
        if not parts or len(own) < len(last) or not np.allclose(own[0], np.sum(own[1:], axis=0)):
            continue
        sums = {
            year: sum(values.get(name, {}).get(year, np.nan) for name in parts)
            for year in values.get(total, {})
        }
        if odd := [y for y in sums if abs(sums[y] - values[total][y]) > _ROUNDED_PARTS * sums[y]]:
            yield (
                f"In {label}, {' and '.join(parts)} do not add up to {total} for {spans(odd)}, "
                "so the total and its parts are out of step."
            )


def spans(years: Iterable[int]) -> str:
    runs = groupby(enumerate(sorted(years)), key=lambda pair: pair[1] - pair[0])
    stretches = ([year for _, year in run] for _, run in runs)
    return ", ".join(str(s[0]) if len(s) == 1 else f"{s[0]}-{s[-1]}" for s in stretches)
