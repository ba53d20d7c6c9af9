"""Reading a scenario from TOML."""

import re
import tomllib
from pathlib import Path
from typing import Any

from mse_core.bundled_files import find_file
from mse_core.errors import InputError, located
from mse_core.scenario.building import build_scenario
from mse_core.scenario.objects import Scenario
from mse_core.text import read_text

MAX_CHARACTERS = 5_000_000
_SPECIAL_SPACE = re.compile("[\u00a0\u2000-\u200b\u202f\u3000\ufeff]")
_OUTSIDE_QUOTES = re.compile(
    rf"""(?P<quoted>"(?:\\.|[^"\\\n])*"|'[^'\n]*')|{_SPECIAL_SPACE.pattern}"""
)


def load_scenario(source: str | Path) -> Scenario:
    """Read a scenario file, or a bundled scenario by name. Any `plugins` files in it are run."""
    settings, folder = read_settings(source)
    with located(source):
        return build_scenario(settings, folder)


def read_settings(source: str | Path) -> tuple[dict[str, Any], Path]:
    """Return a scenario's tables as they were written, and the folder of the files it names."""
    path = find_file(source, ".toml")
    text = read_text(path)
    with located(source):
        return _parse(text), path.resolve().parent


def _parse(text: str) -> dict[str, Any]:
    if len(text) > MAX_CHARACTERS:
        raise InputError(f"a scenario can have at most {MAX_CHARACTERS:,} characters.")
    try:
        return tomllib.loads(text)
    except RecursionError:
        raise InputError("its lists or tables are nested too deeply.") from None
    except ValueError as error:
        place = re.search(r"at line (\d+)", str(error))
        line = text.split("\n")[int(place[1]) - 1] if place else ""
        if _SPECIAL_SPACE.search(line):
            # Pasted from a page or a word processor. Those inside quotes are the user's text.
            plain = _OUTSIDE_QUOTES.sub(lambda found: found["quoted"] or " ", text)
            if plain != text:
                return _parse(plain)
        raise InputError(f"this is not valid TOML: {error}. {_cure(line)}".strip()) from None


def _cure(line: str) -> str:
    cures = {
        "[“”‘’]": 'Use straight quotes ("), not curly ones.',
        "[−–]\\s*\\d": "Write a minus sign as a plain hyphen (-).",
        r"\\": "Write / in place of \\ in a file name.",
        r"=\s*-?\d+[, ]\d": "Write numbers as 0.5 or 10000, with no comma or space.",
        r"=\s*-?\.\d": "Put a zero before the decimal point.",
        r"=\s*(TRUE|FALSE|True|False)\b": "Write true and false in lower case.",
        r"=\s*(?!true|false)[A-Za-z]": "Put text in quotes.",
    }
    cure = next((cure for pattern, cure in cures.items() if re.search(pattern, line)), "")
    return f"The line is: {line.strip()[:100]!r}. {cure}" if line.strip() else ""
