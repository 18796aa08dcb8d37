"""Reads edges that have a length and OpenStreetMap's tags, as OSMnx gives them."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import shapely

from ...language import tr
from ..errors import InputError
from ..inputs.cache import needs_of
from ..inputs.formats.layer import Layer
from ..inputs.formats.osm import ROAD_TAGS
from ..inputs.needs import ReadingNeeds
from ..inputs.notes import Notes
from ..inputs.roads.read import read_roads
from ..model import BACKWARD, CAR, CLOSED, FORWARD, WALK, Bools, Floats, Ints
from ..network.build import people_by_car_per_m_s
from ..scenario import PopulationInput, RoadsInput, Scenario, Settings
from .attributes import Edge, RoadEdges, edge_attributes

DEFAULT_STEP_S = 5.0
"""Short, because every edge is rounded up by itself and so loses half a step on average."""
USED_SETTINGS = (
    *("step_s", "walk_speed", "car_speed", "walkers_per_m_s", "cars_per_lane_h"),
    *("people_per_car", "lane_width_m", "class_widths_m", "default_width_m"),
)
LONGEST_EDGE_M = 1_000_000
FLOAT_NOISE_STEPS = 1e-9
"""An edge of exactly 7 steps must not become one of 8 through the error of a division."""


def street_rates(settings: Settings) -> dict[str, float]:
    """Return the step and the rates of a `Network`. A setting that would do nothing is refused."""
    for name, default in vars(Settings()).items():
        if name not in USED_SETTINGS and getattr(settings, name) != default:
            raise InputError(
                tr("The setting “{name}” does not apply to a graph. Leave it out.", name=name)
            )
    step_s = float(settings.step_s or DEFAULT_STEP_S)
    return {
        "step_s": step_s,
        "q_walk": settings.walkers_per_m_s * step_s,
        "q_car": people_by_car_per_m_s(settings) * step_s,
        "lane_width": settings.lane_width_m,
    }


def read_streets(
    graph: Any, edges: Sequence[Edge], settings: Settings, notes: Notes
) -> tuple[list[RoadEdges], Floats, Ints]:
    """Return each road's edges, and the columns `width` and `transit` of `Roads`."""
    length_m = np.array(
        [edge_attributes(graph, edge).number("length", LONGEST_EDGE_M) for edge in edges]
    )
    table = _read_tags([graph.edges[edge] for edge in edges], settings, notes)
    walk, along, against = (
        table[name].eq(True).to_numpy() for name in ("walk", "car_forward", "car_backward")
    )
    car_speed = np.fmin(table["speed_limit"].to_numpy(float), settings.car_speed)
    seconds = np.column_stack([length_m / settings.walk_speed, length_m / car_speed])
    steps = np.ceil(seconds / (settings.step_s or DEFAULT_STEP_S) - FLOAT_NOISE_STEPS)

    one_way = along != against
    if graph.is_directed():
        pairs = _pair_opposites(graph, edges, length_m, one_way)
        against = np.full(len(edges), False)  # The way back by car is an edge of its own.
    else:
        pairs = [(row, row) for row in range(len(edges))]
        for row in np.flatnonzero(one_way).tolist():
            edge_attributes(graph, edges[row]).get("from")  # Nothing else says which way.
    first, second = np.array(pairs).T
    transit = np.empty((len(pairs), 2, 2), np.int64)
    transit[:, :, FORWARD], transit[:, :, BACKWARD] = steps[first], steps[second]
    is_open = np.empty(transit.shape, bool)
    is_open[:, WALK] = np.column_stack([walk[first], walk[second]])
    is_open[:, CAR, FORWARD] = along[first]
    is_open[:, CAR, BACKWARD] = np.where(first == second, against[first], along[second])

    width = table["width"].fillna(0).to_numpy(float)
    roads = [RoadEdges(edges[a], None if a == b else edges[b]) for a, b in pairs]
    return roads, np.minimum(width[first], width[second]), np.where(is_open, transit, CLOSED)


def _read_tags(rows: Sequence[Any], settings: Settings, notes: Notes) -> pd.DataFrame:
    """Return what the reader of road files makes of each edge; blank if it is not a road.

    Only OpenStreetMap's own tags are passed on. OSMnx's `speed_kph` and `travel_time` come from
    legal limits, which an evacuation never reaches.
    """
    tags = pd.DataFrame([{tag: row[tag] for tag in ROAD_TAGS if tag in row} for row in rows])
    # The reader wants lines, and a graph need not have any. These say which edge they stand for.
    lines = shapely.linestrings([[(0, row), (1, row)] for row in range(len(rows))])
    scenario = Scenario(RoadsInput(Path()), PopulationInput(Path()), settings=settings)
    layer = Layer(tags, np.asarray(lines), None, notes)
    roads = read_roads(layer, scenario.roads, needs_of(ReadingNeeds, scenario))
    edge = roads.bounds["miny"].to_numpy(int)
    return pd.DataFrame(roads).set_index(edge).reindex(range(len(rows)))


def _pair_opposites(
    graph: Any, edges: Sequence[Edge], length_m: Floats, one_way: Bools
) -> list[tuple[int, int]]:
    """Return the rows of each road's two edges, or one row twice.

    Two one-way edges between the same junctions are two carriageways. Any other opposite edges
    share a width; among several, those of the same way and the nearest length belong together.
    """
    unpaired = defaultdict(list)
    for row, edge in enumerate(edges):
        if not one_way[row]:
            unpaired[edge[:2]].append(row)
    ways = [set(np.ravel(graph.edges[edge].get("osmid"))) for edge in edges]
    candidates = sorted(
        (ways[a] != ways[b], abs(length_m[a] - length_m[b]), a, b)
        for (tail, head), rows in unpaired.items()
        for a in rows
        for b in unpaired.get((head, tail), ())
        if a < b
    )
    partner: dict[int, int] = {}
    for *_, a, b in candidates:
        if a not in partner and b not in partner:
            partner[a], partner[b] = b, a
    pairs = ((row, partner.get(row, row)) for row in range(len(edges)))
    return [(a, b) for a, b in pairs if a <= b]
