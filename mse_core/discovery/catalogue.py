"""What is installed, as plain data."""

import json
import tomllib
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from mse_core.bundled_files import bundled_files
from mse_core.discovery.entries import Entry
from mse_core.discovery.registry import Registry
from mse_core.interfaces.record import as_plain_data
from mse_core.parameters import describe_parameters


def list_plugins(plugins: Iterable[str | Path] = ()) -> dict[str, Any]:
    """Return every kind with its parameters, the bundled files, and any plug-in's problems."""
    registry = Registry(map(Path, plugins))
    registry.commands()
    return {
        "kinds": [describe_kind(entry) for entry in registry.entries],
        "scenarios": {
            name: tomllib.loads(path.read_text(encoding="utf-8")).get("title", "")
            for name, path in bundled_files(".toml").items()
        },
        "example_tables": list(bundled_files(".csv")),
        "problems": registry.problems,
    }


def describe_kind(entry: Entry) -> dict[str, Any]:
    """Return one kind, with the unit, default and origin of each parameter."""
    return {
        "kind": entry.kind,
        "category": entry.category,
        "plugin": entry.plugin,
        "class": entry.implementation.__name__,
        "summary": entry.summary,
        "parameters": [
            {
                "name": info.name,
                "description": info.description,
                "unit": info.unit,
                "required": info.required,
                "default": as_plain_data(info.default),
                "basis": info.origin and info.origin.basis,
                "source": info.origin and info.origin.source,
                "range": info.valid_range,
            }
            for info in describe_parameters(entry.implementation)
        ],
    }


def as_toml(value: object) -> str:
    """Return a plain value as a scenario would write it."""
    if value is None:
        return "not set"
    if isinstance(value, float):
        return f"{value:.10g}"
    if isinstance(value, list):
        return f"[{', '.join(map(as_toml, value))}]"
    if isinstance(value, dict):
        return "{" + ", ".join(f"{key} = {as_toml(item)}" for key, item in value.items()) + "}"
    return json.dumps(value, ensure_ascii=False)
