"""Expressions that thin out labels and shrink markers as the map zooms out.

They are worked out once from the layer and stored in its style, so they also work in print layouts
and in an exported file, where the plugin is absent.
"""

from __future__ import annotations

import statistics
from collections import defaultdict
from collections.abc import Sequence

from qgis.core import QgsFeature, QgsPointXY, QgsRectangle, QgsSpatialIndex, QgsVectorLayer

SCALES = tuple(round(1000 * 2 ** (step / 2)) for step in range(17))
"""The scales at which more labels appear: from 1:1,000 to 1:256,000, each 1.4 times the last."""
MOST_RANKED = 3000
"""Only so many features are ranked, which keeps the style small. The others show close up."""


def with_room(
    features: Sequence[QgsFeature], apart_mm: float, *, always_closer_than: int = SCALES[0]
) -> str:
    """Return an expression that holds where no earlier feature is within `apart_mm` on the map.

    `features` come in the order of their importance, so the first is there at every scale.
    """
    ranked = features[:MOST_RANKED]
    by_scale = defaultdict(list)
    for feature, room_m in zip(ranked, _rooms_m(ranked)):
        fits = [scale for scale in SCALES if scale * apart_mm / 1000 <= room_m]
        if fits and fits[-1] > always_closer_than:
            by_scale[fits[-1]].append(str(feature.id()))
    tests = [f"@map_scale <= {always_closer_than}"]
    for scale, ids in sorted(by_scale.items()):
        close_enough = "" if scale == SCALES[-1] else f"@map_scale <= {scale} and "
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


def _rooms_m(features: Sequence[QgsFeature]) -> list[float]:
    """Return each feature's distance to the nearest one before it."""
    index, points, rooms_m = QgsSpatialIndex(), _middles(features), []
    for number, point in enumerate(points):
        nearest = index.nearestNeighbor(point, 1)
        rooms_m.append(point.distance(points[nearest[0]]) if nearest else float("inf"))
        index.addFeature(number, QgsRectangle(point, point))
    return rooms_m


def _middles(features: Sequence[QgsFeature]) -> list[QgsPointXY]:
    return [feature.geometry().boundingBox().center() for feature in features]
