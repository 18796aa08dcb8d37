"""Keeps costly results on disk, as JSON and plain arrays, so that reading one runs no code."""

from __future__ import annotations

import dataclasses
import functools
import hashlib
import json
import os
import tempfile
import zipfile
import zlib
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
import pandas as pd
import rasterio
import shapely
from geopandas import GeoDataFrame
from pyproj import CRS

from ...language import current_language
from ..scenario import Input
from .formats.files import companions, layer_name, unreadable

T = TypeVar("T")
MOST_ENTRIES = 40
_DAMAGE = (OSError, ValueError, KeyError, TypeError, EOFError, zipfile.BadZipFile, zlib.error)


def digest(*parts: object) -> str:
    """Return a key that changes with `parts`, with the language of notes, and with this code."""
    return hashlib.sha256(repr((parts, current_language(), _code_digest())).encode()).hexdigest()


def file_digest(spec: Input) -> str:
    """Return a hash of the content of an input's file, its companions, or its folder."""
    path = spec.path
    try:
        if path.is_dir():
            return _hash([file for file in sorted(path.iterdir()) if file.is_file()])
        # A GeoPackage that is open in QGIS has its latest edits in the "-wal" file.
        together = {path, Path(f"{path}-wal"), *companions(path).values()}
        if path.suffix.lower() == ".vrt":
            with rasterio.open(path) as mosaic:
                together.update(map(Path, mosaic.files))
        return _hash(sorted(file for file in together if file.is_file() and file.stat().st_size))
    except OSError as error:
        raise unreadable(layer_name(spec), error) from error


def cached(folder: str | Path, key: str, kinds: Sequence[type[Any]], make: Callable[[], T]) -> T:
    """Return what is stored under `key`, or else make and store it.

    `kinds` are the dataclasses it may hold. A damaged or unwritable cache only costs time.
    """
    path = Path(folder) / f"mixevac-{key[:40]}.npz"
    with suppress(*_DAMAGE), path.open("rb") as file, np.load(file, allow_pickle=False) as arrays:
        outline = json.loads(arrays["outline"].tobytes())
        found: T = _decode(outline, arrays, {kind.__name__: kind for kind in kinds})
        return found
    value = make()
    with suppress(OSError):
        _store(path, value)
    return value


def _store(path: Path, value: object) -> None:
    arrays: dict[str, Any] = {}
    outline = json.dumps(_encode(value, arrays)).encode()
    path.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=path.parent) as scratch:
        np.savez(Path(scratch, path.name), outline=np.frombuffer(outline, np.uint8), **arrays)
        os.replace(Path(scratch, path.name), path)
    entries = sorted(path.parent.glob("mixevac-*.npz"), key=lambda entry: entry.stat().st_mtime)
    for old in entries[:-MOST_ENTRIES]:
        old.unlink()


@functools.cache
def _code_digest() -> str:
    core = Path(__file__).parent.parent
    return _hash(sorted(core.rglob("*.py")))


def _hash(paths: list[Path]) -> str:
    total = hashlib.sha256()
    for path in paths:
        total.update(repr((path.name, path.stat().st_size)).encode())
        with path.open("rb") as file:
            while block := file.read(1 << 20):
                total.update(block)
    return total.hexdigest()


def _encode(value: Any, arrays: dict[str, Any]) -> Any:
    if dataclasses.is_dataclass(value):
        fields = {
            f.name: _encode(getattr(value, f.name), arrays) for f in dataclasses.fields(value)
        }
        return ["record", type(value).__name__, fields]
    if isinstance(value, pd.DataFrame):
        columns = {name: _encode(value[name].to_numpy(), arrays) for name in value.columns}
        return ["table", columns, _encode(getattr(value, "crs", None), arrays)]
    if isinstance(value, np.ndarray) and value.dtype != object:
        arrays[f"a{len(arrays)}"] = value
        return ["array", f"a{len(arrays) - 1}"]
    if isinstance(value, np.ndarray):
        if shapely.is_valid_input(value).all():
            return ["shapes", shapely.to_wkb(value, hex=True).tolist()]
        return ["texts", value.tolist()]
    if isinstance(value, tuple):
        return ["tuple", [_encode(item, arrays) for item in value]]
    if isinstance(value, shapely.Geometry):
        return ["shape", value.wkb_hex]
    if isinstance(value, CRS):
        return ["crs", value.to_wkt()]
    return value.item() if isinstance(value, np.generic) else value


def _decode(value: Any, arrays: Any, kinds: dict[str, type[Any]]) -> Any:
    if not isinstance(value, list):
        return value
    tag, content = value[:2]
    if tag == "record":
        return kinds[content](**{name: _decode(v, arrays, kinds) for name, v in value[2].items()})
    if tag == "table":
        table = pd.DataFrame({name: _decode(v, arrays, kinds) for name, v in content.items()})
        crs = _decode(value[2], arrays, kinds)
        return table if crs is None else GeoDataFrame(table, geometry="geometry", crs=crs)
    if tag == "tuple":
        return tuple(_decode(item, arrays, kinds) for item in content)
    readers: dict[str, Callable[[Any], Any]] = {
        "array": lambda name: arrays[name],
        "shapes": lambda texts: shapely.from_wkb(np.array(texts, dtype=object)),
        "texts": lambda texts: np.array(texts, dtype=object),
        "shape": shapely.from_wkb,
        "crs": CRS,
    }
    return readers[tag](content)
