"""`mse list`."""

import textwrap
from typing import Annotated, Any

import typer

from mse_core.cli.options import PluginOption
from mse_core.console import JsonFlag, print_json, print_table, say, warn
from mse_core.discovery.catalogue import as_toml, describe_kind, list_plugins
from mse_core.discovery.entries import CATEGORIES
from mse_core.discovery.registry import Registry


def list_command(
    kind: Annotated[str | None, typer.Argument(help="Show this kind's parameters.")] = None,
    plugins: PluginOption = None,
    as_json: JsonFlag = False,
) -> None:
    """List plug-ins and scenarios, or one kind's parameters with units, defaults and origins."""
    if kind is None:
        (print_json if as_json else _print_catalogue)(list_plugins(plugins or ()))
    else:
        (print_json if as_json else _print_kind)(describe_kind(Registry(plugins or ()).find(kind)))


def _print_catalogue(installed: Any) -> None:
    for category in CATEGORIES:
        kinds = [each for each in installed["kinds"] if each["category"] == category]
        rows = [(each["kind"], each["summary"]) for each in kinds]
        print_table([f"{category.capitalize()}s", ""], rows, text_columns=2)
    examples = [(name, "An example table") for name in installed["example_tables"]]
    print_table(["Scenarios", ""], [*installed["scenarios"].items(), *examples], text_columns=2)
    say("`mse list KIND` shows a kind's parameters. `mse init NAME` copies a scenario.")
    for problem in installed["problems"]:
        warn(problem)


def _print_kind(kind: Any) -> None:
    say(f"{kind['kind']} ({kind['category']}, from the plug-in '{kind['plugin']}')")
    say(kind["summary"] + "\n")
    for info in kind["parameters"]:
        value = "(required)" if info["required"] else f"= {as_toml(info['default'])}"
        unit = f"[{info['unit']}]" if info["unit"] not in ("", "1") else ""
        limits = f"Must be {info['range']}." if info["range"] else ""
        description = info["description"] and info["description"].rstrip(".") + "."
        origin = ": ".join(filter(None, [info["basis"], info["source"]]))
        say(f"{info['name']} {value} {unit}".rstrip())
        for text in filter(None, [f"{description} {limits}".strip(), origin]):
            say(textwrap.indent(textwrap.fill(text, 75), "    "))
    if not kind["parameters"]:
        say("It has no parameters.")
