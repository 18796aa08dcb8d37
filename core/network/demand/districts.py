"""Groups homes into districts, each of which can be given one instruction."""

from __future__ import annotations

import numpy as np
import pandas as pd
import shapely
from geopandas import GeoDataFrame

from ....language import tr
from ...inputs.town import Geometries, Town
from ...model import Ints
from ..naming import BESIDE_M, SQUARE_M, coordinates, grid_references, nearest_names, told_apart

FEW_POINTS = 50
"""With fewer points than this and no district field, each point is a district of its own."""
STREETS_IN_A_NAME = 2
OUTLINE_M = 15
"""The margin drawn around a district's points, so that even one point has an area."""


def find_districts(town: Town, homes: pd.DataFrame) -> tuple[GeoDataFrame, Ints]:
    """Return the districts in which someone must leave, and the district of each home."""
    row, points = homes["row"].to_numpy(), homes["point"].to_numpy()
    names = town.population["district"].to_numpy(object)[row]
    numbered, by_position = names.copy(), names == ""
    names[by_position], numbered[by_position] = _by_position(town, points[by_position])
    district, distinct = pd.factorize(numbered)
    first = np.unique(district, return_index=True)[1]
    unnamed = by_position | town.population["is_unnamed"].to_numpy(bool)[row]
    streets = _main_streets(town, homes[unnamed], district[unnamed])
    titles = names[first]
    for at, home in enumerate(first):
        if at in streets:
            titles[at] = f"{streets[at]} ({names[home]})"
        elif by_position[home]:
            titles[at] = tr("Block {square}", square=names[home])

    shapes = town.population.geometry.to_numpy()
    outlines = []
    for members in pd.Series(district).groupby(district).indices.values():
        areas = shapes[np.unique(row[members])]
        dots = members[~(shapely.area(shapes[row[members]]) > 0)]
        around = shapely.multipoints(shapely.get_coordinates(points[dots])).convex_hull
        parts = [*areas[shapely.area(areas) > 0], around.buffer(OUTLINE_M, quad_segs=2)]
        outlines.append(shapely.union_all(parts))
    people = np.bincount(district, homes["people"])
    columns = {"name": titles, "numbered_name": distinct, "people": people}
    return GeoDataFrame(columns, geometry=outlines, crs=town.crs), district.astype(np.int64)


def _by_position(town: Town, points: Geometries) -> tuple[list[str], list[str]]:
    """Group a few points one by one, and many by the square of a grid that they are in.

    Return each point's reference, such as `C4`, and its `numbered_name`.
    """
    xy = coordinates(points)
    number = pd.factorize(xy.round(2) @ [1, 1j])[0]
    if number.max(initial=0) >= FEW_POINTS:
        number = pd.factorize(xy // SQUARE_M @ [1, 1j])[0]
    first = points[np.unique(number, return_index=True)[1]]
    references = told_apart(grid_references(town, first), first, "-{}")
    numbered = [tr("Area {n}", n=n + 1) for n in range(len(first))]
    return [references[n] for n in number], [numbered[n] for n in number]


def _main_streets(town: Town, homes: pd.DataFrame, district: Ints) -> dict[int, str]:
    """Return the streets beside which most of each district's `homes` are, where any is named."""
    streets = nearest_names(town.roads, "name", homes["point"].to_numpy(), BESIDE_M)
    table = pd.DataFrame({"district": district, "street": streets, "people": homes["people"]})
    people = table[table["street"] != ""].groupby(["district", "street"])["people"].sum()
    main: dict[int, list[str]] = {}
    for row, street in people.round(6).sort_values(ascending=False, kind="stable").index:
        main.setdefault(row, []).append(street)
    return {row: " / ".join(names[:STREETS_IN_A_NAME]) for row, names in main.items()}
