"""Takes walkers off the roads that cars need and that are too narrow for both."""

from __future__ import annotations

from random import Random

from ..model import CAR, SLOW, WALK
from .estimate import Estimate, Turns

MOST_CLEARED = 12
"""The most roads from which one move sends walkers away."""
MOST_JOINING = 4
"""The most further districts that are told to drive at a time."""


def room_for_cars(
    estimate: Estimate, chance: Random, districts: list[int], free: list[int]
) -> tuple[Turns, list[int]]:
    """Return what to change so that `districts` can be given the other instruction.

    Walkers who are in the way of new cars drive too, if their districts are `free`, or go round.
    """

    def car_starts() -> list[int]:
        joining = [each for each in districts if each not in estimate.driving]
        return [v for each in joining for mode, v in estimate.costs.starts[each] if mode == CAR]

    while chance.random() < 0.6:
        others = districts_in_the_way(estimate, car_starts()).difference(districts)
        if not others or len(others) > MOST_JOINING:
            break
        districts = districts + sorted(others.intersection(free))
    leaving = set(districts) - estimate.driving
    return clear_walkers(estimate, chance, {}, car_starts(), leaving), districts


def districts_in_the_way(estimate: Estimate, starts: list[int]) -> set[int]:
    """Return the walking districts that use a narrow road which cars from `starts` need."""
    in_the_way = _walked_from(estimate, _narrow_roads(estimate, {}, starts))
    return _districts_walking(estimate, in_the_way) - estimate.driving


def clear_walkers(
    estimate: Estimate,
    chance: Random,
    turns: Turns,
    starts: list[int],
    leaving: set[int] | None = None,
) -> Turns:
    """Return `turns`, and those that clear the way for cars from `starts`, as far as any can.

    The districts that are `leaving` by car are in nobody's way.
    """
    needed, turns = _narrow_roads(estimate, turns, starts), dict(turns)
    in_the_way = _walked_from(estimate, needed)
    if leaving and len(in_the_way) <= 2 * MOST_CLEARED:
        in_the_way = [v for v in in_the_way if _districts_walking(estimate, [v]) - leaving]
    for vertex in in_the_way if len(in_the_way) <= MOST_CLEARED else ():
        options = [a for a in estimate.links.options[WALK][vertex] if a >> 1 not in needed]
        chance.shuffle(options)
        for arrow in options:
            if estimate.is_sound({**turns, (WALK, vertex): arrow}):
                turns[WALK, vertex] = arrow
                break
    return turns


def _narrow_roads(estimate: Estimate, turns: Turns, starts: list[int]) -> set[int]:
    links, seen, roads = estimate.links, {estimate.safety}, set()
    for vertex in starts:
        while vertex not in seen:
            seen.add(vertex)
            arrow = turns.get((CAR, vertex), estimate.arrows[CAR][vertex])
            if arrow < links.first_site and not links.lane_room[1][arrow >> 1]:
                roads.add(arrow >> 1)
            vertex = links.target[arrow]
    return roads


def _walked_from(estimate: Estimate, roads: set[int]) -> list[int]:
    """Return the vertices from which people walk into any of `roads`."""
    arcs = [arc for road in sorted(roads) for arc in (2 * road, 2 * road + 1)]
    ends = [(estimate.links.origin[WALK][arc], arc) for arc in arcs]
    return [v for v, arc in ends if estimate.arrows[WALK][v] == arc and estimate.has_walkers(v)]


def _districts_walking(estimate: Estimate, vertices: list[int]) -> set[int]:
    """Return the districts of those who walk past `vertices`, or enough to show them too many."""
    found, edge = set[int](), list(vertices)
    while edge and len(found) <= 2 * MOST_JOINING:
        vertex = edge.pop()
        for mode in WALK, SLOW:
            for district, _, if_walking, if_driving in estimate.costs.homes.get((mode, vertex), ()):
                if if_driving if district in estimate.driving else if_walking:
                    found.add(district)
        edge += [each for each in estimate.feeders[WALK][vertex] if estimate.has_walkers(each)]
    return found
