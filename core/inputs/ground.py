"""Reads soft ground, and the rivers and sea that nobody walks across."""

from __future__ import annotations

import numpy as np
import shapely
from geopandas import GeoDataFrame
from pyproj import CRS

from ...language import tr
from ..scenario import Input, SoftGroundInput
from .formats.shapes import valid_polygons
from .formats.vector import open_layer
from .notes import Notes, examples

LEAST_FACTOR = 0.01
"""Ground that is slower still cannot be passed, which a what-if says better."""


def read_soft_ground(spec: SoftGroundInput, crs: CRS, notes: Notes) -> GeoDataFrame:
    """Return polygons with the `factor` by which speeds are multiplied."""
    layer = valid_polygons(open_layer(spec, "soft_ground", crs, notes))
    other = ~(shapely.area(layer.geometry) > 0)
    if other.all():
        raise layer.error(tr("It has no polygons. Choose a layer of polygons."))
    message = tr("Features that are not polygons left out: {count}.", count=other.sum())
    layer.note("not_a_polygon", message, other)
    layer = layer.take(~other)
    if isinstance(spec.factor, (int, float)):
        factor = np.full(len(layer), float(spec.factor))
    elif field := layer.field(spec.factor, "soft_ground.factor"):
        factor = layer.amounts(field)
    else:
        raise layer.error(
            tr(
                "Give the speed factor (“factor”) as one number, or choose its field from: "
                "{fields}.",
                fields=examples(layer.fields, 40) or "-",
            )
        )
    wrong = ~((factor >= LEAST_FACTOR) & (factor <= 1))
    if wrong.any():
        raise layer.error(
            tr(
                "Feature {feature} needs a speed factor from 0.01 to 1. To close roads, use a "
                "what-if.",
                feature=layer.table.index[np.argmax(wrong)],
            )
        )
    return GeoDataFrame({"factor": factor}, geometry=layer.geometry, crs=crs)


def read_water(spec: Input, crs: CRS, notes: Notes) -> GeoDataFrame:
    """Return rivers and the sea, as polygons or lines."""
    layer = valid_polygons(open_layer(spec, "water", crs, notes))
    shapes = layer.geometry[shapely.length(layer.geometry) > 0]
    if not len(shapes):
        raise layer.error(tr("It has no polygons or lines. Choose a layer of rivers or the sea."))
    return GeoDataFrame(geometry=shapes, crs=crs)
