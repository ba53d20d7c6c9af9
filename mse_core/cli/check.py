"""`mse check`."""

import sys
from contextlib import redirect_stdout
from typing import Annotated

import attrs
import typer

from mse_core.cli.options import PluginOption
from mse_core.console import JsonFlag, SetOption, parse_settings, print_json, say
from mse_core.discovery.catalogue import as_toml
from mse_core.discovery.registry import Registry
from mse_core.errors import InputError
from mse_core.interfaces.record import as_plain_data


def check_command(
    kind: Annotated[str, typer.Argument(help="The kind to check. `mse list` shows them.")],
    settings: SetOption = None,
    plugins: PluginOption = None,
    as_json: JsonFlag = False,
) -> None:
    """Run the conformance checks on a plug-in. Exits 1 if any fails."""
    from mse_core.testing import conformance_checks
    from mse_core.testing.examples import build_with_examples

    if kind.endswith(".py"):
        raise InputError(
            f"name a kind and its file, as in `mse check KIND --plugin {kind}`. "
            f"`mse list --plugin {kind}` shows the kinds."
        )
    files = plugins or []
    spec = {"kind": kind, **parse_settings(settings)}
    plugin, examples = build_with_examples(Registry(files), spec)
    # A rule under development often prints.
    with redirect_stdout(sys.stderr):
        verdicts = [check.verdict() for check in conformance_checks(plugin, plugins=files)]
    passed = sum(verdict.status == "passed" for verdict in verdicts)
    examples = as_plain_data(examples)
    if as_json:
        checks = [attrs.asdict(verdict) for verdict in verdicts]
        print_json(
            {"kind": kind, "passed": passed == len(checks), "examples": examples, "checks": checks}
        )
    else:
        for name, value in examples.items():
            say(f"Using the example value {name} = {as_toml(value)}.")
        for verdict in verdicts:
            say(f"{verdict.status.replace('failed', 'FAILED'):8} {verdict.name}")
        for verdict in verdicts:
            if verdict.status == "failed":
                say(f"\n{verdict.name}: {verdict.problem}\nTo mend it: {verdict.cure}")
        say(f"\n'{kind}' passes {passed} of {len(verdicts)} checks.")
    if passed < len(verdicts):
        raise typer.Exit(1)
