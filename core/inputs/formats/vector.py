"""Opens any vector file as a `Layer` in the working CRS."""

from __future__ import annotations

import io
import json
import re
import warnings
import zipfile
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pyogrio
import shapely
from pyogrio.errors import DataLayerError, DataSourceError
from pyproj import CRS

from ....language import tr
from ...errors import InputError
from ...scenario import Filter, Input
from ...scenario.field_names import fold
from ..limits import MAX_FEATURES, check_size
from ..notes import Notes, examples
from . import files, kml
from .crs import check_coordinates, reproject, resolve_crs, working_crs, wrong_crs
from .graphml import read_graphml
from .layer import Layer, each
from .osm import is_osm, read_ways
from .placement import best_reading, mention_far_rows
from .table import has_coordinates, layer_from_rows, read_csv, sheet_rows
from .totals import without_totals

_SPREADSHEETS = (".xlsx", ".xlsm", ".ods")
# The kinds of geometry that each role takes, and what its layer is usually called.
_ROLES = {
    "roads": ("Line|Curve", ("roads", "edges", "lines")),
    "population": ("Point|Polygon|Surface", ("population", "census")),
    "sites": ("Point|Polygon|Surface", ("sites", "shelters")),
    "candidates": ("Point|Polygon|Surface", ("candidates",)),
    "buildings": ("Point|Polygon|Surface", ("buildings",)),
    "hazard": ("Polygon|Surface", ("hazard", "inundation")),
    "wave": ("Polygon|Surface", ("wave", "arrival")),
    "soft_ground": ("Polygon|Surface", ("soft_ground",)),
    "water": ("Polygon|Surface|Line|Curve", ("water", "rivers")),
    "todays_routes": ("Polygon|Surface|Line|Curve", ("todays_routes", "catchments")),
}


def open_layer(spec: Input, role: str, crs: CRS | None, notes: Notes) -> Layer:
    """Return an input's features, flat and in `crs`, or in a metric CRS of their own if `None`."""
    notes = notes.about(files.layer_name(spec))
    files.require(spec)
    try:
        with files.unpacked(spec) as (path, name), warnings.catch_warnings():
            warnings.simplefilter("ignore")  # GDAL's remarks; what matters is checked below
            layer = _read(path, replace(spec, layer=name), role, notes)
    except (DataSourceError, DataLayerError, OSError, UnicodeError, zipfile.BadZipFile) as error:
        raise files.unreadable(notes.layer, error) from error
    if not layer.located().any():
        raise layer.error(tr("It has no features with a location. Choose another layer."))
    own = resolve_crs(notes.layer, layer.crs, spec.crs)
    layer = _project(layer if crs is None else best_reading(layer, spec, own, crs), own, crs)
    if spec.filter is not None:
        layer = _filtered(layer, spec.filter)
    layer = without_totals(layer, spec, role)
    if role not in ("hazard", "wave"):  # A model's mesh covers a whole coast.
        mention_far_rows(layer)
    return layer


def _read(path: Path, spec: Input, role: str, notes: Notes) -> Layer:
    suffix = path.suffix.lower()
    if suffix in (".csv", ".tsv", ".txt"):
        return read_csv(path, spec, notes)
    if suffix == ".shp":
        return _read_shapefile(path, spec, notes)
    if suffix in (".geojson", ".json"):
        return _read_geojson(path, spec, notes)
    if suffix == ".graphml" and role == "roads":
        return _layer(read_graphml(path, notes), notes)
    if is_osm(path) and role == "roads":
        return _layer(read_ways(path, notes), notes)
    if suffix == ".xls":
        raise InputError(
            tr(
                "{layer}: Old Excel files cannot be read. Save it as .xlsx or CSV.",
                layer=notes.layer,
            )
        )
    if suffix in kml.SUFFIXES:
        kml.keep_field_names()
    name = _choose_layer(path, spec, role, notes)
    if suffix in _SPREADSHEETS:
        return layer_from_rows(sheet_rows(path, name), spec, notes)
    layer = _layer(_read_frame(path, notes, layer=name), notes)
    return kml.with_described_fields(layer) if suffix in kml.SUFFIXES else layer


def _read_geojson(path: Path, spec: Input, notes: Notes) -> Layer:
    text = files.read_text(path, spec.encoding, notes)
    check_size(notes.layer, tr("features"), text.count('"Feature"'), MAX_FEATURES)
    frame = pyogrio.read_dataframe(io.BytesIO(text.encode()), on_invalid="ignore")
    # GDAL skips a malformed feature without a word.
    if text.count('"geometry"') != len(frame):
        with suppress(ValueError, KeyError, TypeError):
            _require_all(len(frame), len(json.loads(text)["features"]), notes)
    return _layer(frame, notes)


def _require_all(read: int, present: int, notes: Notes) -> None:
    if read < present:
        raise InputError(
            tr(
                "{layer}: Only {read} of its {count} features can be read. "
                "Export it again from its source.",
                layer=notes.layer,
                read=read,
                count=present,
            )
        )


