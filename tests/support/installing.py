"""Real entry points, without pip."""

import sys


def install(monkeypatch, folder, name, module):
    """Put `folder` on the path, with a distribution whose plug-in `name` is `module`."""
    record = folder / f"mse_{name.replace('-', '_')}-1.0.dist-info"
    record.mkdir(parents=True)
    metadata = f"Metadata-Version: 2.1\nName: mse-{name}\nVersion: 1.0\n"
    (record / "METADATA").write_text(metadata, encoding="utf-8")
    (record / "entry_points.txt").write_text(f"[mse]\n{name} = {module}\n", encoding="utf-8")
    monkeypatch.syspath_prepend(folder)


def forget(module):
    """Unload the module's package."""
    for loaded in [m for m in sys.modules if m.partition(".")[0] == module.partition(".")[0]]:
        del sys.modules[loaded]
