"""Keeps costly results on disk, as JSON and plain arrays, so that reading one runs no code."""

from __future__ import annotations

import dataclasses
import json
import zipfile
import zlib
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
import pandas as pd
import shapely
from geopandas import GeoDataFrame
from pyproj import CRS

from ...language import current_language
from ..scenario import Scenario
from ..text.digest import code_digest, digest
from ..text.whole_file import whole_file

T = TypeVar("T")
MOST_ENTRIES = 40
"""Enough for the towns and layouts of a sweep. The oldest are deleted first."""
DAMAGE = (OSError, ValueError, KeyError, TypeError, EOFError, zipfile.BadZipFile, zlib.error)
"""What loading a missing, truncated or foreign `.npz` file can raise."""


def derived(work_out: Callable[[Scenario], Any]) -> Any:
    """Declare a field of a stage's needs that is worked out from the scenario, not copied."""
    return dataclasses.field(metadata={"work_out": work_out})


def needs_of(kind: type[T], scenario: Scenario) -> T:
    """Return the dataclass `kind`, filled by name from `scenario` and its settings.

    A cached stage is given this record in place of the scenario, and is keyed by it, so it cannot
    use a setting that its key leaves out.
    """
    given = {**vars(scenario.settings), **vars(scenario)}
    values = {
        field.name: field.metadata["work_out"](scenario) if field.metadata else given[field.name]
        for field in dataclasses.fields(kind)  # type: ignore[arg-type]
    }
    return kind(**values)


def stage_key(needs: object, *inputs: str) -> str:
    """Return the key of a stage's result, from its `needs` and the digests of what it reads."""
    return digest(needs, inputs, current_language(), code_digest())


def cached(
    folder: str | Path,
    key: str,
    kinds: Sequence[type[Any]],
    make: Callable[[], T],
    *,
    refresh: bool = False,
) -> T:
    """Return what is stored under `key`, or else, or to `refresh` it, make and store it.

    `kinds` are the dataclasses it may hold. A damaged or unwritable cache only costs time.
    """
    path = Path(folder) / f"mixevac-{key}.npz"
    if not refresh:
        with (
            suppress(*DAMAGE),
            path.open("rb") as file,
            np.load(file, allow_pickle=False) as arrays,
        ):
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
    with whole_file(path) as file:
        np.savez(file, outline=np.frombuffer(outline, np.uint8), **arrays)
    entries = sorted(path.parent.glob("mixevac-*.npz"), key=lambda entry: entry.stat().st_mtime)
    for old in entries[:-MOST_ENTRIES]:
        old.unlink()


def _encode(value: Any, arrays: dict[str, Any]) -> Any:
    """Return `value` as JSON data tagged with its kinds, putting its numeric arrays in `arrays`."""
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
