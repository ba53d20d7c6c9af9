"""The manual's examples run, its links lead somewhere, and its generated pages are current.

In each page, in order: a block that starts with a comment holding only a file name is saved as
that file, any other Python block is run, and so is each `mse` line of a `sh` block. A line
that ends in `# refused` must exit with 2. Commands that take long are in `console` blocks.
"""

import re
import runpy
import shlex
import sys
import types
from pathlib import Path

import pytest

from command_line import mse
from readers_files import FOR_PAGE

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
INDEX = ROOT / "docs" / "index.md"


def text_of(page):
    return page.read_text(encoding="utf-8")


def blocks(page):
    return re.findall(r"^```(\w*)\n(.*?)^```", text_of(page), re.MULTILINE | re.DOTALL)


def has_examples(page):
    return any(
        language == "python" or (language == "sh" and re.search("^mse ", code, re.MULTILINE))
        for language, code in blocks(page)
    )


@pytest.mark.parametrize("page", list(filter(has_examples, PAGES)), ids=lambda page: page.name)
def test_the_examples_run(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(tmp_path)
    if page.name in FOR_PAGE:
        FOR_PAGE[page.name]()
    namespace = types.ModuleType("manual")
    monkeypatch.setitem(sys.modules, "manual", namespace)
    for language, code in blocks(page):
        if named := re.match(r"# ([\w./-]+\.\w+)\n", code):
            file = Path(named[1])
            file.parent.mkdir(exist_ok=True)
            file.write_text(code, encoding="utf-8")
            monkeypatch.delitem(sys.modules, file.stem, raising=False)
        elif language == "python":
            exec(compile(code, page.name, "exec"), vars(namespace))
        elif language == "sh":
            for line in code.replace("\\\n", " ").splitlines():
                if line.startswith("mse "):
                    outcome = mse(*shlex.split(line, comments=True)[1:])
                    expected = 2 if line.endswith("# refused") else 0
                    assert outcome.code == expected, f"{line}\n{outcome.err}"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_each_page_is_in_the_index_and_its_links_lead_somewhere(page):
    if page not in (PAGES[0], INDEX):
        assert f"({page.relative_to(INDEX.parent).as_posix()})" in text_of(INDEX)
    for file, heading in re.findall(r"\]\((?!https?:)([^)#\s]*)(?:#([^)]+))?\)", text_of(page)):
        target = page.parent / file if file else page
        assert target.exists(), file
        if heading:
            titles = re.findall(r"^#+ (.+)", text_of(target), re.MULTILINE)
            assert heading in [re.sub(r"[^\w -]", "", t.lower()).replace(" ", "-") for t in titles]


def test_the_generated_pages_are_current():
    for name, text in runpy.run_path(str(ROOT / "docs" / "generate.py"))["pages"]().items():
        assert text_of(ROOT / "docs" / name) == text, "run python docs/generate.py"