def _read_frame(path: Path, notes: Notes, **options: Any) -> Any:
    count = pyogrio.read_info(path, **options)["features"]
    check_size(notes.layer, tr("features"), count, MAX_FEATURES)
    return pyogrio.read_dataframe(path, fid_as_index=True, on_invalid="ignore", **options)


def _layer(frame: Any, notes: Notes) -> Layer:
    if not hasattr(frame, "crs"):
        return Layer(frame, np.full(len(frame), None), None, notes)
    table = pd.DataFrame(frame.drop(columns=frame.geometry.name))
    return Layer(table, frame.geometry.to_numpy(), frame.crs, notes)


def _choose_layer(path: Path, spec: Input, role: str, notes: Notes) -> str:
    kinds = {str(name): kind for name, kind in pyogrio.list_layers(path)}
    pattern, usual = _ROLES[role]
    if chosen := spec.layer:
        found = [chosen] if chosen in kinds else [n for n in kinds if fold(n) == fold(chosen)]
    elif len(kinds) == 1:
        found = list(kinds)
    else:
        if path.suffix.lower() in _SPREADSHEETS:
            found = [name for name in kinds if has_coordinates(path, name, spec)]
        else:
            found = [n for n, kind in kinds.items() if re.search(f"{pattern}|Unknown", kind or "")]
        found = [name for name in found if fold(name) in usual] or found
        if len(found) == 1:
            notes.add("layer_guessed", tr("Its layer “{name}” was used.", name=found[0]))
    if len(found) != 1:
        raise InputError(
            tr(
                "{layer}: Set “layer” to one of the layers in this file: {layers}.",
                layer=notes.layer,
                layers=examples(kinds, 30) or "-",
            )
        )
    return found[0]


def _read_shapefile(path: Path, spec: Input, notes: Notes) -> Layer:
    parts = files.companions(path)
    for suffix in (".shx", ".dbf"):
        if suffix not in parts:
            raise InputError(
                tr(
                    "{layer}: The shapefile's {suffix} file is missing. Copy all the files of "
                    "that name into one folder.",
                    layer=notes.layer,
                    suffix=suffix,
                )
            )
    # Latin-1 keeps every byte, so the text can be decoded here, where it can be examined.
    layer = _layer(_read_frame(path, notes, encoding="ISO-8859-1"), notes)
    table = layer.table
    texts = {
        value
        for values in (table.columns, *(table[f] for f in table if table[f].dtype.kind == "O"))
        for value in values
        if isinstance(value, str) and not value.isascii()
    }
    if not texts:
        return layer
    raw = "\n".join(sorted(texts)).encode("latin-1")
    encoding = files.choose_encoding(raw, spec.encoding or _declared(parts, raw), notes)
    decoded = {text: text.encode("latin-1").decode(encoding, errors="replace") for text in texts}
    table = table.assign(
        **{
            f: table[f].map(lambda v: decoded.get(v, v))
            for f in table
            if table[f].dtype.kind == "O"
        }
    )
    return replace(layer, table=table.rename(columns=decoded))


def _declared(parts: dict[str, Path], raw: bytes) -> str | None:
    """Return the encoding in the .cpg file, unless the text itself contradicts it."""
    if ".cpg" not in parts:
        return None
    name = parts[".cpg"].read_text(encoding="utf-8-sig", errors="ignore").strip()
    name = f"cp{name}" if name.isdigit() else name
    for encoding in ("utf-8", name):
        with suppress(UnicodeError, LookupError, ValueError):
            raw.decode(encoding)
            # Programs write "1252" or "8859-1" by default, whatever the text is.
            return None if re.search("1252|8859-?1$", encoding) else encoding
    return None


def _project(layer: Layer, own: CRS, crs: CRS | None) -> Layer:
    name = layer.notes.layer
    geometry = _finite(shapely.force_2d(layer.geometry))
    bounds = shapely.total_bounds(geometry)
    check_coordinates(name, own, bounds)
    crs = crs or working_crs(name, own, geometry)
    layer = replace(layer, geometry=_finite(reproject(geometry, own, crs)), crs=crs)
    if not layer.located().any():
        raise wrong_crs(name, own, bounds[0], bounds[3])
    return layer


def _finite(geometry: Any) -> Any:
    points, owner = shapely.get_coordinates(geometry, return_index=True)
    geometry = geometry.copy()
    geometry[owner[~(np.abs(points) < 1e10).all(axis=1)]] = None
    return geometry


def _filtered(layer: Layer, wanted: Filter) -> Layer:
    field = layer.field(wanted.field)
    keep = each(lambda word: fold(wanted.contains) in word, layer.words(field), bool)
    if not keep.any():
        raise layer.error(
            tr(
                "No feature has “{text}” in “{field}”, whose values are {values}. "
                "Change the filter.",
                text=wanted.contains,
                field=field,
                values=examples(layer.texts(field), 10),
            )
        )
    message = tr("Features left out by the filter: {count}.", count=(~keep).sum())
    layer.notes.add("filtered", message, (~keep).sum())
    return layer.take(keep)
