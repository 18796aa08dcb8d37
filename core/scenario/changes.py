"""What the planner draws on the map: corrections to the exits, and what-ifs."""

from __future__ import annotations

from dataclasses import dataclass

from ..text import schema
from ..text.schema import key, many, number, record, text
from .entries import MOST_METRES, MOST_SECONDS


@dataclass(frozen=True)
class Exits:
    """The planner's corrections to the exits, as (longitude, latitude)."""

    add: tuple[tuple[float, float], ...] = key(many(schema.lon_lat), ())
    remove: tuple[tuple[float, float], ...] = key(many(schema.lon_lat), ())


@dataclass(frozen=True)
class RoadChange:
    """Roads that are closed or narrowed."""

    geometry: str = key(text)
    """WKT in EPSG:4326. A polygon takes the roads it touches, lines the roads along them."""
    width_m: float = key(number(0, MOST_METRES), 0.0)
    from_s: float | None = key(number(0, MOST_SECONDS), None)
    """From the earthquake."""


@dataclass(frozen=True)
class WhatIf:
    """Changes to the base case."""

    roads: tuple[RoadChange, ...] = key(many(record(RoadChange)), ())
    closed_sites: tuple[str, ...] = key(many(schema.label), ())
    """Names or site ids."""

    def __bool__(self) -> bool:
        return bool(self.roads or self.closed_sites)
