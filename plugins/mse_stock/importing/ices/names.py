"""The tables of an assessment, and the names that they usually have."""

from typing import NamedTuple


class Names(NamedTuple):
    slot: str
    """Its slot in an FLStock."""
    files: str
    """The usual names of its file, with no suffix, dots or underscores."""


TABLES = {
    "numbers": Names("stock.n", "natage ntable n"),
    "fishing_mortality": Names("harvest", "fatage faytable f"),
    "natural_mortality": Names("m", "natmort natmor nm"),
    "maturity": Names("mat", "matprop mo"),
    "stock_weight": Names("stock.wt", "wstock west sw"),
    "catch_weight": Names("catch.wt", "wcatch weca cw"),
    "landings_weight": Names("landings.wt", "wlandings wela lw"),
    "discard_weight": Names("discards.wt", "wdiscards wedi dw"),
    "catch_numbers": Names("catch.n", "catage canum cn"),
    "landings_numbers": Names("landings.n", "latage lanum"),
    "discard_numbers": Names("discards.n", "datage dinum"),
    "landed_fraction": Names("", "landfrac lf"),
    "f_before_spawning": Names("harvest.spwn", "propf fprop pf"),
    "m_before_spawning": Names("m.spwn", "propm mprop pm"),
    "total_catch": Names("catch", "caton"),
    "total_landings": Names("landings", "laton"),
    "total_biomass": Names("stock", ""),
}

BY_SLOT = {names.slot: name for name, names in TABLES.items() if names.slot}


def plain(name: str) -> str:
    return "".join(filter(str.isalnum, name.lower()))


BY_FILE = {
    plain(file): name
    for name, names in TABLES.items()
    for file in (*names.files.split(), *(() if "total" in name else (name, names.slot)))
    if file
}
