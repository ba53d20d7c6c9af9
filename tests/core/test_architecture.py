"""Who may import what."""

import ast
import graphlib
import importlib
import subprocess
import sys
from pathlib import Path

import pytest

from mse_core.discovery.registry import Registry
from mse_core.parameters import describe_parameters

ROOT = Path(__file__).parents[2]
PLUGINS = sorted(path.name for path in (ROOT / "plugins").glob("mse_*"))
PUBLIC_MODULES = ["mse_core"] + [
    f"mse_core.{name}" for name in ("console", "plots", "population", "tables", "testing")
]


def imports(folder):
    """Yield each imported module of ours, with the name taken from it, if any."""
    files = [folder] if folder.is_file() else list(folder.rglob("*.py"))
    assert files
    for file in files:
        for node in ast.walk(ast.parse(file.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import):
                yield from ((a.name, None) for a in node.names if a.name.startswith("mse_"))
            elif isinstance(node, ast.ImportFrom):
                assert not node.level, file
                if node.module.startswith("mse_"):
                    yield from ((node.module, alias.name) for alias in node.names)


# Each may import only from its own row and the rows above it.
LAYERS = [
    "arrays bundled_files console conversion errors files netcdf parameters population "
    "streams text",
    "tables",
    "interfaces",
    "discovery",
    "scenario",
    "engine",
    "execution",
    "analysis",
    "results",
    "running",
    "plots",
    "report",
    "advice",
    "explore export scaffold testing",
    "cli",
    "__init__ __main__",
]


def module_imports():
    """Return the modules of ours that each one imports, at any time and for any purpose."""
    roots = {"mse_core": ROOT} | dict.fromkeys(PLUGINS, ROOT / "plugins")
    files = {
        ".".join(file.relative_to(root).with_suffix("").parts).removesuffix(".__init__"): file
        for package, root in roots.items()
        for file in (root / package).rglob("*.py")
    }
    return {
        module: {
            f"{source}.{name}" if f"{source}.{name}" in files else source
            for source, name in imports(file)
        }
        for module, file in files.items()
    }


def test_the_layers_of_the_core_import_only_downward():
    height = {name: row for row, names in enumerate(LAYERS) for name in names.split()}

    def layer(module):
        return height[f"{module}.__init__".split(".")[1]]

    upward = [
        f"{module} imports {other}"
        for module, others in module_imports().items()
        if module.startswith("mse_core")
        for other in others
        if layer(other) > layer(module)
    ]
    assert upward == []


def test_no_modules_import_each_other_in_a_circle():
    graph = module_imports()
    assert set(graphlib.TopologicalSorter(graph).static_order()) == set(graph)


def test_the_core_imports_no_plug_in():
    assert {module.split(".")[0] for module, _ in imports(ROOT / "mse_core")} == {"mse_core"}


@pytest.mark.parametrize("plugin", PLUGINS)
def test_a_plug_in_imports_only_public_names(plugin):
    own = [plugin, *{"mse_sardine": ["mse_allocation"], "mse_stock": ["mse_rules"]}.get(plugin, [])]
    for module, name in imports(ROOT / "plugins" / plugin):
        if module.split(".")[0] not in own:
            assert module in PUBLIC_MODULES
            assert name in importlib.import_module(module).__all__


def test_loading_the_command_and_every_plug_in_needs_no_heavy_library():
    code = (
        "import sys, mse_core.cli, mse_core.discovery.registry as r;"
        "assert not r.Registry().problems;"
        "print(*{'xarray', 'pandas', 'scipy', 'matplotlib', 'netCDF4', 'dask'} & {*sys.modules})"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).split() == []


@pytest.mark.parametrize("entry", Registry().entries, ids=lambda entry: entry.kind)
def test_every_bundled_parameter_is_described_and_every_default_has_an_origin(entry):
    assert entry.summary
    for info in describe_parameters(entry.implementation):
        assert info.description, info.name
        if not info.required and info.origin.basis != "assumed":
            assert info.origin.source, info.name
