"""All that a program can depend on, as lines of text. To record a release, run it on that release:

python tests/support/surface.py > tests/core/stored/released-surface.txt
"""

import importlib
import inspect

import attrs
import typer

import mse_core
from mse_core.cli import _application

CORE = ["mse_core", *(f"mse_core.{n}" for n in ("console", "plots", "population", "tables"))]
BUNDLED = ["allocation", "lobster", "rules", "sardine", "standard", "stock"]
MODULES = [
    *CORE,
    "mse_core.testing",
    *(f"mse_{name}" for name in BUNDLED),
    "mse_lobster.effort",
    "mse_lobster.standardisation",
]


def arguments(owner, function):
    """Each argument, its place if it can be given by position, and whether it can be left out."""
    for place, each in enumerate(inspect.signature(function).parameters.values()):
        if each.name == "self":
            continue
        yield f"{owner}({each.name})"
        if each.kind is each.POSITIONAL_OR_KEYWORD:
            yield f"{owner}({each.name}) is argument {place}"
        if each.default is not each.empty:
            yield f"{owner}({each.name}) is optional"


def python_names(module, inherited):
    for name in module.__all__:
        owner, value = f"{module.__name__}.{name}", inspect.unwrap(getattr(module, name))
        yield owner
        if inspect.isfunction(value) or (inspect.isclass(value) and attrs.has(value)):
            yield from arguments(owner, value)
        if inspect.isclass(value) and value.__module__.startswith("mse_"):
            for member in dir(value):
                if not member.startswith("_"):
                    yield f"{owner}.{member}"
                    method = inspect.getattr_static(value, member)
                    if inspect.isfunction(method) and (inherited or member in vars(value)):
                        yield from arguments(f"{owner}.{member}", method)


def kinds():
    for kind in mse_core.list_plugins()["kinds"]:
        if kind["plugin"] in BUNDLED:
            yield f"kind {kind['kind']}"
            for each in kind["parameters"]:
                yield f"kind {kind['kind']} {each['name']}"


def flags(name, command):
    yield name
    for place, each in enumerate(p for p in command.params if p.param_type_name == "argument"):
        yield f"{name} takes argument {place}" + " or none" * (not each.required)
        yield f"{name} takes argument {place}"
    for each in command.params:
        if each.param_type_name == "option":
            yield from (f"{name} {flag}" for flag in [*each.opts, *each.secondary_opts])
            if not each.required:
                yield f"{name} {each.opts[0]} is optional"
    for word, inner in getattr(command, "commands", {}).items():
        yield from flags(f"{name} {word}", inner)


def surface(inherited=True):
    """A record leaves out the arguments of inherited methods, which their base class has."""
    lines = {*kinds(), *flags("mse", typer.main.get_command(_application("")))}
    for name in filter(importlib.util.find_spec, MODULES):
        lines.update(python_names(importlib.import_module(name), inherited))
    return lines


if __name__ == "__main__":
    print("\n".join(sorted(surface(inherited=False))))
