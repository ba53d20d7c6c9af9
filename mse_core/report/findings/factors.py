"""Which factors of a grid of trials matter."""

from collections.abc import Iterator

from mse_core.analysis.comparison import Row
from mse_core.report.wording import amount, beyond_noise, listed, named
from mse_core.results.choice import Choice
from mse_core.results.scores import rows_of


def on_factors(choice: Choice) -> Iterator[str]:
    """Rank the factors of each grid of trials by their effect on the trade-off's statistics."""
    study = choice.study
    effects: dict[tuple[str, str], dict[str, list[Row]]] = {}
    for row in rows_of(study.results.effects) if study.grids("trials") else ():
        if row["section"] == "trials" and row["procedure"] == choice.focus:
            by_factor = effects.setdefault((row["grid"], row["statistic"]), {})
            by_factor.setdefault(row["factor"], []).append(row)
    for (grid, name), by_factor in effects.items():
        if name not in study.axes(choice.trial) or len(by_factor) < 2:
            continue
        clear = [
            sorted(rows, key=lambda row: row["value"])
            for rows in by_factor.values()
            if any(beyond_noise(row["change"], row["change_se"]) for row in rows)
        ]
        clear.sort(key=lambda rows: rows[0]["value"] - rows[-1]["value"])
        factors = [rows[0]["factor"].rpartition(".")[2] for rows in clear]
        opening = f"Under {choice.focus} in {grid}, {named(study, name)} depends"
        if not clear:
            yield f"{opening} clearly on no factor."
            continue
        unit = study.meaning(choice.trial, name).unit
        span = f"from {_at(clear[0][0], unit)} to {_at(clear[0][-1], unit)}"
        rest = f", then on {listed(factors[1:])}" if factors[1:] else ""
        yield f"{opening} most on {factors[0]} ({span}){rest}."


def _at(row: Row, unit: str) -> str:
    return f"{amount(row['value'], row['value_se'], unit)} at {row['level']}"
