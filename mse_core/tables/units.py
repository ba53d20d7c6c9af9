"""Units as people write them in headers and cells."""

import re
import unicodedata
from functools import lru_cache

import attrs


@attrs.frozen
class Scale:
    """A multiplier. Its power of ten is kept apart, so that it can be applied without rounding."""

    power: int = 0
    factor: float = 1.0


PER_CENT = Scale(-2)

_TONNE = r"(?:t|(?:metric)?ton(?:ne)?s?)"
_THOUSAND = r"(?:thousands?(?:of)?|x?1?_?000s?)"
_POUND = r"(?:lbs?|pounds?)"
# The pound, the foot and the fathom are exact by the international agreement of 1959.
_UNITS = {
    _TONNE: ("mass", Scale()),
    rf"(?:k|kilo|{_THOUSAND}){_TONNE}": ("mass", Scale(3)),
    rf"millions?(?:of)?{_TONNE}": ("mass", Scale(6)),
    r"kgs?|kilo(?:gram(?:me)?)?s?": ("mass", Scale(-3)),
    r"g|gram(?:me)?s?": ("mass", Scale(-6)),
    _POUND: ("mass", Scale(-3, 0.45359237)),
    rf"{_THOUSAND}{_POUND}": ("mass", Scale(0, 0.45359237)),
    rf"millions?(?:of)?{_POUND}": ("mass", Scale(3, 0.45359237)),
    r"m|met(?:re|er)s?": ("length", Scale()),
    r"ft|feet": ("length", Scale(0, 0.3048)),
    r"fm|fathoms?": ("length", Scale(0, 1.8288)),
    r"h|hrs?|hours?": ("time", Scale(0, 60)),
    r"mins?|minutes?": ("time", Scale()),
    r"d|days?": ("time", Scale(0, 1440)),
    r"n|numbers?|count|fish|individuals": ("count", Scale()),
    r"%|pct|percent(?:age)?": ("share", PER_CENT),
    r"fraction|proportion": ("share", Scale()),
}


@lru_cache(maxsize=4096)
def header_key(text: str) -> str:
    """Return a header without case, spacing or punctuation. Separate numbers stay apart."""
    plain = unicodedata.normalize("NFKC", text).casefold().replace("/", " per ")
    words = re.findall(r"[^\W_]+|%", plain)
    return re.sub(r"(?<!\d)_|_(?!\d)", "", "_".join(words))


def is_unit(text: str) -> bool:
    """Return whether a cell holds only a unit of mass, or per cent."""
    return conversion(text, "t") is not None or conversion(text, "fraction") == PER_CENT


def conversion(unit: str, to: str) -> Scale | None:
    """Return what turns values in `unit` into values in `to`, or None if that is not known."""
    if header_key(unit) == header_key(to):
        return Scale()
    given, wanted = _known(unit), _known(to)
    if given is None or wanted is None or given[0] != wanted[0]:
        return None
    return Scale(given[1].power - wanted[1].power, given[1].factor / wanted[1].factor)


@lru_cache(maxsize=4096)
def _known(unit: str) -> tuple[str, Scale] | None:
    key = header_key(unit)
    return next(
        (_UNITS[words] for words in _UNITS if re.fullmatch(f"(?:in)?(?:{words})", key)), None
    )
