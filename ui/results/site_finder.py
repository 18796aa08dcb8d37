"""Finds the site or exit that the user clicked, in the check or result that is on the map."""

from __future__ import annotations

from dataclasses import dataclass

from qgis.core import QgsCoordinateTransform, QgsGeometry, QgsProject, QgsVectorLayer

from ...core.errors import InputError
from ...language import tr
from ..coordinates import in_lon_lat, lon_lat
from .groups import CHECK, RUN, find_groups, layers_of

REACH_ON_SCREEN_M = 0.006
"""A click picks a site that is within 6 mm of it on the screen."""


@dataclass(frozen=True)
class Site:
    """A site as a scenario refers to it."""

    reference: str
    place: QgsGeometry
    """In longitude and latitude."""


def sites_on_map(project: QgsProject) -> QgsVectorLayer:
    """Return the sites of the check or run that is shown."""
    for group in find_groups(project, RUN, CHECK):
        if group.isVisible() and "site_numbers" in layers_of(group):
            return layers_of(group)["site_numbers"]
    raise InputError(tr("Click “Check” first, to put the sites and exits on the map."))


def clicked_site(
    project: QgsProject, scale: float, click: QgsGeometry, *, exits_only: bool = False
) -> Site:
    """Return the site under a click, which is in longitude and latitude."""
    layer = sites_on_map(project)
    transform = QgsCoordinateTransform(lon_lat(), layer.crs(), project)
    point = QgsGeometry.fromPointXY(transform.transform(click.asPoint()))
    sites = list(layer.getFeatures())
    wanted = [site for site in sites if site["kind"] == "exit" or not exits_only]
    nearest = min(wanted, key=lambda site: site.geometry().distance(point), default=None)
    if nearest is None or nearest.geometry().distance(point) > REACH_ON_SCREEN_M * scale:
        raise InputError(tr("There is none where you clicked. Try again, closer to its symbol."))
    # A name outlasts a change of filter or order in the layer; an exit's id is its place.
    names = [site["name"] for site in sites]
    by_name = nearest["kind"] != "exit" and nearest["name"] and names.count(nearest["name"]) == 1
    return Site(
        nearest["name" if by_name else "site_id"], in_lon_lat(nearest.geometry(), layer.crs())
    )
