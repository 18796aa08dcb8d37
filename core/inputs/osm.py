"""What is special about OpenStreetMap's own files."""

from __future__ import annotations

import re
from pathlib import Path
from typing import Any

CREDIT = "Roads © OpenStreetMap contributors, ODbL (openstreetmap.org/copyright)"
ROAD_TAGS = (
    *("highway", "name", "width", "lanes", "maxspeed", "oneway", "junction"),
    *("bridge", "tunnel", "layer", "man_made", "access", "foot", "motor_vehicle", "motorcar"),
)
_TAG = re.compile(r'"((?:[^"\\]|\\.)*)"=>"((?:[^"\\]|\\.)*)"')


def is_osm(path: Path) -> bool:
    """Return whether `path` is named as an OpenStreetMap file."""
    return path.suffix.lower() in (".osm", ".pbf")


def expand_tags(table: Any) -> Any:
    """Return `table` with a column for each road tag that GDAL packs into `other_tags`."""
    if "other_tags" not in table:
        return table
    tags = [
        dict(_TAG.findall(text)) if isinstance(text, str) else {} for text in table["other_tags"]
    ]
    columns = {
        name: [found.get(name, "").replace('\\"', '"') for found in tags]
        for name in ROAD_TAGS
        if name not in table and any(name in found for found in tags)
    }
    return table.drop(columns="other_tags").assign(**columns)
