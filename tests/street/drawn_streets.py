"""Streets small enough to rehearse by hand.

Walkers go 1 m/s and cars 5 m/s. A lane passes a car every 6 s, and a metre of width 1.2 walkers a
second. Places are named by their coordinates, and every road has one lane each way.
"""

from dataclasses import replace

import numpy as np
import shapely
from mixed_evacuation.core.model import CAR, WALK
from mixed_evacuation.core.street import CONFLICTS, Lanes, Parties, Refuges, Scene, Streets, play
from mixed_evacuation.core.street.streets import bearings

WEST, EAST, SOUTH, NORTH, CENTRE = (-100, 0), (100, 0), (0, -100), (0, 100), (0, 0)
CROSSROADS = [(end, CENTRE) for end in (WEST, EAST, SOUTH, NORTH)]


class Drawing:
    """Roads between places, sites at some of the places, and the parties that set out."""

    def __init__(self, roads, sites, *, lanes=1, walk_width_m=2.0):
        self.places = list(dict.fromkeys(place for road in roads for place in road))
        self.roads, self.sites, self.rows = list(roads), list(sites), []
        lines, count, site_count = shapely.linestrings(roads), len(roads), len(sites)
        length_m, never = shapely.length(lines), np.full(count, np.inf)
        unlimited = np.full(site_count, np.inf)
        self.streets = Streets(
            xy=np.array(self.places, float),
            ends=np.array([[self.places.index(place) for place in road] for road in roads]),
            lines=lines,
            bearing=bearings(lines),
            length_m=length_m,
            width_m=np.full(count, 8.0),
            seconds=length_m[:, None, None] / np.array([[1, 1], [5, 5]]),
            flood_s=never,
            closes_s=never,
            narrows_s=never,
            narrow_factor=np.ones(count),
            sites=Refuges(
                vertex=np.array([[self.places.index(place)] * 2 for place in sites]),
                access_s=np.zeros((site_count, 2)),
                capacity=unlimited,
                parking=unlimited,
                flood_s=unlimited,
                entry_per_s=unlimited,
                climb_s=np.zeros(site_count),
            ),
            headway_s=6.0,
            walkers_per_m_s=1.2,
            lane_width_m=3.0,
            people_per_car=2.0,
        )
        self.lanes = Lanes(
            np.broadcast_to(np.reshape(lanes, (-1, 1)), (count, 2)),
            np.broadcast_to(walk_width_m, count),
            np.zeros(count, bool),
        )

    def with_roads(self, **columns):
        self.streets = replace(self.streets, **{k: np.array(v, float) for k, v in columns.items()})
        return self

    def with_sites(self, **columns):
        sites = replace(self.streets.sites, **{k: np.array(v, float) for k, v in columns.items()})
        self.streets = replace(self.streets, sites=sites)
        return self

    def walk(self, *places, times=1, people=1, **own):
        return self._send(WALK, places, times, people, own)

    def drive(self, *places, times=1, people=2, **own):
        return self._send(CAR, places, times, people, own)

    def _send(self, mode, places, times, people, own):
        way = tuple(
            2 * self.roads.index(leg) if leg in self.roads else 2 * self.roads.index(leg[::-1]) + 1
            for leg in zip(places, places[1:])
        )
        row = {"mode": mode, "people": people, "source": -1, "way": way, "can_walk": True}
        row |= {"vertex": self.places.index(places[0]), "site": self.sites.index(places[-1])}
        row |= {"access_s": 0.0, "latest_s": np.inf, "depart_s": 0.0, "speed_factor": 1.0}
        row["class_share"] = [1.0, 0.0, 0.0]
        self.rows += [row | own] * times
        return self

    @property
    def parties(self):
        columns = {name: [row[name] for row in self.rows] for name in self.rows[0]}
        way = tuple(columns.pop("way"))
        return Parties(way=way, **{name: np.array(values) for name, values in columns.items()})

    def play(self, **options):
        return play(Scene(self.streets), self.lanes, self.parties, **options)

    def delays(self, outcome):
        """Return the person-seconds lost, by place and conflict."""
        return {
            (self.places[vertex], CONFLICTS[conflict]): outcome.delay_s[vertex, conflict]
            for vertex, conflict in np.argwhere(outcome.delay_s > 1e-6)
        }
