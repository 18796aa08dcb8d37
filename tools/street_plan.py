"""Grows a street plan: blocks are cut across their length, and then given blind alleys."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
import shapely
from shapely import LineString, Point, Polygon
from shapely.ops import substring

SNAP_M = 16.0
"""A new street that ends this near a junction makes a crossroads of it."""


class Street(NamedTuple):
    line: LineString
    name: str
    road_class: str
    width_m: float


class StreetPlan:
    """A planar graph whose streets meet only at their ends."""

    def __init__(self, main_roads: Sequence[Street], random: np.random.Generator) -> None:
        self.random = random
        whole = [road.line for road in main_roads]
        self.streets: list[Street] = []
        for piece in shapely.get_parts(shapely.union_all(whole, grid_size=0.1)):
            middle = piece.interpolate(0.5, normalized=True)
            road = main_roads[int(np.argmin(shapely.distance(whole, middle)))]
            self.streets.append(road._replace(line=piece))
        ends = [end for street in self.streets for end in _ends(street.line)]
        self.streets = [
            street
            for street in self.streets
            if street.line.length > 30 or all(ends.count(end) > 1 for end in _ends(street.line))
        ]

    def junctions(self) -> set[tuple[float, float]]:
        """Return the ends of all streets."""
        return {end for street in self.streets for end in _ends(street.line)}

    def blocks(self) -> list[Polygon]:
        """Return the areas that the streets enclose."""
        return list(shapely.get_parts(shapely.polygonize([street.line for street in self.streets])))

    def cut_a_block(self, weight: Callable[[Polygon], float]) -> None:
        """Try to halve one of the blocks of greatest weight."""
        block = max(self.blocks(), key=lambda each: weight(each) * self.random.uniform(0.6, 1))
        corners = shapely.get_coordinates(shapely.oriented_envelope(block))
        short, long = sorted(np.diff(corners[:3], axis=0), key=np.linalg.norm)
        if np.linalg.norm(short) > 0.6 * np.linalg.norm(long) and self.random.random() < 0.3:
            short, long = long, short
        centre = np.array(block.centroid.coords[0]) + long * self.random.uniform(-0.13, 0.13)
        across = short + long * self.random.normal(0, 0.025)
        chords = shapely.get_parts(LineString([centre - across, centre + across]) & block)
        start, end = _ends(max(chords, key=lambda chord: chord.length))
        middle = np.mean([start, end], axis=0) + self.random.normal(0, 1.5, 2)
        path = LineString([self._landing(start), middle.round(1), self._landing(end)])
        if path.length > 25 and block.buffer(-4).contains(substring(path, 10, path.length - 10)):
            width_m = float(self.random.choice([3, 3.5, 4, 4, 4.5]))
            self._add(Street(path, "", "residential", width_m), joined=2)

    def add_an_alley(self, weight: Callable[[Polygon], float]) -> None:
        """Try to run a dead end into a block."""
        blocks = self.blocks()
        chances = np.array([weight(block) for block in blocks])
        block = blocks[self.random.choice(len(blocks), p=chances / chances.sum())]
        along = self.random.uniform(1, block.exterior.length - 1)
        here, ahead = (np.array(block.exterior.interpolate(along + d).coords[0]) for d in (0, 1))
        inward = (ahead - here)[::-1] * (1, -1) * (-1 if block.exterior.is_ccw else 1)
        start = self._landing(tuple(here))
        path = LineString([start, (start + inward * self.random.uniform(22, 55)).round(1)])
        tip = substring(path, 15, path.length)
        clear = shapely.distance([street.line for street in self.streets], tip).min() > 13
        if clear and block.contains(tip):
            self._add(Street(path, "", "service", 3.0), joined=1)

    def _nearest(self, point: Point) -> int:
        return int(np.argmin(shapely.distance([street.line for street in self.streets], point)))

    def _landing(self, place: tuple[float, float]) -> tuple[float, float]:
        line = self.streets[self._nearest(Point(place))].line
        end = min(_ends(line), key=lambda each: Point(each).distance(Point(place)))
        near = Point(end).distance(Point(place)) < SNAP_M
        return end if near else (round(place[0], 1), round(place[1], 1))

    def _add(self, street: Street, *, joined: int) -> None:
        for end in _ends(street.line)[:joined]:
            if end not in self.junctions():
                old = self.streets.pop(self._nearest(Point(end)))
                at = old.line.project(Point(end))
                before = substring(old.line, 0, at).coords[:-1]
                after = substring(old.line, at, old.line.length).coords[1:-1]
                self.streets.append(old._replace(line=LineString([*before, end])))
                last = _ends(old.line)[1]
                self.streets.append(old._replace(line=LineString([end, *after, last])))
        self.streets.append(street)


def _ends(line: LineString) -> tuple[tuple[float, float], tuple[float, float]]:
    return line.coords[0], line.coords[-1]
