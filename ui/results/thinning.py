"""Expressions that thin out labels and shrink markers as the map zooms out.

They are worked out once from the layer and stored in its style, so they also work in print layouts
and in an exported file, where the plugin is absent.
"""

from __future__ import annotations

import math
import statistics
from collections.abc import Sequence

from qgis.core import QgsFeature, QgsPointXY, QgsRectangle, QgsSpatialIndex, QgsVectorLayer

SCALES = tuple(round(1000 * 2 ** (step / 2)) for step in range(17))
"""The scales at which more labels appear: from 1:1,000 to 1:256,000, each 1.4 times the last."""
SMALLEST_MAP_MM = 100
"""About the height of the map on a laptop. Nothing more is thinned once the town fits that."""
MOST_RANKED = 3000
"""Only so many features are ranked, which keeps the style small. The others show close up."""


def with_room(
    features: Sequence[QgsFeature], apart_mm: float, *, always_closer_than: int = SCALES[0]
) -> str:
    """Return an expression that holds for features that are `apart_mm` apart on the map.

    `features` come in the order of their importance, so the first is there at every scale. One that
    has appeared stays as the map zooms in.
    """
    ranked = features[:MOST_RANKED]
    points, shown = _middles(ranked), QgsSpatialIndex()
    room_m = dict.fromkeys(range(len(ranked)), math.inf)  # At most, of those not yet shown.
    tests = [f"@map_scale <= {always_closer_than}"]
    scales = _scales(points, always_closer_than)
    for scale in scales:
        ids, needed_m = [], scale * apart_mm / 1000
        for at in [at for at, room in room_m.items() if room >= needed_m]:
            for nearest in shown.nearestNeighbor(points[at], 1):
                room_m[at] = points[at].distance(points[nearest])
            if room_m[at] >= needed_m:
                shown.addFeature(at, QgsRectangle(points[at], points[at]))
                ids.append(str(ranked[at].id()))
                del room_m[at]
        if ids:
            close_enough = "" if scale == scales[0] else f"@map_scale <= {scale} and "
            tests.append(f"({close_enough}$id in ({','.join(ids)}))")
    return f"({' or '.join(tests)})"


def ranked_by(layer: QgsVectorLayer, field: str, where: str = "true") -> list[QgsFeature]:
    """Return the features that meet `where`, those with the most in `field` first."""
    return sorted(layer.getFeatures(where), key=lambda feature: -(feature[field] or 0))


def shrinking(features: Sequence[QgsFeature], full_mm: float, least_mm: float) -> str:
    """Return the expression for a marker's size: less than full where most would overlap."""
    sample = features[:MOST_RANKED]
    index, points = QgsSpatialIndex(), _middles(sample)
    for number, point in enumerate(points):
        index.addFeature(number, QgsRectangle(point, point))
    gaps_m = [
        max(point.distance(points[near]) for near in index.nearestNeighbor(point, 2))
        for point in points
    ]
    if len(gaps_m) < 2:
        return str(full_mm)
    return f"clamp({least_mm}, {statistics.median(gaps_m) * 500:.0f} / @map_scale, {full_mm})"


def _scales(points: Sequence[QgsPointXY], closest: int) -> list[int]:
    """Return the scales from the one that shows all `points` at once, down to above `closest`."""
    span_m = max(
        (max(axis) - min(axis) for axis in zip(*((p.x(), p.y()) for p in points))), default=0
    )
    scales = [scale for scale in SCALES if scale > closest]
    return ([scale for scale in scales if scale <= span_m * 1000 / SMALLEST_MAP_MM] or scales[:1])[
        ::-1
    ]


def _middles(features: Sequence[QgsFeature]) -> list[QgsPointXY]:
    return [feature.geometry().boundingBox().center() for feature in features]
