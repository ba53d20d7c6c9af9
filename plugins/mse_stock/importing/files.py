"""Reading a file that may be compressed, within a limit on its size."""

import bz2
import gzip
import lzma
import os
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any

from mse_core import InputError

MAX_MEGABYTES = 150


@contextmanager
def about(path: Path) -> Iterator[None]:
    """Put a file's name before the message of an error that does not have it."""
    try:
        yield
    except InputError as error:
        if str(error).startswith(str(path)):
            raise
        raise InputError(f"{path}: {error}") from None


def files_in(folder: Path) -> list[Path]:
    """Return the files in a folder and in the folders directly inside it."""
    found = []
    for place, folders, names in os.walk(folder):
        found += [Path(place, name) for name in names if not name.startswith((".", "~"))]
        folders[:] = [name for name in folders if Path(place) == folder and name[0] != "."]
    return sorted(found)


def read_content(path: Path, most: int | None = None) -> bytearray:
    """Return a file's bytes, or its first `most`, unpacked if it is compressed."""
    content, limit = bytearray(), MAX_MEGABYTES * 10**6
    try:
        with path.open("rb") as file, _unpacked(file) as stream:
            while chunk := stream.read(most or 2**22):
                content += chunk
                if most or len(content) > limit:
                    break
    except (EOFError, lzma.LZMAError, zlib.error, zipfile.BadZipFile, RuntimeError, ValueError):
        raise InputError(f"{path}: is damaged or cut short, and cannot be unpacked.") from None
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror or error}.") from None
    if len(content) > limit:
        raise InputError(
            f"{path}: holds more than the limit of {MAX_MEGABYTES} MB. For Stock Synthesis, "
            "write the report again with the tables of composition data switched off."
        )
    return content


def _unpacked(file: IO[bytes]) -> Any:
    start = file.read(6)
    file.seek(0)
    if start.startswith(b"PK\x03\x04"):
        archive = zipfile.ZipFile(file)
        return archive.open(max(archive.infolist(), key=lambda member: member.file_size))
    for mark, module in {b"\x1f\x8b": gzip, b"\xfd7zXZ": lzma, b"BZh": bz2}.items():
        if start.startswith(mark):
            return module.open(file)
    return file
