"""Short keys that change whenever a value, an input's files or this program does.

Every cache and the batch's receipts are keyed with these. Standard library only.
"""

from __future__ import annotations

import dataclasses
import functools
import hashlib
import html
import itertools
import re
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

_BLOCK_BYTES = 1 << 20
_VRT_SOURCE = re.compile(r"<(?:SourceFilename|SourceDataset|SrcDataSource)\b[^>]*>([^<]+)", re.I)


def digest(*values: Any) -> str:
    """Return a hash of plain values, and of the arrays, tuples and dataclasses among them."""
    total = hashlib.sha256()
    for value in values:
        if dataclasses.is_dataclass(value):
            value = tuple(getattr(value, field.name) for field in dataclasses.fields(value))
        if isinstance(value, tuple):
            total.update(f"({digest(*value)})".encode())
        elif hasattr(value, "dtype"):  # The `repr` of a long array leaves out its middle.
            total.update(f"{value.dtype}{value.shape}".encode() + value.tobytes())
        else:
            total.update(f"{value!a};".encode())
    return total.hexdigest()[:40]


@functools.cache
def code_digest() -> str:
    """Return a hash of the code that makes a result, and of the translations of its messages."""
    root = Path(__file__).parents[2]
    patterns = ("*.py", "core/**/*.py", "resources/translations/*.po")
    return _content_digest(file for pattern in patterns for file in root.glob(pattern))


def input_digest(path: Path) -> str:
    """Return a hash of the content of every file that reading the input at `path` may open."""
    return _content_digest(input_files(path))


def input_files(path: Path) -> set[Path]:
    """Return the files that make up an input.

    They are the file itself or all in a folder, whatever a VRT among them refers to, however
    deeply, and the files named after any of these, such as a shapefile's `.dbf` or the `-wal` file
    in which an open GeoPackage holds its latest edits.
    """
    found: set[Path] = set()
    waiting = [path]
    while waiting:
        each = waiting.pop()
        each = each.parent.resolve() / each.name  # A link's own name counts, as in `600.tif`.
        if each in found:
            continue
        found.add(each)
        if each.is_symlink():
            waiting.append(each.resolve())
        elif each.is_dir():
            waiting += each.iterdir()
        elif each.suffix.lower() == ".vrt" and each.is_file():
            waiting += _vrt_sources(each)
        elif each.suffix.lower() == ".adf":  # An ArcInfo grid is its whole folder.
            waiting.append(each.parent)
    stems = {(file.parent, file.stem.lower()) for file in found if file.is_file()}
    for folder in {folder for folder, _ in stems}:
        for other in folder.iterdir():
            prefixes = itertools.accumulate(other.name.lower().split("."), "{}.{}".format)
            if any((folder, prefix) in stems for prefix in prefixes):
                found.add(other)
    # SQLite rewrites its `-shm` file, and leaves an empty `-wal`, even when it only reads.
    return {f for f in found if f.is_file() and f.stat().st_size and not f.name.endswith("-shm")}


def _vrt_sources(vrt: Path) -> Iterator[Path]:
    """Yield the files that a VRT names, also as `NETCDF:"a.nc":depth` or `/vsizip/a.zip/b.tif`."""
    for source in _VRT_SOURCE.findall(vrt.read_text("utf-8", "surrogateescape")):
        name = re.sub(r"^/vsi\w+/", "", html.unescape(source).strip())
        for part in {name, *name.split('"'), *name.split(":")} - {""}:
            for place in (vrt.parent / part, Path(part)):
                yield from (file for file in (place, *place.parents) if file.is_file())


def _content_digest(files: Iterable[Path]) -> str:
    total = hashlib.sha256()
    for path in sorted(files):
        total.update(ascii((path.name, path.stat().st_size)).encode())
        with path.open("rb") as file:
            while block := file.read(_BLOCK_BYTES):
                total.update(block)
    return total.hexdigest()
