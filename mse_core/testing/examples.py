"""Building a plug-in for checking, where its defaults are not enough."""

from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from mse_core.discovery.registry import Registry
from mse_core.errors import InputError
from mse_core.parameters import describe_parameters


def build_with_examples(
    registry: Registry, spec: str | Mapping[str, Any]
) -> tuple[Any, dict[str, Any]]:
    """Return the object, and the example values that it took.

    An optional parameter takes its example only if the object cannot be built without.
    """
    given = {"kind": spec} if isinstance(spec, str) else dict(spec)
    entry = registry.find(str(given.get("kind", "")))
    unset = [info for info in describe_parameters(entry.implementation) if info.name not in given]
    if lacking := [info.name for info in unset if info.required and info.example is None]:
        settings = " ".join(f"--set {name}=VALUE" for name in lacking)
        raise InputError(
            f"'{entry.kind}' has no default for {', '.join(lacking)}. Add {settings}, or declare "
            "a value for checking with parameter(..., example=VALUE)."
        )
    required = {info.name: info.example for info in unset if info.required}
    try:
        return registry.build(entry.category, given | required), required
    except InputError:
        examples = {info.name: info.example for info in unset if info.example is not None}
        with suppress(InputError):
            return registry.build(entry.category, given | examples), examples
        raise
