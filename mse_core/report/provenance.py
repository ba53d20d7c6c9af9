"""What was run, and on which assumptions."""

from collections.abc import Iterator, Mapping
from typing import Any

from mse_core.plots.study import Study
from mse_core.report.tables import Entry, Table, with_unit
from mse_core.report.wording import options_in_words

_LONGEST_LIST = 12


def design_tables(study: Study) -> Iterator[Table]:
    """Yield the trials and the procedures, each with the settings that differ from a default."""
    defaults = study.results.defaults.to_dict("records")
    usual = {(row["kind"], row["parameter"]): _shown(row["value"]) for row in defaults}

    def described(plugin: Mapping[str, Any]) -> Entry:
        kind = plugin["kind"]
        settings = [
            f"{name} = {_shown(value)}"
            for name, value in plugin.items()
            if name != "kind"
            and value not in (None, [], {})
            and usual.get((kind, name)) != _shown(value)
        ]
        return Entry(kind, note="; ".join(settings))

    weights, rows = study.results.reference_weights, []
    for name in study.trials:
        trial = study.scenario["trials"][name]
        allocators = [described(each) for each in trial["allocation"]]
        rows.append(
            [
                Entry(name),
                Entry(trial["role"], note=f"weight {weights.get(name, 0):.3g}"),
                described(trial["operating_model"]),
                Entry(
                    ", ".join(each.text for each in allocators) or "the default",
                    note="; ".join(each.note for each in allocators if each.note),
                ),
                Entry(", ".join(sorted(set(study.options(name).values())))),
            ]
        )
    columns = ["Trial", "Role", "Operating model", "Allocation", "Options"]
    used = {option for trial in study.trials for option in study.options(trial).values()}
    options = f"Allocation options: {options_in_words(used)}"
    yield Table("Trials", list(map(Entry, columns)), rows, [options], of_words=True)
    rows = [
        [Entry(name, colour=study.looks[name].colour), described(procedure)]
        for name, procedure in study.scenario["procedures"].items()
    ]
    yield Table("Procedures", [Entry("Procedure"), Entry("Rule")], rows, of_words=True)


def default_tables(study: Study) -> Iterator[Table]:
    """Yield the defaults in use by origin. One that several kinds share is listed once."""
    records = study.results.defaults.to_dict("records")
    for basis in ("assumed", "fitted", "published"):
        kinds: dict[tuple[str, ...], list[str]] = {}
        for row in records:
            if row["basis"] == basis:
                name = with_unit(row["parameter"], row["unit"])
                key = (name, row["description"], _shown(row["value"]), row["source"])
                kinds.setdefault(key, []).append(row["kind"])
        groups: dict[str, list[list[Entry]]] = {}
        for (name, description, value, source), users in kinds.items():
            group = groups.setdefault(", ".join(users), [[Entry(", ".join(users))]])
            group.append([Entry(name, note=description), Entry(value), Entry(source)])
        if kinds:
            yield Table(
                f"{basis.capitalize()} defaults ({len(kinds)})",
                [Entry("Parameter"), Entry("Value"), Entry("Basis")],
                [row for group in groups.values() for row in group],
                folded=basis != "assumed",
                of_words=True,
            )


def _shown(value: Any) -> str:
    if isinstance(value, list):
        more = ", …" if len(value) > _LONGEST_LIST else ""
        return f"[{', '.join(map(_shown, value[:_LONGEST_LIST]))}{more}]"
    if isinstance(value, bool):
        return str(value).lower()
    # A table turns None into NaN, and may turn whole numbers into floats.
    if value is None or value != value:
        return "not set"
    return f"{value:.7g}" if isinstance(value, int | float) else str(value)
