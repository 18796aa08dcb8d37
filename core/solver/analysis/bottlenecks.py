"""The roads, sites, parking and limits on driving that hold an evacuation back."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass
from typing import Literal

import numpy as np

from ...model import CAR, Floats, Network, Plan, Stop, never, silent
from ..api import TOLERANCE, quickest_plan
from ..flow.choices import WHOLE_TOLERANCE, Choices
from ..flow.reach import Reach, TerminalArcs
from ..linear import StoppedError
from ..search.draft import needed_widths
from ..search.master import Master
from ..search.planner import Planner

_EXTRA_WIDTH = 1.0
"""How much a road is widened to see what that gains: a metre, in a real town."""
_EXTRA_PLACES = 0.1
"""The same for a site, its parking and the number who may drive, as a share of what there is."""
_PRICING_ROUNDS = 30
"""Rounds of search for the prices. They only rank what to try, so they need not be exact."""
_SAME_TRAFFIC = 0.7
"""A full road that carries this share of another's people belongs to the same stretch."""
_LEAST_SCORE = 1e-6
"""A smaller gain, in people, is rounding error."""

Kind = Literal["road", "site", "parking", "car_limit"]


@dataclass(frozen=True, eq=False)
class Bottleneck:
    """A limit, and the result of solving again with `extra` more of it.

    It is a stretch of road, a site's capacity or parking, or the town's number who may drive.
    """

    kind: Kind
    roads: tuple[int, ...]
    site: int | None
    extra: float
    """Units of width, places, parking spaces, or people who may drive."""
    score: float
    """From the duals: how many more people `extra` would bring in, at best, one step earlier."""
    steps_saved: int
    people_saved: float
    proven: bool
    plan: Plan
    network: Network


def find_bottlenecks(
    network: Network, plan: Plan, *, count: int, people_per_car: float = 1.0, stop: Stop = never
) -> list[Bottleneck]:
    """Return the limits that it would help most to raise, the most helpful first.

    There are none if only distance holds the evacuation back. A limit of 0 is a closure or a ban,
    and is not tried.

    Args:
        network: The problem.
        plan: Its quickest plan under the continuous variant.
        count: How many to try, by their dual prices. Each is solved again.
        people_per_car: How much of `sites.parking` is one parking space.
        stop: Once it returns true, those tried so far are returned.
    """
    found: list[Bottleneck] = []
    extras = _extras(network, people_per_car)
    with suppress(StoppedError):
        scores = _scores(network, plan, extras, stop)
        trials = [
            (kind, index)
            for kind, values in scores.items()
            for index in np.flatnonzero(values >= _LEAST_SCORE).tolist()
        ]
        taken: set[int] = set()
        for kind, index in sorted(trials, key=lambda trial: -scores[trial[0]][trial[1]]):
            if len(found) == count or stop():
                break
            if kind == "road" and index in taken:
                continue
            roads = _stretch(network, plan, index) if kind == "road" else ()
            taken.update(roads)
            rows = list(roads or [index])
            wider = _raised(network, kind, rows, extras[kind])
            better = quickest_plan(wider, time_only=True, start=plan, stop=stop)
            if not better.proven and stop():
                break
            gained = better.evacuated - plan.evacuated
            extra = extras[kind].sum() if kind == "car_limit" else extras[kind][index]
            found.append(
                Bottleneck(
                    kind=kind,
                    roads=roads,
                    site=index if kind in ("site", "parking") else None,
                    extra=round(float(extra) / (people_per_car if kind == "parking" else 1), 6),
                    score=float(scores[kind][rows].sum()),
                    steps_saved=plan.steps - better.steps,
                    people_saved=gained if abs(gained) > TOLERANCE else 0.0,
                    proven=plan.proven and better.proven,
                    plan=better,
                    network=wider,
                )
            )
    return sorted(found, key=lambda b: (-b.people_saved, -b.steps_saved, -b.score))


def _extras(network: Network, people_per_car: float) -> dict[Kind, Floats]:
    """Return how much each limit is raised, in the network's units, by road, site or source."""
    sites, sources = network.sites, network.sources

    def whole_share(limit: Floats) -> Floats:
        return np.ceil(np.where(np.isfinite(limit), limit, 0) * _EXTRA_PLACES - WHOLE_TOLERANCE)

    parking = np.zeros(len(sites.capacity)) if sites.parking is None else sites.parking
    allowed = sources.people if sources.car_limit is None else sources.car_limit
    barred = np.maximum(sources.people - allowed, 0) * (allowed > 0)
    drivers = min(float(whole_share(allowed[barred > 0].sum())), barred.sum())
    return {
        "road": np.full(len(network.roads.width), _EXTRA_WIDTH),
        "site": whole_share(sites.capacity),
        "parking": whole_share(parking / people_per_car) * people_per_car,
        "car_limit": barred * (drivers / barred.sum() if drivers else 0),
    }


def _raised(network: Network, kind: Kind, rows: list[int], extra: Floats) -> Network:
    """Return `network` with `extra` more at `rows`; the number who may drive rises everywhere."""
    if kind == "car_limit" and network.sources.car_limit is not None:
        return network.with_sources(car_limit=extra + network.sources.car_limit)
    added = np.zeros(len(extra))
    added[rows] = extra[rows]
    if kind == "road":
        return network.with_roads(width=added + network.roads.width)
    if kind == "parking" and network.sites.parking is not None:
        return network.with_sites(parking=added + network.sites.parking)
    return network.with_sites(capacity=added + network.sites.capacity)


def _scores(
    network: Network, plan: Plan, extras: dict[Kind, Floats], stop: Stop
) -> dict[Kind, Floats]:
    """Return the people that each extra is worth: for saving more if possible, else sooner."""
    planner = Planner(Choices(Reach(network)).share_widths(), stop, silent)
    planner.start_from(plan)
    search, choices, reach = planner.search, planner.choices, planner.reach
    horizons = [(plan.steps - 1, False)]
    if plan.evacuated < choices.total - TOLERANCE:
        horizons.insert(0, (-1 if reach.last_change is None else reach.last_change, True))
    for horizon, open_ended in horizons:
        search.move_to(horizon, open_ended=open_ended)
        search.save_most(rounds=_PRICING_ROUNDS)
        prices = Master(search.partition).solve(search.x, stop).prices
        if prices is None:
            continue
        graph, worth = search.graph, -prices
        worth[:2] = -1, 0  # a unit of flow earns 1 as it leaves SOURCE, and nothing at SINK
        worth = worth[search.partition.labels]
        gain = np.maximum(worth[graph.head] - worth[graph.tail], 0) * (graph.rate > 0)
        moves, roads = graph.moves, np.zeros(len(network.roads.width))
        links = np.bincount(graph.link, gain[moves] * graph.rate[moves], len(choices.road))
        np.maximum.at(roads, choices.road, links)
        parking = _by_car(reach.ends, gain[graph.ends], extras["parking"])
        drivers = _by_car(reach.starts, gain[graph.starts], extras["car_limit"])
        scores: dict[Kind, Floats] = {
            "road": roads * extras["road"],
            "site": gain[graph.rooms] * extras["site"],
            "parking": parking,
            "car_limit": drivers.sum(keepdims=True),
        }
        if any((values >= _LEAST_SCORE).any() for values in scores.values()):
            return scores
    return {}


def _by_car(arcs: TerminalArcs, gain: Floats, extra: Floats) -> Floats:
    """Return what the `extra` of each source or site is worth on its arc for cars."""
    return np.bincount(arcs.terminal, gain * (arcs.mode == CAR), len(extra)) * extra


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
