"""A dynamic network together with the tables that put its rows on the map.

Geometry and flood times are as in `inputs.town`.
"""

from __future__ import annotations

from dataclasses import dataclass

from geopandas import GeoDataFrame
from pyproj import CRS

from ..inputs.town import Note, Wave
from ..model import CAR, Floats, Network

BEYOND_THE_DATA = ("far_from_road", "no_location")
"""Nothing is proven about people who are unplaced for these reasons: better data may save them."""


@dataclass(frozen=True, eq=False)
class MappedNetwork:
    """A problem for the solver, with tables whose rows are those of its arrays.

    What-ifs, `use_buildings`, the delay, the deadline and car limits keep the rows of `vertices`,
    `roads` and `sites`: a closed road has width 0 and a closed site capacity 0.
    """

    network: Network
    crs: CRS
    vertices: GeoDataFrame
    """Points: `walk_s` and `car_s` (exact free-flow time to safety, or inf), `flood_s`."""
    roads: GeoDataFrame
    """Lines from tail to head: `name`, `road_class`, `length_m`, `walk_s` and `car_s` (of the
    quicker direction, or NaN; compute with `road_s` instead), `oneway` (for cars: 1 forward,
    -1 backward, 0 both), `bridge`, `changed` (by the what-if), `closes_s` and `narrows_s` (when
    it does so, from setting out, or inf), `flood_s`, `exit_end` (tail, head, both or empty)."""
    road_s: Floats
    """[road, mode, direction]: exact seconds to pass an empty road, or `inf` where that mode may
    not go that way. A road that a what-if closes keeps its times, and has width 0."""
    sites: GeoDataFrame
    """Points: `site_id` (text), `name`, `kind` (exit, building, site or candidate), `cost`,
    `closed` (by the what-if or `use_buildings`), `access_s` and `car_access_s` (from the road to
    safety, the climb included), `flood_s`, `height_m` and `climb_s` (of the climb), `entry_per_s`
    (up the stairs, or inf), `ground_m` and `water_m` (heights there and nearby, or NaN),
    `numbered_name` (an exit's other name, such as "Exit 12", which a scenario may use)."""
    sources: GeoDataFrame
    """Points at each group's largest home: `people`, `district` (name), `walk_access_s` and
    `car_access_s` (exact, of its farthest member), `must_drive`, `flood_s` (of the first home),
    `class` (see `demand/classes.py`),
    `walk_latest_s` and `car_latest_s` (before which all must set out to reach the road dry)."""
    homes: GeoDataFrame
    """Points, one for each place where people start: `people`, `district`, `class`, `source` (its
    row, or -1 if unplaced), and its own `walk_access_s` and `flood_s`. Unlike sources, the rows
    stay the same under a what-if."""
    unplaced: GeoDataFrame
    """Points: `people` who must leave but are in no source, and the `reason`: `far_from_road`,
    `no_location`, `too_late` (the water cuts them off from the road), `cut_off` (they start on a
    closed stretch) or `no_car`."""
    hazard: GeoDataFrame
    """Polygons with `depth_m`; empty without a hazard layer."""
    districts: GeoDataFrame
    """Row i is district i of `network.sources.district`: `name`, `people`, and a polygon. Empty
    for points without a district field, unless the rule needs districts. A scenario may also use
    `numbered_name`, which is such as "Area 12" where the data give no name."""
    people: float
    """All who must leave: those of the sources and the unplaced."""
    people_outside: float
    """Those who live outside the hazard, counted from the geometry and not as the remainder."""
    people_in_layer: float
    """The population layer's total, which the two above must add up to."""
    notes: tuple[Note, ...]
    """Those of the town and those of building the network."""
    credits: tuple[str, ...] = ()
    people_rounded_up: float = 0.0
    """The fraction of a person that a rule of whole people has added to `people`."""
    expected_s: float = 0.0
    """A guess at the evacuation time, made before any solving. It only sizes the work."""
    wave: Wave | None = None
    """The town's, to be drawn. The tables above already hold every time that a plan needs."""

    @property
    def site_access_s(self) -> Floats:
        """[site, mode]: the exact time from the road to safety, or `inf`."""
        names = ["access_s", "car_access_s", "slow_access_s"][: self.network.mode_count]
        seconds: Floats = self.sites[names].to_numpy(float, copy=True)
        return seconds

    def source_times_s(self, name: str) -> Floats:
        """Return [source, mode]: the `access` or the `latest` columns of `sources`.

        A source goes on foot in one mode only, and its `walk_` columns are at that mode's pace.
        """
        modes = ["car" if mode == CAR else "walk" for mode in range(self.network.mode_count)]
        seconds: Floats = self.sources[[f"{mode}_{name}_s" for mode in modes]].to_numpy(float)
        return seconds

    @property
    def people_unplanned(self) -> float:
        """Those who must leave but live beyond the data, so that nothing is known of their way."""
        beyond = self.unplaced["reason"].isin(BEYOND_THE_DATA)
        return round(float(self.unplaced["people"][beyond].sum()), 6)

    @property
    def districts_unplanned(self) -> set[str]:
        """The names of the districts in which that is true of everyone."""
        planned = (self.homes["source"] >= 0).to_numpy(copy=True)
        planned[~planned] = ~self.unplaced["reason"].isin(BEYOND_THE_DATA)
        return set(self.homes["district"]) - set(self.homes["district"][planned])

    found_fields: tuple[tuple[str, str], ...] = ()
    """Pairs of a key that names no field, such as `roads.width`, and the field found for it."""
