"""Opens a planner's file as a layer, and finds the file behind a layer."""

from __future__ import annotations

import os
import re
import zipfile
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsMapLayer,
    QgsProviderRegistry,
    QgsRasterLayer,
    QgsVectorLayer,
    QgsWkbTypes,
)
from qgis.PyQt.QtCore import QUrl, QUrlQuery

from ...core.errors import InputError
from ...core.scenario import detect_encoding
from ...core.scenario.entries import Shape, Source
from ...core.text import csv_table
from ...core.text.mlit_xml import refuse_mlit_xml
from ...language import tr
from .encodings import SAMPLE_BYTES, better_encoding, qt_encoding
from .headings import label_fields, sheet_top, text_top

SPREADSHEETS = (".xlsx", ".ods")
PLAIN_VECTORS = (".shp", ".gpkg", ".geojson", ".json", ".kml", ".kmz", *SPREADSHEETS)
NETCDF = (".nc", ".nc4")
WORKER_ONLY = (".osm", ".pbf", ".graphml")
"""QGIS shows these without the tags that routing needs, so they go to the worker unopened."""


def shape_of(layer: QgsMapLayer) -> Shape | None:
    """Return what a layer is made of, or None if it can be no input."""
    if isinstance(layer, QgsRasterLayer):
        return "raster"
    if not isinstance(layer, QgsVectorLayer):
        return None
    kinds = QgsWkbTypes.GeometryType
    shapes: dict[Any, Shape] = {
        kinds.PointGeometry: "point",
        kinds.LineGeometry: "line",
        kinds.PolygonGeometry: "polygon",
        kinds.NullGeometry: "table",
    }
    return shapes.get(layer.geometryType())


def open_layers(path: Path, source: Source) -> list[QgsMapLayer]:
    """Return the layers of a file that suit an input. It raises rather than return none."""
    refuse_mlit_xml(path, path.name)
    layers: list[QgsMapLayer]
    if path.suffix.lower() in csv_table.SUFFIXES and path.is_file():
        layers = [_open_table(path)]
    elif (packed := _open_packed_text(path)) is not None:
        layers = [packed]
    else:
        parts = QgsProviderRegistry.instance().querySublayers(str(path))
        layers = [
            (QgsVectorLayer if part.providerKey() == "ogr" else QgsRasterLayer)(
                part.uri(), part.name() if len(parts) > 1 else path.stem, part.providerKey()
            )
            for part in parts
            if part.providerKey() in ("ogr", "gdal")
        ]
    layers = [layer for layer in layers if layer.isValid() and shape_of(layer) in source.shapes]
    if not layers:
        raise InputError(
            tr(
                "“{path}” cannot be opened, or has no layer fit for “{input}”. {help}",
                path=path,
                input=source.label,
                help=source.help,
            )
        )
    for layer in layers:
        if encoding := better_encoding(layer):
            layer.setProviderEncoding(encoding)
        if path.suffix.lower() in SPREADSHEETS:
            label_fields(layer, sheet_top(layer))
    return layers


def source_parts(layer: QgsMapLayer) -> dict[str, Any]:
    """Return the `path`, `layerName` and so on of a layer's source."""
    parts = QgsProviderRegistry.instance().decodeUri(layer.providerType(), layer.source())
    # QGIS 3.22 leaves the name of a NetCDF variable in the path.
    if variable := re.fullmatch(r'NETCDF:"(.+)":([^:]+)', parts.get("path") or ""):
        parts["path"], parts["layerName"] = variable.groups()
    return {name: value for name, value in parts.items() if value or value == 0}


def plain_file(layer: QgsMapLayer) -> dict[str, str] | None:
    """Return the scenario keys for a layer that is exactly a file; None if QGIS adds to it."""
    parts = source_parts(layer)
    path = Path(parts.pop("path", ""))
    if not os.path.isfile(path):  # Unlike `is_file`, it never raises on what is no path at all.
        return None
    keys = {"path": str(path)}
    if isinstance(layer, QgsRasterLayer):
        own_nodata = layer.dataProvider().userNoDataValues(1)
        if path.suffix.lower() in NETCDF and "layerName" in parts:
            # A copy of one variable would lose its times and units.
            keys["layer"] = parts.pop("layerName")
        return keys if layer.providerType() == "gdal" and not parts and not own_nodata else None
    if layer.isModified() or layer.subsetString():
        return None
    if layer.fields().names() != layer.dataProvider().fields().names():
        return None
    if path.suffix.lower() in csv_table.SUFFIXES:
        return None if layer.isSpatial() else keys
    if "layerName" in parts:
        keys["layer"] = parts.pop("layerName")
    elif path.suffix.lower() in (".gpkg", ".kml", ".kmz"):
        names = [part.name() for part in QgsProviderRegistry.instance().querySublayers(str(path))]
        if len(names) != 1:
            return None
    is_plain = layer.providerType() == "ogr" and path.suffix.lower() in PLAIN_VECTORS and not parts
    return keys if is_plain else None


def _open_table(path: Path) -> QgsVectorLayer:
    """Open a CSV file for its field names only. The worker finds the coordinates."""
    with path.open("rb") as file:
        data = file.read(SAMPLE_BYTES)
    encoding = detect_encoding(data)[0]
    text = data.decode(encoding, errors="replace").lstrip("\ufeff").replace("\0", "")
    delimiter, title_lines = csv_table.sniff(text)
    query = QUrlQuery()
    for name, value in {
        "type": "csv",
        "geomType": "none",
        "delimiter": delimiter.replace("\t", "\\t"),
        "skipLines": str(title_lines),
        "encoding": qt_encoding(encoding),
        "detectTypes": "no",
        "trimFields": "yes",
    }.items():
        query.addQueryItem(name, value)
    url = QUrl.fromLocalFile(str(path))
    url.setQuery(query)
    layer = QgsVectorLayer(bytes(url.toEncoded()).decode(), path.stem, "delimitedtext")
    label_fields(layer, text_top(text, delimiter))
    return layer


def _open_packed_text(path: Path) -> QgsVectorLayer | None:
    """Open a zip that holds one .txt table, as e-Stat's do. GDAL must be told that it is CSV."""
    if path.suffix.lower() != ".zip" or not zipfile.is_zipfile(path):
        return None
    with zipfile.ZipFile(path) as archive:
        names = archive.namelist()
    if len(names) != 1 or not names[0].lower().endswith(".txt"):
        return None
    return QgsVectorLayer(f"CSV:/vsizip/{path.as_posix()}/{names[0]}", path.stem, "ogr")
