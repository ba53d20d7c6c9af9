"""Starting a plug-in package from templates."""

import os
import re
import shutil
import uuid
from importlib import metadata
from importlib.util import find_spec
from pathlib import Path
from string import Template

from mse_core.discovery.registry import Registry
from mse_core.errors import InputError

_MAX_LENGTH = 30
_WINDOWS_DEVICES = re.compile(r"con|prn|aux|nul|com\d|lpt\d")
_FILES = {
    "pyproject.toml": "pyproject.toml",
    "README.md": "README.md",
    "scenario.toml": "scenario.toml",
    "package.py": "src/{package}/__init__.py",
    "plugin.py": "src/{package}/plugin.py",
    "rule.py": "src/{package}/rule.py",
    "test_conformance.py": "tests/test_conformance.py",
}


def new_plugin(name: str, parent: str | Path = ".") -> Path:
    """Write the package `parent/name`, whole or not at all, and return its folder."""
    _check_spelling(name)
    # The prefix keeps a rule called "random" or "numpy" from displacing its namesake.
    names = {"kind": name, "project": f"mse-{name}", "package": f"mse_{name.replace('-', '_')}"}
    folder = Path(parent) / name
    if os.path.lexists(folder):
        raise InputError(f"{folder}: it exists already. Move it, or choose another name.")
    _check_free(**names)
    partial = folder.with_name(f".{name}-{uuid.uuid4().hex[:8]}.partial")
    try:
        for source, target in _FILES.items():
            template = Path(__file__).parent / "templates" / f"{source}.template"
            text = Template(template.read_text(encoding="utf-8")).substitute(names)
            file = partial / target.format(**names)
            file.parent.mkdir(parents=True, exist_ok=True)
            file.write_text(text, encoding="utf-8")
        partial.rename(folder)
    except OSError as error:
        raise InputError(f"{folder}: cannot be written: {error.strerror or error}.") from error
    finally:
        shutil.rmtree(partial, ignore_errors=True)
    return folder


def _check_spelling(name: str) -> None:
    if _WINDOWS_DEVICES.fullmatch(name):
        raise InputError(f"Windows allows no folder called '{name}'. Try '{name}-rule'.")
    if len(name) > _MAX_LENGTH or not re.fullmatch(r"[a-z][a-z0-9]*(-[a-z0-9]+)*", name):
        words = "-".join(re.findall(r"[a-z0-9]+", name.lower())).lstrip("0123456789-")
        raise InputError(
            f"the name {name!r:.60} must start with a letter and have only lower-case letters, "
            f"digits and single hyphens, {_MAX_LENGTH} at most. "
            f"Try '{words[:_MAX_LENGTH].rstrip('-') or 'my-rule'}'."
        )


def _check_free(kind: str, project: str, package: str) -> None:
    owners = [f"the plug-in '{e.plugin}'" for e in Registry().entries if e.kind == kind]
    owners += [f"the plug-in '{kind}'" for _ in metadata.entry_points(group="mse", name=kind)]
    owners += [f"the package {project}" for _ in metadata.distributions(name=project)]
    if find_spec(package) is not None:
        owners.append(f"the module {package}")
    if owners:
        raise InputError(
            f"the name '{kind}' is taken by {owners[0]}. Choose another, such as '{kind}-2'."
        )
