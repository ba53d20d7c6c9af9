"""What was run, and on which assumptions."""

from collections.abc import Callable, Iterator, Mapping
from typing import Any

from mse_core.plots.view import View
from mse_core.report.tables import Entry, Table, procedure_entry, with_unit
from mse_core.report.wording import options_in_words
from mse_core.results.scores import rows_of
from mse_core.results.study import Study

_LONGEST_LIST = 12
_MOST_UNFOLDED = 20
_IMPERFECTIONS = ("implementation", "series", "observed")


def procedures_table(view: View) -> Table:
    """Say what each procedure does. A grid of them has one row."""
    study, settings = view.study, _settings_in_words(view.study)
    descriptions, grids = study.results.descriptions, study.grids("procedures")
    grid_of = {name: grid for grid, members in grids.items() for name in members}
    rows: dict[tuple[Entry, str], list[Entry]] = {}
    for name, plugin in study.scenario["procedures"].items():
        heading, varied = procedure_entry(view, name), dict[str, Any]()
        if grid := grid_of.get(name):
            for factor in grids[grid][name]:
                levels = (_shown(each.get(factor)) for each in grids[grid].values())
                varied[factor] = list(dict.fromkeys(levels))
            heading = Entry(grid, note=f"{len(grids[grid])} settings")
            plugin = {key: value for key, value in plugin.items() if key not in varied}
        small = filter(None, [plugin["kind"], settings(plugin | varied)])
        text = descriptions.get(name, "")
        rows.setdefault((heading, text), [heading, Entry(text, note="; ".join(small))])
    columns = [Entry("Procedure"), Entry("What it does")]
    folded = len(rows) > _MOST_UNFOLDED
    return Table("The procedures", columns, list(rows.values()), folded=folded, of_words=True)


def trials_table(study: Study) -> Table:
    """Give each trial with the settings that differ from a default."""
    weights, settings = study.results.reference_weights, _settings_in_words(study)
    rows, used = [], set[str]()
    for name in study.trials:
        trial, options = study.scenario["trials"][name], set(study.options(name).values())
        model, allocators = trial["operating_model"], trial["allocation"]
        used |= options
        rows.append(
            [
                Entry(name, note=settings({key: trial.get(key) for key in _IMPERFECTIONS})),
                Entry(trial["role"], note=f"weight {weights.get(name, 0):.3g}"),
                Entry(model["kind"], note=settings(model)),
                Entry(
                    ", ".join(each["kind"] for each in allocators) or "the default",
                    note="; ".join(filter(None, map(settings, allocators))),
                ),
                Entry(", ".join(sorted(options))),
            ]
        )
    columns = list(map(Entry, ["Trial", "Role", "Operating model", "Allocation", "Options"]))
    notes = [f"Allocation options: {options_in_words(used)}"]
    return Table("Trials", columns, rows, notes, folded=len(rows) > _MOST_UNFOLDED, of_words=True)


def _settings_in_words(study: Study) -> Callable[[Mapping[str, Any]], str]:
    defaults = rows_of(study.results.defaults)
    usual = {(row["kind"], row["parameter"]): _shown(row["value"]) for row in defaults}

    def unusual(table: Mapping[str, Any], prefix: str = "") -> Iterator[str]:
        for name, value in table.items():
            if name == "kind" or value in (None, [], {}):
                continue
            if usual.get((table.get("kind"), name)) == _shown(value):
                continue
            if isinstance(value, dict):
                yield from [f"{prefix}{name} = {value['kind']}"] if "kind" in value else []
                yield from unusual(value, f"{prefix}{name}.")
            else:
                yield f"{prefix}{name} = {_shown(value)}"

    return lambda table: "; ".join(unusual(table))


def default_tables(study: Study) -> Iterator[Table]:
    """Yield the defaults in use by origin. One that several kinds share is listed once."""
    records = rows_of(study.results.defaults)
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
    if isinstance(value, dict):
        return "{" + ", ".join(f"{key} = {_shown(item)}" for key, item in value.items()) + "}"
    if isinstance(value, bool):
        return str(value).lower()
    # A table turns None into NaN, and may turn whole numbers into floats.
    if value is None or value != value:
        return "not set"
    return f"{value:.7g}" if isinstance(value, int | float) else str(value)
