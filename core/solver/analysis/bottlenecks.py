"""The roads and sites that hold an evacuation back."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass
from typing import Literal

import numpy as np

from ...model import Floats, Network, Plan, Stop, never, silent
from ..api import TOLERANCE, quickest_plan
from ..flow.choices import Choices
from ..flow.reach import Reach
from ..linear import StoppedError
from ..search.draft import needed_widths
from ..search.master import Master
from ..search.planner import Planner

_EXTRA_WIDTH = 1.0
"""How much a road is widened to see what that gains: a metre, in a real town."""
_EXTRA_PLACES = 0.1
"""The same for a site, as a share of its capacity."""
_PRICING_ROUNDS = 30
"""Rounds of search for the prices. They only rank what to try, so they need not be exact."""
_SAME_TRAFFIC = 0.7
"""A full road that carries this share of another's people belongs to the same stretch."""


@dataclass(frozen=True, eq=False)
class Bottleneck:
    """A stretch of road or a site, and the result of solving again with `extra` more of it."""

    kind: Literal["road", "site"]
    roads: tuple[int, ...]
    site: int | None
    extra: float
    """Units of width, or places."""
    score: float
    """From the duals: how many more people `extra` would bring in, at best, one step earlier."""
    steps_saved: int
    people_saved: float
    proven: bool
    plan: Plan
    network: Network


def find_bottlenecks(
    network: Network, plan: Plan, *, count: int, stop: Stop = never
) -> list[Bottleneck]:
    """Return the roads and sites that it would help most to enlarge, the most helpful first.

    There are none if only distance holds the evacuation back.

    Args:
        network: The problem.
        plan: Its quickest plan under the continuous variant.
        count: How many to try, by their dual prices. Each is solved again.
        stop: Once it returns true, those tried so far are returned.
    """
    found: list[Bottleneck] = []
    with suppress(StoppedError):
        road_price, site_price = _prices(network, plan, stop)
        capacity = np.where(site_price > 0, network.sites.capacity, 0)
        places = np.ceil(capacity * _EXTRA_PLACES)
        scores = np.append(road_price * _EXTRA_WIDTH, site_price * places)
        taken: set[int] = set()
        for index in np.argsort(-scores, kind="stable").tolist():
            if len(found) == count or scores[index] < 1e-6 or stop():
                break
            if index in taken:
                continue
            site = index - len(road_price) if index >= len(road_price) else None
            roads = _stretch(network, plan, index) if site is None else ()
            taken.update(roads)
            width, room = network.roads.width.copy(), network.sites.capacity.copy()
            width[list(roads)] += _EXTRA_WIDTH
            if site is not None:
                room[site] += places[site]
            wider = network.with_roads(width=width).with_sites(capacity=room)
            better = quickest_plan(wider, time_only=True, start=plan, stop=stop)
            if not better.proven and stop():
                break
            gained = better.evacuated - plan.evacuated
            found.append(
                Bottleneck(
                    kind="road" if site is None else "site",
                    roads=roads,
                    site=site,
                    extra=_EXTRA_WIDTH if site is None else float(places[site]),
                    score=float(scores[[*roads] if site is None else [index]].sum()),
                    steps_saved=plan.steps - better.steps,
                    people_saved=gained if abs(gained) > TOLERANCE else 0.0,
                    proven=plan.proven and better.proven,
                    plan=better,
                    network=wider,
                )
            )
    return sorted(found, key=lambda b: (-b.people_saved, -b.steps_saved, -b.score))


def _prices(network: Network, plan: Plan, stop: Stop) -> tuple[Floats, Floats]:
    """Return people per unit of each road and site: for saving more if possible, else sooner."""
    planner = Planner(Choices(Reach(network)).share_widths(), stop, silent)
    planner.start_from(plan)
    search, choices, end = planner.search, planner.choices, planner.reach.last_change
    horizons = [(plan.steps - 1, False)]
    if plan.evacuated < choices.total - TOLERANCE:
        horizons.insert(0, (-1 if end is None else end, True))
    roads, sites = np.zeros(len(network.roads.width)), np.zeros(len(network.sites.capacity))
    for horizon, open_ended in horizons:
        search.move_to(horizon, open_ended=open_ended)
        search.save_most(rounds=_PRICING_ROUNDS)
        prices = Master(search.partition).solve(search.x, stop).prices
        if prices is None:
            continue
        graph, worth = search.graph, -prices
        worth[:2] = -1, 0  # a unit of flow earns 1 as it leaves SOURCE, and nothing at SINK
        worth = worth[search.partition.labels]
        gain = np.maximum(worth[graph.head] - worth[graph.tail], 0)
        moves = graph.moves
        links = np.bincount(graph.link, gain[moves] * graph.rate[moves], len(choices.road))
        np.maximum.at(roads, choices.road, links)
        sites = np.where(np.isfinite(network.sites.capacity), gain[graph.rooms], 0)
        sites[network.sites.capacity == 0] = 0
        if max(roads.max(initial=0), sites.max(initial=0)) > 1e-6:
            break
    return roads, sites


def _stretch(network: Network, plan: Plan, road: int) -> tuple[int, ...]:
    """Return `road` and the other full roads on its people's way, which would only take over."""
    width = network.roads.width
    people = np.zeros(len(width))
    for route in plan.routes:
        if road in route.roads:
            people[route.roads] += route.people
    spare = width - needed_widths(network, plan.routes).sum(axis=(1, 2))
    same = (people >= _SAME_TRAFFIC * people[road]) & (people > 0) & (spare < _EXTRA_WIDTH / 2)
    same &= width < width[road] + _EXTRA_WIDTH
    same[road] = True
    return tuple(np.flatnonzero(same).tolist())
