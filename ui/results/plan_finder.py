"""Finds the junction or district that the user clicked, in the plan to announce on the map."""

from __future__ import annotations

from collections import Counter

from qgis.core import (
    QgsCoordinateTransform,
    QgsFeatureRequest,
    QgsGeometry,
    QgsLayerTreeGroup,
    QgsPointXY,
    QgsProject,
    QgsVectorLayer,
)

from ...core.errors import InputError
from ...language import tr
from ..coordinates import in_lon_lat, lon_lat
from .groups import RUN, find_groups, layers_of, package_of
from .run import open_table
from .site_finder import REACH_ON_SCREEN_M


def announced_on_map(project: QgsProject) -> QgsLayerTreeGroup:
    """Return the run that is shown, if it has arrows."""
    for group in find_groups(project, RUN):
        if group.isVisible() and {"arrows", "catchments"} & set(layers_of(group)):
            return group
    raise InputError(tr("First make a plan to announce, or choose one among the results."))


def clicked_junction(project: QgsProject, scale: float, click: QgsGeometry) -> QgsGeometry:
    """Return the end of a road under a click. Both are in longitude and latitude."""
    roads, point = _table_and_point(project, "roads", click)
    reach_m, ends = REACH_ON_SCREEN_M * scale, Counter[tuple[float, float]]()
    box = point.boundingBox().buffered(reach_m)
    for road in roads.getFeatures(QgsFeatureRequest().setFilterRect(box)):
        corners = list(road.geometry().vertices())
        ends.update((round(end.x(), 2), round(end.y(), 2)) for end in corners[:1] + corners[-1:])
    apart_m = {end: point.asPoint().distance(*end) for end in ends}
    near = [end for end in ends if apart_m[end] <= reach_m]
    if not near:
        raise InputError(tr("There is no junction where you clicked. Try again, closer to one."))
    # Roads are also cut where homes join them, but a real junction close by is likelier meant.
    junctions = [end for end in near if ends[end] > 2 and apart_m[end] <= reach_m / 2]
    end = min(junctions or near, key=apart_m.__getitem__)
    return in_lon_lat(QgsGeometry.fromPointXY(QgsPointXY(*end)), roads.crs())


def clicked_district(
    project: QgsProject, scale: float, click: QgsGeometry
) -> tuple[str, QgsGeometry]:
    """Return the name of the district under a click, and its place that is nearest to the click."""
    districts, point = _table_and_point(project, "districts", click)
    nearest = min(
        districts.getFeatures(),
        key=lambda each: (each.geometry().distance(point), each.geometry().area()),
        default=None,
    )
    if nearest is None or nearest.geometry().distance(point) > REACH_ON_SCREEN_M * scale:
        raise InputError(tr("Nobody must leave where you clicked. Click inside a district."))
    return nearest["district"], in_lon_lat(nearest.geometry().nearestPoint(point), districts.crs())


def _table_and_point(
    project: QgsProject, table: str, click: QgsGeometry
) -> tuple[QgsVectorLayer, QgsGeometry]:
    layer = open_table(package_of(announced_on_map(project)), table)
    transform = QgsCoordinateTransform(lon_lat(), layer.crs(), project)
    return layer, QgsGeometry.fromPointXY(transform.transform(click.asPoint()))
