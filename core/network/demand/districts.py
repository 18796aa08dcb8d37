"""Groups homes into districts, each of which can be given one instruction."""

from __future__ import annotations

import numpy as np
import pandas as pd
import shapely
from geopandas import GeoDataFrame

from ....language import tr
from ...inputs.town import Geometries, Town
from ...model import Ints

FEW_POINTS = 50
"""With fewer points than this and no district field, each point is a district of its own."""
SQUARE_M = 250
"""With more, the districts are the squares of a grid of this size."""
OUTLINE_M = 15
"""The margin drawn around a district's points, so that even one point has an area."""


def find_districts(town: Town, homes: pd.DataFrame) -> tuple[GeoDataFrame, Ints]:
    """Return the districts in which someone must leave, and the district of each home."""
    row, points = homes["row"].to_numpy(), homes["point"].to_numpy()
    names = town.population["district"].to_numpy(object)[row]
    unnamed = names == ""
    names[unnamed] = _by_position(points[unnamed])
    district, distinct = pd.factorize(names)

    shapes = town.population.geometry.to_numpy()
    outlines = []
    for members in pd.Series(district).groupby(district).indices.values():
        areas = shapes[np.unique(row[members])]
        dots = members[~(shapely.area(shapes[row[members]]) > 0)]
        around = shapely.multipoints(shapely.get_coordinates(points[dots])).convex_hull
        parts = [*areas[shapely.area(areas) > 0], around.buffer(OUTLINE_M, quad_segs=2)]
        outlines.append(shapely.union_all(parts))
    columns = {"name": distinct, "people": np.bincount(district, homes["people"])}
    return GeoDataFrame(columns, geometry=outlines, crs=town.crs), district.astype(np.int64)


def _by_position(points: Geometries) -> list[str]:
    """Name each of a few points by itself, and many by the square of a grid that they are in."""
    xy = np.nan_to_num(np.column_stack([shapely.get_x(points), shapely.get_y(points)]))
    number = pd.factorize(xy.round(2) @ [1, 1j])[0]
    if number.max(initial=0) >= FEW_POINTS:
        number = pd.factorize(xy // SQUARE_M @ [1, 1j])[0]
    names = [tr("Area {n}", n=n + 1) for n in range(number.max(initial=0) + 1)]
    return [names[n] for n in number]
