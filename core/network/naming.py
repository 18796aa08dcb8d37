"""Names for places that the data leave unnamed: from their streets, or from a lettered grid."""

from __future__ import annotations

import string
from collections import Counter
from collections.abc import Sequence

import numpy as np
import pandas as pd
import shapely
from geopandas import GeoDataFrame

from ...language import tr
from ..inputs.town import Geometries, Town
from ..model import Floats

SQUARE_M = 250
"""The size of the grid's squares."""
BESIDE_M = 100.0
"""A street this near is the one that people would name a place by."""
NEAR_M = 400.0
"""A street this near is still better than no name."""


def grid_references(town: Town, points: Geometries) -> list[str]:
    """Return squares such as `C4`: letters run east, and numbers south.

    They count from the corner of all the people of every case, so that another hazard or another
    case leaves them alone.
    """
    everyone = np.concatenate([table.geometry.to_numpy() for table in town.populations])
    west, _, _, north = np.nan_to_num(shapely.total_bounds(everyone)) // SQUARE_M
    square = coordinates(points) // SQUARE_M
    columns, rows = np.maximum([square[:, 0] - west, north - square[:, 1]], 0).astype(int).tolist()
    return [f"{letters(column)}{row + 1}" for column, row in zip(columns, rows)]


def letters(number: int) -> str:
    """Return A for 0, Z for 25 and AA for 26, as a spreadsheet names its columns."""
    ahead, last = divmod(number, len(string.ascii_uppercase))
    return (letters(ahead - 1) if ahead else "") + string.ascii_uppercase[last]


def in_counting_order(names: pd.Series) -> pd.Series:
    """Make "Block A2" sort before "Block A10"."""
    return names.str.replace(r"\d+", lambda digits: digits[0].zfill(20), regex=True)


def coordinates(points: Geometries) -> Floats:
    """Return [point, 2], with zeros for a point that is missing."""
    xy: Floats = np.column_stack([shapely.get_x(points), shapely.get_y(points)])
    return np.nan_to_num(xy)


def nearest_names(table: GeoDataFrame, name: str, points: Geometries, reach_m: float) -> list[str]:
    """Return the `name` of the nearest named row within reach of each point, or an empty text."""
    named = table[table[name] != ""]
    point, row = shapely.STRtree(named.geometry.to_numpy()).query_nearest(points, reach_m)
    found = [""] * len(points)
    # Of rows that are equally near, the first name stays, whatever the order of the file.
    for at, text in sorted(zip(point.tolist(), named[name].to_numpy()[row]), reverse=True):
        found[at] = text
    return found


def exit_names(town: Town, points: Geometries, roads: Sequence[str]) -> list[str]:
    """Name each exit by the road that it is on, a street beside it, its district or its square."""
    areas = pd.concat([each[(each.area > 0) & ~each["is_unnamed"]] for each in town.populations])
    choices = (
        nearest_names(town.roads, "name", points, BESIDE_M),
        nearest_names(areas, "district", points, BESIDE_M),
        nearest_names(town.roads, "name", points, NEAR_M),
    )
    names = []
    for road, square, *nearby in zip(roads, grid_references(town, points), *choices):
        if road:
            names.append(tr("Exit on {street}", street=road))
        elif any(nearby):
            names.append(tr("Exit near {place}", place=next(filter(None, nearby))))
        else:
            names.append(tr("Exit in block {square}", square=square))
    return told_apart(names, points, " ({})")


def told_apart(names: Sequence[str], points: Geometries, ending: str) -> list[str]:
    """Number the names that repeat, from west to east. `ending` has `{}` for the number."""
    repeats, so_far, result = Counter(names), Counter[str](), list(names)
    for at in np.lexsort(coordinates(points).round(2).T[::-1]).tolist():
        if repeats[names[at]] > 1:
            so_far[names[at]] += 1
            result[at] += ending.format(so_far[names[at]])
    return result
