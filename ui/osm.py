"""QGIS's side of downloading roads from OpenStreetMap."""

from __future__ import annotations

import math
from pathlib import Path

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsGeometry,
    QgsMapLayer,
    QgsRectangle,
    QgsSettings,
)

from ..core.scenario.catalogue import all_sources
from ..language import tr
from .coordinates import in_lon_lat
from .form.files import open_layers

SERVER_KEY = "mixed_evacuation/overpass_url"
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


def osm_layer(path: Path) -> QgsMapLayer:
    """Return downloaded roads as a layer that carries their credit."""
    layer = open_layers(path, all_sources()["roads"])[0]
    credit(layer)
    return layer


def credit(layer: QgsMapLayer) -> None:
    """Put OpenStreetMap's credit in a layer's name and metadata."""
    layer.setName(tr("Roads © OpenStreetMap contributors (ODbL)"))
    metadata = layer.metadata()
    metadata.setRights(["© OpenStreetMap contributors"])
    metadata.setLicenses(["Open Data Commons Open Database License (ODbL)"])
    layer.setMetadata(metadata)
