"""The town as clean tables: what the readers hand to the network.

All geometry is in one CRS whose unit is the metre on the ground. Flood times count from the
earthquake and are `inf` where the water never comes.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any, Protocol

from geopandas import GeoDataFrame
from numpy.typing import NDArray
from pyproj import CRS
from shapely.geometry.base import BaseGeometry

from ..caveat import Caveat
from ..model import Floats

Geometries = NDArray[Any]
"""An array of shapely geometries."""


@dataclass(frozen=True)
class Note:
    """A repair, a guess or an omission that the user must be told about."""

    code: str
    """Stable, such as `gap_closed`."""
    message: str
    """A whole sentence in the user's language, with the layer's name and the count in it."""
    count: float = 1
    layer: str = ""
    geometries: tuple[BaseGeometry, ...] = ()
    """Where, for the problems layer. Of any type; empty if it has no place."""
    caveat: Caveat | None = None
    """Set if the note decides the headline, and so must stand under it."""


class Wave(Protocol):
    """When the water comes."""

    def arrival_s(self, geometries: Geometries) -> Floats:
        """Return the first time at which any part of each point or line is flooded."""

    def outlines(self, box: Any, every_s: float) -> tuple[Geometries, Floats]:
        """Return the areas that flood in `box`, and their times rounded down to `every_s`."""


class Elevation(Protocol):
    """How high the ground is."""

    def height_m(self, xy: Floats) -> Floats:
        """Return the height at each of the coordinates `xy[point, 2]`, or NaN."""


@dataclass(frozen=True, eq=False)
class Town:
    """The scenario's layers, repaired and reprojected. The readers document the columns."""

    crs: CRS
    roads: GeoDataFrame
    population: GeoDataFrame
    sites: GeoDataFrame
    candidates: GeoDataFrame
    buildings: GeoDataFrame | None
    hazard: BaseGeometry | None
    """The area that floods."""
    depths: GeoDataFrame
    """The same by class: polygons with `depth_m` (the least of the class, or NaN)."""
    unknown: BaseGeometry | None
    """Land about which the hazard layer says nothing, such as that beyond a raster's edge."""
    wave: Wave | None
    notes: tuple[Note, ...]
    credits: tuple[str, ...] = ()
    """Attributions that must go with any result, such as OpenStreetMap's."""
    marked_exits: tuple[BaseGeometry, ...] = ()
    """The exits recorded in the roads layer of an earlier result."""
    fingerprint: str = ""
    """Changes whenever a file, or the way it is read, does. Empty if no cache is used."""
    found_fields: tuple[tuple[str, str], ...] = ()
    """Pairs of a key that names no field, such as `roads.width`, and the field found for it."""
    elevation: Elevation | None = None
    soft_ground: GeoDataFrame | None = None
    """Polygons with the `factor` by which speeds are multiplied."""
    water: GeoDataFrame | None = None
    """Rivers and the sea, as polygons or lines."""
    case_populations: tuple[GeoDataFrame, ...] = ()
    """The `population` in each of the scenario's cases, if it has any."""

    @property
    def populations(self) -> tuple[GeoDataFrame, ...]:
        """The people of every case, or else the only `population`."""
        return self.case_populations or (self.population,)

    def in_case(self, index: int) -> Town:
        """Return the town with the people of one case."""
        fingerprint = self.fingerprint and f"{self.fingerprint} case {index}"
        return replace(self, population=self.case_populations[index], fingerprint=fingerprint)
