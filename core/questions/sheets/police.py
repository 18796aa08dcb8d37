"""What the police and the fire brigade must do: close streets, marshal junctions, park cars."""

from __future__ import annotations

import numpy as np
import pandas as pd
import shapely
from geopandas import GeoDataFrame

from ...model import CAR, WALK, Floats
from ...network.mapped import MappedNetwork
from ...network.naming import NEAR_M, nearest_names
from ...planning.columns import column, finite, greatest, layer, site_numbers, texts, total
from ...planning.rehearsed import Rehearsed
from ...signposts import Ground
from ...street import CONFLICTS
from ..street_places import LEAST_DELAY_S
from .facts import destination_names, minutes_down, minutes_up

MARSHALLED = ("merge", "crossing", "walkers", "door")
"""The conflicts that someone on the spot can ease. Nobody can widen a road."""
MARSHALLED_SHARE = 0.75
"""A town has few marshals: they go to the worst junctions, up to this share of the delay."""
ONE_POST_M = 40.0
"""Junctions this close are one crossing, with one marshal."""


def measures_layer(mapped: MappedNetwork, roads: GeoDataFrame) -> GeoDataFrame:
    """Return the roads that have a measure, joined by street and district, the busiest first."""
    roads = roads[roads["measure"].notna()]
    lines = roads.geometry.to_numpy()
    lines = np.where(roads["car_direction"] == "backward", shapely.reverse(lines), lines)
    middles = shapely.line_interpolate_point(lines, 0.5, normalized=True)
    table = pd.DataFrame(roads[["measure", "name", "length_m", "by_walk", "by_car"]]).assign(
        district=nearest_names(mapped.districts, "name", middles, NEAR_M)
    )
    groups = table.groupby(["measure", "name", "district"], dropna=False)
    joined = groups.agg({"length_m": "sum", "by_walk": "max", "by_car": "max"}).reset_index()
    group = groups.ngroup().to_numpy()
    joined["lines"] = [
        shapely.line_merge(
            shapely.multilinestrings(lines[group == at]), directed=measure == "one_way"
        )
        for at, measure in enumerate(joined["measure"])
    ]
    joined = joined.sort_values(["by_car", "by_walk"], ascending=False, kind="stable")
    return layer(
        mapped,
        joined["lines"],
        **{name: texts(joined[name]) for name in ("measure", "name", "district")},
        **{name: column(joined, name).round() for name in ("length_m", "by_walk", "by_car")},
    )


def marshals_layer(ground: Ground, loads: Floats, rehearsed: Rehearsed) -> GeoDataFrame:
    """Return the junctions at which streams hold each other up, the costliest first."""
    mapped, streets, parties = ground.mapped, ground.streets, rehearsed.script.parties
    delay_s = rehearsed.outcome.delay_s[:, [CONFLICTS.index(each) for each in MARSHALLED]]
    lost_s, posts = delay_s.sum(axis=1), list[int]()
    worst = np.argsort(-lost_s, kind="stable")
    before_s = np.cumsum(lost_s[worst]) - lost_s[worst]
    matters = (lost_s[worst] >= LEAST_DELAY_S) & (before_s < MARSHALLED_SHARE * lost_s.sum())
    for vertex in worst[matters].tolist():
        if (np.hypot(*(streets.xy[posts] - streets.xy[vertex]).T) > ONE_POST_M).all():
            posts.append(vertex)
    cars = np.zeros(ground.safety, np.int64)
    for car in np.flatnonzero(parties.mode == CAR).tolist():
        cars[[parties.vertex[car], *ground.target[list(parties.way[car])]]] += 1
    points, names = shapely.points(streets.xy[posts]), mapped.roads["name"].to_numpy(object)
    meeting = (names[(streets.ends == post).any(axis=1)] for post in posts)
    return layer(
        mapped,
        points,
        rank=np.arange(1, len(posts) + 1),
        name=texts(" / ".join(sorted(set(filter(None, each)))) for each in meeting),
        district=texts(nearest_names(mapped.districts, "name", points, NEAR_M)),
        conflict=texts(MARSHALLED[kind] for kind in delay_s[posts].argmax(axis=1)),
        car_count=cars[posts],
        by_walk=total(ground.origin[WALK], loads[WALK], ground.safety)[posts].round(),
        lost_min=(lost_s[posts] / 60).round(1),
        flood_min=minutes_down(column(mapped.vertices, "flood_s")[posts]),
    )


def car_parks_layer(rehearsed: Rehearsed) -> GeoDataFrame:
    """Return the sites and exits to which cars are sent, those with the most first."""
    mapped, parties, outcome = rehearsed.mapped, rehearsed.script.parties, rehearsed.outcome
    size, is_car = len(mapped.sites), (parties.mode == CAR) & (parties.site >= 0)
    cars = np.bincount(parties.site[is_car], minlength=size)
    rows = is_car[outcome.party]
    last_s = greatest(parties.site[outcome.party][rows], outcome.arrive_s[rows], size)
    used = np.argsort(-cars, kind="stable")[: np.count_nonzero(cars)]
    sites = mapped.sites.iloc[used]
    return layer(
        mapped,
        sites.geometry,
        site=texts(destination_names(sites)),
        site_number=site_numbers(mapped)[used],
        kind=texts(sites["kind"]),
        car_count=cars[used],
        parking=finite(rehearsed.script.streets.sites.parking[used]),
        by_car=np.bincount(parties.site[is_car], parties.people[is_car], size)[used],
        minutes=minutes_up(last_s[used]),
    )
