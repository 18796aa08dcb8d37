"""Between a layer's or the map's coordinates and the longitude and latitude of a scenario."""

from __future__ import annotations

from qgis.core import (
    Qgis,
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransform,
    QgsCoordinateTransformContext,
    QgsCsException,
    QgsGeometry,
)

from ..core.errors import InputError
from ..language import tr


def lon_lat() -> QgsCoordinateReferenceSystem:
    """Return WGS 84."""
    return QgsCoordinateReferenceSystem("EPSG:4326")


def to_lon_lat(crs: QgsCoordinateReferenceSystem) -> QgsCoordinateTransform:
    """Return the transform from `crs`."""
    return QgsCoordinateTransform(crs, lon_lat(), QgsCoordinateTransformContext())


def in_lon_lat(geometry: QgsGeometry, crs: QgsCoordinateReferenceSystem) -> QgsGeometry:
    """Return a copy of a geometry in longitude and latitude."""
    problem = InputError(
        tr("That place cannot be found on the earth. Give the project and its layers a CRS.")
    )
    if not crs.isValid():
        raise problem
    moved = QgsGeometry(geometry)
    try:
        result = moved.transform(to_lon_lat(crs))
    except QgsCsException as error:
        raise problem from error
    if result != Qgis.GeometryOperationResult.Success:
        raise problem
    return moved
