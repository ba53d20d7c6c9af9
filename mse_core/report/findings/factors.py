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
            by_factor.setdefault(row["factor"].rpartition(".")[2], []).append(row)
    for (grid, name), by_factor in effects.items():
        if name in study.axes(choice.trial) and len(by_factor) > 1:
            unit = study.meaning(choice.trial, name).unit
            clear = {
                factor: sorted(rows, key=lambda row: row["value"])
                for factor, rows in by_factor.items()
                if any(beyond_noise(row["change"], row["change_se"]) for row in rows)
            }
            spans = [
                f"{factor} (from {_at(rows[0], unit)} to {_at(rows[-1], unit)})"
                for factor, rows in sorted(
                    clear.items(), key=lambda item: item[1][0]["value"] - item[1][-1]["value"]
                )
            ]
            opening = f"Under {choice.focus} in {grid}, {named(study, name)} depends"
            if not spans:
                yield f"{opening} clearly on no factor."
            else:
                rest = f", then on {listed(spans[1:])}" if spans[1:] else ""
                yield f"{opening} most on {spans[0]}{rest}."


def _at(row: Row, unit: str) -> str:
    return f"{amount(row['value'], row['value_se'], unit)} at {row['level']}"
