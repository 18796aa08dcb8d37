"""QGIS's side of downloading roads from OpenStreetMap."""

from __future__ import annotations

import math
from collections.abc import Sequence
from datetime import datetime
from pathlib import Path

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsGeometry,
    QgsMapLayer,
    QgsRectangle,
    QgsSettings,
    QgsVectorLayer,
)

from ..core.errors import InputError
from ..core.scenario.catalogue import all_sources
from ..language import tr
from .coordinates import in_lon_lat
from .form.files import open_layers

SERVER_KEY = "mixed_evacuation/overpass_url"
BOX_PROPERTY = "mixed_evacuation/download_box"
AROUND_M = 1000
"""Roads must reach well beyond the water for exits to be found."""
METRES_PER_DEGREE = 111_000


def overpass_server() -> str:
    """Return the server set in QGIS's advanced settings, or nothing for the usual one."""
    return str(QgsSettings().value(SERVER_KEY, "", type=str))


def download_box(
    extent: QgsRectangle, crs: QgsCoordinateReferenceSystem, margin_m: float = 0
) -> tuple[float, ...]:
    """Return west, south, east and north in degrees."""
    box = in_lon_lat(QgsGeometry.fromRect(extent).densifyByCount(8), crs).boundingBox()
    up = margin_m / METRES_PER_DEGREE
    across = up / max(math.cos(math.radians(box.center().y())), 0.1)
    return (
        box.xMinimum() - across,
        box.yMinimum() - up,
        box.xMaximum() + across,
        box.yMaximum() + up,
    )


def osm_layer(path: Path, box: Sequence[float]) -> QgsMapLayer:
    """Return the roads that were downloaded for `box`, as a layer."""
    layer = open_layers(path, all_sources()["roads"])[0]
    describe_download(layer, box, download_time(layer))
    return layer


def download_time(layer: QgsVectorLayer) -> datetime:
    """Return when the roads that the worker has just written came from the server."""
    return datetime.fromisoformat(next(layer.getFeatures())["downloaded"])


def downloaded_box(layer: QgsMapLayer | None) -> tuple[float, ...]:
    """Return the area that a layer was downloaded for, so that it can be downloaded again."""
    edges = str(layer.customProperty(BOX_PROPERTY, "")).split() if layer is not None else []
    if len(edges) != 4:
        raise InputError(
            tr("The chosen roads were not downloaded here. Use “Download from OpenStreetMap”.")
        )
    return tuple(map(float, edges))


def describe_download(layer: QgsMapLayer, box: Sequence[float], downloaded: datetime) -> None:
    """Give a layer OpenStreetMap's credit, and the date and the area of its download."""
    credit = tr("Roads © OpenStreetMap contributors (ODbL)")
    layer.setName(f"{downloaded:%Y-%m-%d} {credit}")  # First, since panels cut a long name short.
    layer.setCustomProperty(BOX_PROPERTY, " ".join(map(str, box)))
    metadata = layer.metadata()
    metadata.setRights(["© OpenStreetMap contributors"])
    metadata.setLicenses(["Open Data Commons Open Database License (ODbL)"])
    layer.setMetadata(metadata)
