"""Reading a text file however it was saved."""

import codecs
import re
from itertools import islice
from pathlib import Path

from mse_core.errors import InputError

MAX_MEGABYTES = 100

# UTF-32 comes first because its little-endian mark begins with that of UTF-16.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_WESTERN = "cp1252"
_CODE_PAGES = [f"cp{number}" for number in (*range(1250, 1258), 932, 936, 949, 950)]
_CONTROL_CHARACTER = re.compile(r"[\x00-\x08\x0e-\x1a]")


def read_text(path: str | Path, encoding: str | None = None) -> str:
    """Return a file's text, with plain newlines and no byte-order mark."""
    return decode(read_bytes(path), str(path), encoding)


def read_bytes(path: str | Path, max_megabytes: int = MAX_MEGABYTES) -> bytes:
    """Return a file's bytes, unless it is missing or too large."""
    file, limit = Path(path), max_megabytes * 10**6
    too_large = InputError(
        f"{path}: is over the limit of {max_megabytes} MB. Is it the right file?"
    )
    try:
        if file.is_dir():
            raise InputError(f"{path}: is a folder, not a file.")
        if file.stat().st_size > limit:
            raise too_large
        with file.open("rb") as stream:
            content = stream.read(limit + 1)  # A pipe has no size to check beforehand.
    except FileNotFoundError:
        raise InputError(f"{path}: no such file.") from None
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror or error}.") from None
    if len(content) > limit:
        raise too_large
    return content


def decode(content: bytes, name: str, encoding: str | None = None) -> str:
    """Return the text in `content`. Messages call it `name`."""
    marked = next((codec for mark, codec in _MARKS.items() if content.startswith(mark)), None)
    encoding = marked or encoding or _unmarked_encoding(content, name)
    try:
        text = content.decode(encoding)
    except UnicodeError:
        text = None
    except (LookupError, ValueError):
        raise InputError(f"'{encoding}' is not an encoding. Try utf-8 or cp1252.") from None
    if text is None or _CONTROL_CHARACTER.search(text := text.rstrip("\x1a")):  # DOS ends in ^Z.
        raise InputError(f"{name}: is not text in the encoding {encoding}. Save it as UTF-8 text.")
    text = text.lstrip("\ufeff").replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    if not text or text.isspace():
        raise InputError(f"{name}: is empty.")
    return text


def _unmarked_encoding(content: bytes, name: str) -> str:
    start = content[:4096]
    if start.count(0) > len(start) / 5:
        return "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    if 0 in start:
        return "utf-8"
    try:
        content.decode("utf-8")
    except UnicodeDecodeError as error:
        read = content.decode("utf-8", errors="replace")
        accents = len(read) - len(read.encode("ascii", errors="ignore"))
        if accents < 2 * read.count("\ufffd"):
            return _code_page(content)
        line = content.count(b"\n", 0, error.start) + 1
        raise InputError(
            f"{name}, line {line}: has a character in another encoding than the rest, which is "
            "UTF-8. Type it again."
        ) from None
    return "utf-8"


def _code_page(content: bytes) -> str:
    """Return the Western code page, unless the accented words make clearly less sense in it."""
    from charset_normalizer import from_bytes

    lines = (line for line in content.splitlines() if not line.isascii())
    matches = from_bytes(b"\n".join(islice(lines, 200)), cp_isolation=_CODE_PAGES)
    best = matches.best()
    if best is None or any(
        _WESTERN in match.could_be_from_charset and match.chaos <= best.chaos + 0.1
        for match in matches
    ):
        return _WESTERN
    return best.encoding
