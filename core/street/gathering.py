"""Gathers the fractions of people on routes into whole people and whole cars."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from itertools import groupby
from typing import NamedTuple

import numpy as np

from ..model import CAR, Floats, Ints
from ..network.demand.classes import CLASSES, class_numbers
from ..network.mapped import MappedNetwork
from ..scenario import Settings
from .parties import NO_SITE, Parties, Way
from .streets import Refuges, from_setting_out

LARGEST_GROUP = 4
"""Walkers from one place go in groups of up to a household, which is much quicker to play."""
ENOUGH_GROUPS = 10_000
NEARLY_WHOLE = 1e-3
"""The solver's numbers of people are no more exact than this."""


class Trip(NamedTuple):
    """People, perhaps a fraction of one, who go the same way from one source."""

    source: int
    mode: int
    site: int
    way: Way
    people: float


def group_size(mapped: MappedNetwork) -> int:
    """Return the most walkers to play as one. A city's go in larger groups, to save time."""
    return max(LARGEST_GROUP, int(mapped.people) // ENOUGH_GROUPS)


def gather(
    trips: Iterable[Trip],
    mapped: MappedNetwork,
    settings: Settings,
    *,
    sites: Refuges | None = None,
    full_cars: bool = False,
    largest_group: int = LARGEST_GROUP,
) -> Parties:
    """Return `whole_trips` as parties that all set out at once from the network's sources."""
    trips = list(trips)
    rows = whole_trips(
        trips,
        settings.people_per_car,
        sites=sites,
        full_cars=full_cars,
        largest_group=largest_group,
    )
    parties, kind = as_parties(rows, mapped, settings), class_numbers(mapped.sources)
    if len(np.unique(kind)) == 1:
        return parties
    return replace(parties, class_share=_class_shares(_streams(trips), parties, kind))


def _class_shares(streams: list[list[Trip]], parties: Parties, kind: Ints) -> Floats:
    """Line up each stream's people beside its parties, so that every class keeps its total."""
    shares = parties.class_share.copy()
    for stream in streams:
        is_own = (parties.site == stream[0].site) & (parties.mode == stream[0].mode)
        rows = np.flatnonzero(is_own & (parties.people > 0))
        if not len(rows):
            continue
        people = np.zeros((len(stream) + 1, len(CLASSES)))
        columns = kind[[trip.source for trip in stream]]
        people[np.arange(len(stream)) + 1, columns] = [trip.people for trip in stream]
        running = np.cumsum(people, axis=0)
        edges = np.append(0, np.cumsum(parties.people[rows]))
        along = running.sum(axis=1) * edges[-1] / running[-1].sum()
        held = np.diff([np.interp(edges, along, each) for each in running.T]).T
        held[held < NEARLY_WHOLE * held.sum(axis=1, keepdims=True) / len(rows)] = 0
        shares[rows] = held / held.sum(axis=1, keepdims=True)
    return shares


def whole_trips(
    trips: Iterable[Trip],
    people_per_car: float,
    *,
    sites: Refuges | None = None,
    full_cars: bool = False,
    largest_group: int = LARGEST_GROUP,
) -> list[Trip]:
    """Return a trip for each car and group of walkers. They add up to all the people, rounded up.

    A fraction joins the neighbours who share most of its way, so the number on each road changes
    little. If `sites` are given, rounding never takes one past its capacity or its parking.

    Where all trips are of whole people nobody is moved, so the last car on each way may not be
    full, unless `full_cars` has neighbours share it.
    """
    streams = _streams(trips)
    exact = np.array([sum(trip.people for trip in stream) for stream in streams])
    totals, unplaced = _whole_totals(streams, exact, sites)
    are_whole = all(_is_whole(trip.people) for stream in streams for trip in stream)
    rows: list[Trip] = []
    for stream, total in zip(streams, totals.tolist()):
        if stream[0].mode == CAR:
            parking = math.inf if sites is None else sites.parking[stream[0].site]
            own_cars = _own_cars(stream, people_per_car) if are_whole else []
            fit = own_cars and len(own_cars) <= parking and not full_cars
            cars = int(min(_rounded_up(total / people_per_car), max(parking, 1)))
            rows += own_cars if fit else _shared_cars(stream, total, cars)
        else:
            counts = np.bincount(_deal(stream, total), minlength=len(stream)).tolist()
            for trip, people in zip(stream, counts):
                rows += divide(trip, people, math.ceil(people / largest_group))
    # Whole places can be fewer than fractional ones. These people look for room themselves.
    rows += [streams[at][0]._replace(site=NO_SITE, way=(), people=1) for at in unplaced]
    return rows


def _streams(trips: Iterable[Trip]) -> list[list[Trip]]:
    """Return the trips of each site and mode, with those who share most of their way adjacent."""
    merged: dict[tuple[int, int], dict[tuple[Way, int], float]] = defaultdict(dict)
    for source, mode, site, way, people in trips:
        if people > 0:
            stream, key = merged[site, mode], (way[::-1], source)
            stream[key] = stream.get(key, 0.0) + people
    return [
        [Trip(source, mode, site, back[::-1], n) for (back, source), n in sorted(stream.items())]
        for (site, mode), stream in sorted(merged.items())
    ]


def _whole_totals(
    streams: list[list[Trip]], exact: Floats, sites: Refuges | None
) -> tuple[Ints, list[int]]:
    """Round by largest remainder. Also return a stream for each person who fits in no site."""
    site = np.array([stream[0].site for stream in streams], dtype=np.int64)
    totals = np.floor(exact + NEARLY_WHOLE / max(len(exact), 1)).astype(np.int64)
    left = _rounded_up(exact.sum()) - int(totals.sum())
    room = np.full(site.max(initial=0) + 1, np.inf) if sites is None else sites.capacity.copy()
    np.subtract.at(room, site, totals)
    refused = []
    for at in np.argsort(totals - exact, kind="stable").tolist():
        if left > 0 and room[site[at]] >= 1:
            totals[at] += 1
            room[site[at]] -= 1
            left -= 1
        else:
            refused.append(at)
    return totals, refused[: max(left, 0)]


def _deal(stream: list[Trip], count: int) -> Ints:
    """Return a trip for each of `count` things, spread evenly over the stream's people."""
    running = np.cumsum([trip.people for trip in stream])
    middles = (np.arange(count) + 0.5) * running[-1] / max(count, 1)
    return np.asarray(np.searchsorted(running, middles), dtype=np.int64)


def _own_cars(stream: list[Trip], people_per_car: float) -> list[Trip]:
    """Return cars that are shared only by those who go the very same way."""
    cars = []
    for _, alike in groupby(stream, key=lambda trip: trip.way):
        trips = list(alike)
        people = round(sum(trip.people for trip in trips))
        cars += _shared_cars(trips, people, _rounded_up(people / people_per_car))
    return cars


def _shared_cars(stream: list[Trip], people: int, cars: int) -> list[Trip]:
    loads = divide(stream[0], people, cars)
    trips = _deal(stream, cars).tolist()
    return [stream[at]._replace(people=load.people) for at, load in zip(trips, loads)]


def divide(trip: Trip, people: int, parts: int) -> list[Trip]:
    """Return `parts` parties of nearly equal size."""
    return [
        Trip(*trip[:4], people * (part + 1) // parts - people * part // parts)
        for part in range(parts)
    ]


def _is_whole(people: float) -> bool:
    return abs(people - round(people)) < 1e-6


def _rounded_up(amount: float) -> int:
    return math.ceil(amount - NEARLY_WHOLE)


def as_parties(rows: list[Trip], mapped: MappedNetwork, settings: Settings) -> Parties:
    """Return one party for each trip of whole people."""
    numbers = [(row.source, row.mode, row.site, row.people) for row in rows]
    source, mode, site, people = np.array(numbers, dtype=np.int64).reshape(-1, 4).T
    table = mapped.sources
    latest_s = mapped.source_times_s("latest")[source, mode]
    return Parties(
        mode=mode,
        people=people,
        source=source,
        vertex=mapped.network.sources.vertex[source, mode],
        access_s=mapped.source_times_s("access")[source, mode],
        latest_s=from_setting_out(latest_s, settings),
        way=tuple(row.way for row in rows),
        site=site,
        depart_s=np.zeros(len(rows)),
        speed_factor=np.ones(len(rows)),
        can_walk=~table["must_drive"].to_numpy(bool)[source],
        class_share=np.eye(len(CLASSES))[class_numbers(table)[source]],
    )
