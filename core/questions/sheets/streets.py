"""The lines on each sheet: its streets and the ways on from them, in bands of three minutes."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd
import shapely
from geopandas import GeoDataFrame
from shapely.ops import substring

from ...model import Ints
from ...network.naming import coordinates
from ...planning.columns import layer
from ...signposts import Ground
from ...signposts.signs import NO_WAY
from .ways import Ways

BAND_MIN = 3
"""As on the 逃げ地図, the escape map that many Japanese towns draw."""
SHORTEST_M = 10.0
"""A shorter part of a street is not drawn the other way, or in another band, for its own sake."""
APART_M = 15.0
"""A street that is not a junction's way on begins this far from it, so that no fork is drawn."""
AROUND_HOMES_M = 60.0
"""A district's streets on which nobody lives are drawn only this far beyond its outermost homes."""
FAR_FROM_STREET_M = 80.0
"""From a home this far off, the straight way to its street is drawn."""
OFF_ROAD = 0
"""Stands for the minutes of such a line."""


class _Stretches:
    """One mode's stretches, by arc. A street that no arrow takes is divided between its ends."""

    def __init__(self, ground: Ground, ways: Ways, mode: int, residents: pd.DataFrame) -> None:
        self._ground, self._ways, self._mode = ground, ways, mode
        streets, arcs = ground.streets, np.arange(ground.first_site)
        self._lines = np.column_stack([streets.lines, shapely.reverse(streets.lines)]).ravel()
        self._length_m = shapely.length(self._lines)
        self._origin, self._target = streets.ends.ravel(), ground.target[arcs]
        self._is_arrow = ways.arrow[self._origin] == arcs
        self._passing_s = np.nan_to_num(streets.seconds[:, mode].ravel(), posinf=0)
        self.homes = self._place_homes(residents[residents["site"] != NO_WAY])
        self._from_m = self._divide()
        self._drawn = np.flatnonzero(self._from_m < self._length_m)
        middles = (self._from_m + self._length_m)[self._drawn] / 2
        self._tree = shapely.STRtree(
            shapely.line_interpolate_point(self._lines[self._drawn], middles)
        )

    def of_district(self, homes: pd.DataFrame, outline: shapely.Geometry) -> set[int]:
        """Return the arcs on which `homes` stand, and others there that lead to the same sites."""
        ways, around = self._ways, shapely.multipoints(homes["geometry"].to_numpy()).envelope
        near = self._drawn[self._tree.query(around.buffer(AROUND_HOMES_M, quad_segs=1))]
        near = np.intersect1d(near, self._drawn[self._tree.query(outline, "intersects")])
        ahead = self._target[near]
        in_time = ways.leave_by_s[ahead, self._mode] > self._passing_s[near]
        others = near[np.isin(ways.site[ahead], homes["site"]) & in_time & ways.allowed[near]]
        return {*others.tolist(), *np.intersect1d(homes["arc"], self._drawn).tolist()}

    def onward(self, arcs: set[int], starts: Ints) -> set[int]:
        """Return the arcs that lead on to the sites, from the ends of `arcs` and from `starts`."""
        found: set[int] = set()
        for vertex in {*self._target[list(arcs)].tolist(), *starts.tolist()}:
            arrow = int(self._ways.arrow[vertex])
            while NO_WAY < arrow < self._ground.first_site and arrow not in found:
                found.add(arrow)
                arrow = int(self._ways.arrow[self._target[arrow]])
        return found

    def off_road(self, homes: pd.DataFrame) -> list[shapely.LineString]:
        """Return the straight ways from the far ones of `homes` to the road, and into the sites."""
        far, ground = homes[homes["apart_m"] > FAR_FROM_STREET_M], self._ground
        points = far["geometry"].to_numpy()
        # Of homes that are close together, one shows the way for all.
        first = np.unique(coordinates(points) // FAR_FROM_STREET_M, axis=0, return_index=True)[1]
        lines = list(shapely.shortest_line(points, self._lines[far["arc"].to_numpy()])[first])
        sites = np.unique(homes["site"])
        doors = shapely.points(ground.streets.xy[ground.streets.sites.vertex[sites, self._mode]])
        lines += list(shapely.shortest_line(doors, ground.mapped.sites.geometry.to_numpy()[sites]))
        return [line for line in lines if line.length > 1]

    def bands(self, arc: int) -> Iterator[tuple[int, shapely.LineString]]:
        """Yield the parts of a stretch, each with the minutes within which it leads to safety."""
        from_m, to_m, band_s = self._from_m[arc], self._length_m[arc], 60 * BAND_MIN
        end_s = self._ways.street_s[self._target[arc]]
        start_s = end_s + self._passing_s[arc] * (to_m - from_m) / max(to_m, 1e-9)
        if self._is_arrow[arc]:
            start_s = self._ways.street_s[self._origin[arc]]
        pace = max(start_s - end_s, 1e-9) / max(to_m - from_m, 1e-9)
        while from_m < to_m:
            band = max(math.ceil(round((end_s + (to_m - from_m) * pace) / band_s, 6)), 1)
            until_m = max(to_m - ((band - 1) * band_s - end_s) / pace, from_m + SHORTEST_M)
            until_m = to_m if until_m > to_m - SHORTEST_M else until_m
            line = self._lines[arc]
            is_whole = from_m == 0 and until_m == to_m
            yield band * BAND_MIN, line if is_whole else substring(line, from_m, until_m)
            from_m = until_m

    def _place_homes(self, residents: pd.DataFrame) -> pd.DataFrame:
        """Return each home with the `arc` that it stands on, and how far along it (`at_m`)."""
        homes = pd.DataFrame(self._ground.mapped.homes[["source", "geometry"]])
        homes = homes.merge(residents[["source", "sheet", "vertex", "site"]]).reset_index()
        arcs = pd.DataFrame({"vertex": self._target, "arc": np.arange(len(self._target))})
        pairs = homes.merge(arcs)
        points, lines = pairs["geometry"].to_numpy(), self._lines[pairs["arc"].to_numpy()]
        pairs = pairs.assign(apart_m=shapely.distance(points, lines).round(2))
        pairs = pairs.sort_values("apart_m", kind="stable").drop_duplicates("index")
        lines = self._lines[pairs["arc"].to_numpy()]
        return pairs.assign(at_m=shapely.line_locate_point(lines, pairs["geometry"].to_numpy()))

    def _divide(self) -> np.ndarray:
        """Return [arc]: where its stretch begins. It runs to the end, so the length means none."""
        ways, length_m = self._ways, self._length_m[::2]
        can_go = (ways.site[self._target] != NO_WAY) & ways.allowed[: len(self._target)]
        forward, backward = can_go.reshape(-1, 2).T
        head_s, tail_s = ways.street_s[self._target].reshape(-1, 2).T
        both_s = np.maximum(self._passing_s.reshape(-1, 2).sum(axis=1), 1e-9)
        split_m = length_m * np.clip((head_s - tail_s + self._passing_s[::2]) / both_s, 0, 1)
        split_m = np.select(
            [~backward, ~forward, split_m < SHORTEST_M, split_m > length_m - SHORTEST_M],
            [0, length_m, 0, length_m],
            split_m,
        )
        # The plan has sent each home to one end, so the divide must leave it on that side.
        first_home_m = self._length_m.copy()
        np.minimum.at(first_home_m, self.homes["arc"].to_numpy(), self.homes["at_m"].to_numpy())
        at_most_m, at_least_m = first_home_m[::2], length_m - first_home_m[1::2]
        split_m = np.minimum(np.maximum(split_m, at_least_m), at_most_m)
        from_m = np.column_stack([split_m, length_m - split_m]).ravel()
        from_m = np.where(can_go, from_m, np.maximum(from_m, first_home_m))
        from_m = np.maximum(from_m, np.minimum(APART_M, self._length_m / 3))
        has_arrow = np.repeat(self._is_arrow.reshape(-1, 2).any(axis=1), 2)
        return np.asarray(np.where(has_arrow, self._length_m * ~self._is_arrow, from_m))


def streets_layer(
    ground: Ground, ways: Sequence[Ways], residents: pd.DataFrame, sheets: GeoDataFrame
) -> GeoDataFrame:
    """Return lines that are drawn the way to go, with their `sheet` and `minutes` (or null)."""
    rows, outlines = [], dict(zip(sheets["sheet"], sheets.geometry))
    for mode, of_mode in residents.groupby("kind"):
        stretches = _Stretches(ground, ways[mode], mode, of_mode)
        for sheet, homes in stretches.homes.groupby("sheet"):
            own = stretches.of_district(homes, outlines[sheet])
            parts = defaultdict(list)
            for arc in sorted(own | stretches.onward(own, homes["vertex"].to_numpy())):
                for minutes, line in stretches.bands(arc):
                    parts[minutes].append(line)
            parts[OFF_ROAD] = stretches.off_road(homes)
            for minutes, lines in sorted(parts.items()):
                merged = shapely.line_merge(shapely.MultiLineString(lines), directed=True)
                whole = sorted(shapely.get_parts(merged), key=shapely.length, reverse=True)
                rows += [(sheet, minutes, line) for line in whole]
    table = pd.DataFrame(rows, columns=["sheet", "minutes", "line"])
    return layer(
        ground.mapped,
        table["line"],
        sheet=table["sheet"].astype(np.int64),
        minutes=table["minutes"].astype("Int64").mask(table["minutes"] == OFF_ROAD),
        is_longest=~table.duplicated(["sheet", "minutes"]),
    )
