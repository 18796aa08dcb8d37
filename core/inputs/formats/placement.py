"""Holds a layer's coordinates against the roads, where they can be read in more than one way."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
import shapely
from pyproj import CRS

from ....language import tr
from ...caveat import EVERYONE, Remedy
from ...scenario import Input
from ...scenario.field_names import fold
from ..notes import Surroundings, examples
from ..town import Geometries
from .crs import reproject
from .layer import Layer
from .numbers import unpack_degrees

BESIDE_ROAD_M = 100
"""Homes and sites are seldom farther than this from a road, unless they are misplaced."""
FAR_M = 10_000
"""A row this far beyond the town, in a list that is otherwise of the town, is likely mistyped."""
MOST_ROWS_TRIED = 500


def best_reading(layer: Layer, spec: Input, own: CRS, crs: CRS) -> Layer:
    """Return a table with its points in `own`, read in the way that puts them in the town."""
    town = layer.notes.surroundings
    if town is None or len(layer.coordinate_fields) != 2:
        return layer

    def fit(geometry: Geometries) -> tuple[bool, float]:
        return _fit(reproject(geometry, own, crs), town)

    inside, beside = fit(layer.geometry)
    if own.is_geographic:
        if beside:
            return layer
        other = shapely.transform(layer.geometry, unpack_degrees)
        if np.isfinite(shapely.get_coordinates(other)).all() and fit(other) > (inside, beside):
            message = tr(
                "Its coordinates fit the roads only if 135.1919 means 135°19′19″. "
                "Convert them to decimal degrees, or write them with those marks."
            )
            if not inside:
                raise layer.error(message)
            layer.notes.add("notation_in_doubt", message)
    swapped = shapely.transform(layer.geometry, lambda xy: xy[:, ::-1])
    other_inside, other_beside = fit(swapped)
    if not other_inside or shapely.equals_exact(swapped, layer.geometry, 1)[layer.located()].all():
        return layer
    x, y = layer.coordinate_fields
    is_chosen = bool(spec.x and spec.y)
    if not inside and is_chosen:
        raise layer.error(
            tr("“{x}” and “{y}” are swapped: “x” must name the easting. Exchange them.", x=x, y=y)
        )
    # Japanese surveyors call the northing X, and GIS programs the easting.
    by_surveyor = "座標" in fold(x) and own.axis_info[0].direction == "north"
    swap = not inside or (by_surveyor and not is_chosen and other_beside > beside)
    if swap:
        message = tr("“{x}” was read as the northing and “{y}” as the easting.", x=x, y=y)
        layer.notes.add("swapped_coordinates", message)
    in_doubt = other_beside > beside or (by_surveyor and other_beside == beside)
    if inside and in_doubt and not is_chosen:
        layer.notes.caveat(
            "axes_in_doubt",
            tr(
                "Its places are in the town whether “{x}” or “{y}” is the easting. “{easting}” "
                "was taken.",
                x=x,
                y=y,
                easting=y if swap else x,
            ),
            EVERYONE,
            remedy=Remedy(
                tr("Look at the map, then name the easting as “x” and the other as “y”.")
            ),
        )
    return replace(layer, geometry=swapped) if swap else layer


def mention_far_rows(layer: Layer) -> None:
    """Warn of the few rows of a table that lie far from both the town and the other rows."""
    town = layer.notes.surroundings
    if town is None or not layer.coordinate_fields or not layer.located().any():
        return
    distance_m = np.nan_to_num(shapely.distance(layer.geometry, shapely.box(*town.bounds)))
    far = distance_m > max(FAR_M, 5 * np.quantile(distance_m[layer.located()], 0.5, method="lower"))
    message = tr(
        "Rows far from the town and from the others ({rows}), whose coordinates may be "
        "mistyped: {count}.",
        rows=examples(layer.table.index[far]),
        count=far.sum(),
    )
    layer.notes.add("far_row", message, far.sum())


def _fit(points: Geometries, town: Surroundings) -> tuple[bool, float]:
    """Return whether any of the points is in the town, and about how many are beside a road."""
    xy = shapely.get_coordinates(points)
    inside = xy[((xy >= town.bounds[:2]) & (xy <= town.bounds[2:])).all(axis=1)]
    if not len(inside):
        return False, 0
    step = -(-len(inside) // MOST_ROWS_TRIED)
    tried = shapely.points(inside[::step])
    near = shapely.STRtree(town.roads).query(tried, "dwithin", distance=BESIDE_ROAD_M)[0]
    return True, len(np.unique(near)) * step
