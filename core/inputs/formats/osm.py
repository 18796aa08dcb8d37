"""What is special about OpenStreetMap's own files."""

from __future__ import annotations

import re
from pathlib import Path
from typing import Any

import pandas as pd
import pyogrio

from ....language import tr
from ..limits import MAX_FEATURES, check_size
from ..notes import Notes
from .barriers import BARRIER_TAGS, with_barriers

CREDIT = "Roads © OpenStreetMap contributors, ODbL (openstreetmap.org/copyright)"
ROAD_TAGS = (
    *("highway", "name", "width", "lanes", "maxspeed", "oneway", "junction"),
    *("bridge", "tunnel", "layer", "man_made", "access", "foot", "motor_vehicle", "motorcar"),
    *("vehicle", "motorroad"),
)
_TAG = re.compile(r'"((?:[^"\\]|\\.)*)"=>"((?:[^"\\]|\\.)*)"')


def is_osm(path: Path) -> bool:
    """Return whether `path` is named as an OpenStreetMap file."""
    return path.suffix.lower() in (".osm", ".pbf")


def read_ways(path: Path, notes: Notes) -> Any:
    """Return the highways of a file, cut at barriers. A square is a path round its edge."""
    # The driver's own index needs nodes in order, which editors' files do not keep.
    options = {
        "USE_CUSTOM_INDEXING": "NO",
        "max_features": MAX_FEATURES + 1,
        "on_invalid": "ignore",
    }
    lines = pyogrio.read_dataframe(path, layer="lines", where="highway IS NOT NULL", **options)
    check_size(notes.layer, tr("features"), len(lines), MAX_FEATURES)
    is_square = """osm_way_id IS NOT NULL AND other_tags LIKE '%"highway"=>%'"""
    squares = pyogrio.read_dataframe(path, layer="multipolygons", where=is_square, **options)
    squares = squares[["name", "other_tags", "geometry"]].set_geometry(squares.boundary)
    parts = [expand_tags(lines), *([expand_tags(squares)] if len(squares) else [])]
    nodes = pyogrio.read_dataframe(path, layer="points", where="barrier IS NOT NULL", **options)
    return with_barriers(pd.concat(parts, ignore_index=True), expand_tags(nodes, BARRIER_TAGS))


def expand_tags(table: Any, wanted: tuple[str, ...] = ROAD_TAGS) -> Any:
    """Return `table` with a column for each `wanted` tag that GDAL packs into `other_tags`."""
    if "other_tags" not in table:
        return table
    tags = [
        dict(_TAG.findall(text)) if isinstance(text, str) else {} for text in table["other_tags"]
    ]
    columns = {
        name: [found.get(name, "").replace('\\"', '"') for found in tags]
        for name in wanted
        if name not in table and any(name in found for found in tags)
    }
    return table.drop(columns="other_tags").assign(**columns)
