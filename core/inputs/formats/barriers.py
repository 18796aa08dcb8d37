"""Puts OpenStreetMap's gates and bollards, which are points, onto the lines that they stand in."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping
from typing import Any

import numpy as np
import shapely
from shapely.ops import substring

BARRIER_TAGS = ("barrier", "locked", "access", "foot", "vehicle", "motor_vehicle", "motorcar")
BARRIER_FIELD = "barrier_at"
"""Holds a barrier's tags, as `barrier=gate,locked=yes`, on the short stretch where it stands."""
REACH_M = 1.0
"""The stretch runs this far to each side of the barrier."""
ON_LINE_M = 0.02
"""GDAL rounds the points of a way, but not a node, to about a centimetre."""
_METRES_PER_DEGREE = 111_320


def with_barriers(ways: Any, nodes: Any) -> Any:
    """Return `ways`, cut so that each barrier among `nodes` has a stretch of its own.

    Both are GeoDataFrames in one CRS, with a column for each tag. Pieces keep their way's index.
    """
    if "barrier" not in nodes or ways.empty:
        return ways
    nodes = nodes[nodes["barrier"].fillna("") != ""]
    unit_m = _METRES_PER_DEGREE if ways.crs is None or ways.crs.is_geographic else 1
    lines, points = ways.geometry.to_numpy(), nodes.geometry.to_numpy()
    node, way = shapely.STRtree(lines).query(points, "dwithin", distance=ON_LINE_M / unit_m)
    if not len(node):
        return ways
    tags = [_as_text(row) for row in nodes.to_dict("records")]
    standing = defaultdict(list)
    for at, row in zip(node, way):
        standing[row].append((points[at], tags[at]))
    pieces = [
        (row, *piece)
        for row, line in enumerate(lines)
        for piece in (
            _cut(line, standing[row], REACH_M / unit_m) if row in standing else [(line, "")]
        )
    ]
    rows, shapes, barriers = zip(*pieces)
    cut = ways.iloc[list(rows)].assign(**{BARRIER_FIELD: barriers})
    return cut.set_geometry(np.array(shapes, dtype=object), crs=ways.crs)


def barrier_tags(text: str) -> list[dict[str, str]]:
    """Return the tags of each barrier in a value of `BARRIER_FIELD`."""
    return [
        dict(tag.partition("=")[::2] for tag in barrier.split(","))
        for barrier in text.split("|")
        if barrier
    ]


def _as_text(tags: Mapping[str, Any]) -> str:
    given = {name: tags.get(name) for name in BARRIER_TAGS}
    return ",".join(
        f"{name}={value.replace(',', ';').replace('|', ';')}"
        for name, value in given.items()
        if isinstance(value, str) and value
    )


def _cut(line: Any, barriers: list[tuple[Any, str]], reach: float) -> list[tuple[Any, str]]:
    if not isinstance(line, shapely.LineString):  # The edge of a square, which has room to pass.
        return [(line, "")]
    places = [(line.project(point), tags) for point, tags in barriers]
    if line.is_closed:
        places += [(line.length, tags) for along, tags in places if along == 0]
    ends = (along + side for along, _ in places for side in (-reach, reach))
    cuts = sorted({0, line.length, *(end for end in ends if 0 < end < line.length)})
    return [
        (
            substring(line, start, end),
            "|".join(tags for along, tags in places if abs((start + end) / 2 - along) < reach),
        )
        for start, end in zip(cuts, cuts[1:])
    ]
