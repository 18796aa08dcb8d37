"""Replay a plan against its network.

It shares nothing with the solver but the data types and the numbering of the roads' shares.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..language import tr
from .errors import SolverError
from .model import CAR, CLOSED, FORWARD, Bools, Floats, Ints, Network, Plan, Variant
from .shares import share_number, share_parts
from .sign_checker import sign_faults

TOLERANCE = 0.02
"""People. An excess is added up over the whole evacuation, so it cannot be had once a step."""
EPSILON = 1e-6
"""For widths, and for numbers that must be whole."""


@dataclass(frozen=True)
class _Trips:
    """The routes as columns. A leg is one road of one route."""

    source: Ints
    site: Ints
    mode: Ints
    people: Floats
    arrive: Ints
    legs: Ints
    leg_route: Ints
    leg_road: Ints
    leg_direction: Ints
    leg_enter: Ints


def check_plan(network: Network, plan: Plan, *, variant: Variant = "continuous") -> None:
    """Raise `SolverError` unless `plan` can be carried out. Whether it is the best is not checked.

    Args:
        network: The problem.
        plan: The plan, of which every route is replayed.
        variant: The further rules that it must keep; see `model.Variant`.
    """
    trips = _tabulate(network, plan)
    waited = _check_journeys(network, trips)
    _check_widths(network, plan.widths, trips, waited)
    _check_totals(network, trips)
    _check_variant(network, plan.widths, trips, variant)
    if variant == "signposts":
        for fault in sign_faults(network, plan):
            _require(False, fault)
    saved = float(trips.people.sum())
    _refuse(trips.arrive > plan.steps, "route {} arrives after the plan's end")
    _require(saved <= plan.most_saved + TOLERANCE, "it saves more than its own upper bound")
    _require(
        not plan.proven or saved >= plan.most_saved - TOLERANCE,
        "it is marked proven but saves fewer than its upper bound",
    )


def check_quickest(network: Network, plan: Plan, *, variant: Variant = "continuous") -> None:
    """Check a plan for which no horizon was set: its time and its bound must be consistent too.

    Args:
        network: The problem.
        plan: The plan, whose `steps` must be those of its last route.
        variant: As for `check_plan`.
    """
    check_plan(network, plan, variant=variant)
    last = max((route.arrive for route in plan.routes), default=0)
    _require(last == plan.steps, f"it claims {plan.steps} steps but its last route takes {last}")
    _require(plan.lower_bound <= plan.steps, "it ends before its own lower bound")
    _require(
        not plan.proven or plan.lower_bound == plan.steps,
        "it is marked proven but ends after its lower bound",
    )


def _require(holds: object, fault: str) -> None:
    if not holds:
        raise SolverError(
            tr(
                "The plan failed its independent check, so no result was written. "
                "This is a fault in the program, not in your data; please report it."
            ),
            details=fault,
        )


def _refuse(wrong: Bools, fault: str, numbers: Ints | None = None) -> None:
    """Fail on the first true row of `wrong`, naming it, or its entry in `numbers`."""
    if wrong.any():
        row = int(np.argwhere(wrong)[0][0])
        _require(False, fault.format(row if numbers is None else numbers[row]))


def _refuse_excess(amount: Floats, limit: Floats, fault: str) -> None:
    excess = np.maximum(amount - limit, 0)
    if not excess.sum() <= TOLERANCE:
        _require(False, fault.format(int(excess.argmax())))


def _whole(values: list[Ints], what: str) -> Ints:
    joined = np.concatenate([np.zeros(0, np.int64), *values])
    _require(joined.dtype.kind in "iu" or np.all(joined == np.round(joined)), f"{what} not whole")
    return joined.astype(np.int64, copy=False)


def _tabulate(network: Network, plan: Plan) -> _Trips:
    routes = plan.routes
    lengths = np.array(
        [(len(r.roads), len(r.directions), len(r.enter)) for r in routes], np.int64
    ).reshape(-1, 3)
    _refuse(lengths != lengths[:, :1], "route {} has lists of different lengths")
    trips = _Trips(
        source=_whole([np.array([r.source for r in routes])], "sources"),
        site=_whole([np.array([r.site for r in routes])], "sites"),
        mode=_whole([np.array([r.mode for r in routes])], "modes"),
        people=np.array([r.people for r in routes], np.float64),
        arrive=_whole([np.array([r.arrive for r in routes])], "arrival steps"),
        legs=lengths[:, 0],
        leg_route=np.repeat(np.arange(len(routes)), lengths[:, 0]),
        leg_road=_whole([r.roads for r in routes], "roads"),
        leg_direction=_whole([r.directions for r in routes], "directions"),
        leg_enter=_whole([r.enter for r in routes], "entry steps"),
    )
    # A negative index would silently count from the end.
    for values, count, what, owner in (
        (trips.source, len(network.sources.people), "source", None),
        (trips.site, len(network.sites.capacity), "site", None),
        (trips.mode, network.mode_count, "mode", None),
        (trips.leg_road, len(network.roads.width), "road", trips.leg_route),
        (trips.leg_direction, network.roads.transit.shape[2], "direction", trips.leg_route),
    ):
        _refuse((values < 0) | (values >= count), f"route {{}} names an unknown {what}", owner)
    _refuse(~(np.isfinite(trips.people) & (trips.people > 0)), "route {} carries nobody")
    return trips


def _check_journeys(network: Network, trips: _Trips) -> Ints:
    """Follow every route from stop to stop, and return the steps waited before each leg.

    A route of n legs stops at n + 1 vertices.
    """
    roads, sources, sites = network.roads, network.sources, network.sites
    start, access = sources.start[trips.source, trips.mode], sites.access[trips.site, trips.mode]
    _refuse(start == CLOSED, "route {} uses a mode that its people cannot")
    _refuse(access == CLOSED, "route {} ends at a site that refuses its mode")
    share = (trips.leg_road, trips.mode[trips.leg_route], trips.leg_direction)
    transit = roads.transit[share]
    _refuse(transit == CLOSED, "route {} uses a road that is closed to it", trips.leg_route)

    stop_route = np.repeat(np.arange(len(trips.legs)), trips.legs + 1)
    last = np.cumsum(trips.legs + 1) - 1
    first = last - trips.legs
    before_leg = np.arange(len(transit)) + trips.leg_route
    forward = trips.leg_direction == FORWARD
    tail, head = roads.tail[trips.leg_road], roads.head[trips.leg_road]
    came_to, came_at, left_from, left_at = np.zeros((4, len(stop_route)), np.int64)
    came_to[first], came_at[first] = sources.vertex[trips.source, trips.mode], start
    came_to[before_leg + 1] = np.where(forward, head, tail)
    came_at[before_leg + 1] = trips.leg_enter + transit
    left_from[before_leg], left_at[before_leg] = np.where(forward, tail, head), trips.leg_enter
    left_from[last], left_at[last] = sites.vertex[trips.site, trips.mode], trips.arrive - access

    _refuse(came_to != left_from, "route {} jumps between vertices", stop_route)
    _refuse(left_at < came_at, "route {} leaves a vertex before reaching it", stop_route)
    visits = np.sort(stop_route * network.vertex_count + came_to)
    _refuse(visits[1:] == visits[:-1], "route {} has a loop", stop_route)
    if network.last_dry is not None:
        _refuse(left_at > network.last_dry[came_to], "route {} is at a flooded vertex", stop_route)
    if roads.last_entry is not None:
        late = trips.leg_enter > roads.last_entry[share]
        _refuse(late, "route {} enters a road after it has closed", trips.leg_route)
    if sites.last_arrival is not None:
        late = trips.arrive > sites.last_arrival[trips.site]
        _refuse(late, "route {} reaches its site too late")
    return np.asarray((left_at - came_at)[before_leg])


def _check_widths(network: Network, widths: Floats, trips: _Trips, waited: Ints) -> None:
    roads = network.roads
    _require(widths.shape == roads.transit.shape, "the widths do not match the roads")
    _refuse(~(widths >= -EPSILON), "road {} has a negative or missing share")
    too_wide = widths.sum(axis=(1, 2)) > roads.width + EPSILON * np.maximum(roads.width, 1)
    _refuse(too_wide, "the shares of road {} add up to more than its width")

    share = share_number(network, trips.leg_road, trips.mode[trips.leg_route], trips.leg_direction)
    step, people = trips.leg_enter, trips.people[trips.leg_route]
    # Where a road passes less than one a step, a whole person uses the steps that they wait too.
    room = _room(network, widths, share, step)
    needed = np.ceil(1 / np.maximum(room, EPSILON) - EPSILON)
    spread = np.where(people == 1, np.clip(needed, 1, waited + 1), 1).astype(np.int64)
    share, step = np.repeat(share, spread), np.repeat(step, spread)
    people = np.repeat(people / spread, spread)
    step = step - (np.repeat(np.cumsum(spread), spread) - 1 - np.arange(len(step)))

    span = int(step.max(initial=0)) + 1
    slots, slot_of_leg = np.unique(share * span + step, return_inverse=True)
    entering = np.bincount(slot_of_leg, people, len(slots))
    share, step = np.divmod(slots, span)
    excess = np.maximum(entering - _room(network, widths, share, step), 0)
    by_road = np.bincount(share_parts(network, share)[0], excess, len(roads.width))
    _refuse(by_road > TOLERANCE, "more people enter road {} than its shares allow")


def _room(network: Network, widths: Floats, share: Ints, step: Ints) -> Floats:
    """Return how many may enter each share at each step."""
    roads = network.roads
    road, mode, direction = share_parts(network, share)
    room = widths[road, mode, direction] * network.q_by_mode[mode]
    if roads.narrow_from is not None and roads.narrow_factor is not None:
        room = room * np.where(step >= roads.narrow_from[road], roads.narrow_factor[road], 1.0)
    return np.asarray(room)


def _by_mode(network: Network, group: Ints, count: int, trips: _Trips) -> Floats:
    """Add up the routes' people as [group, mode]."""
    totals = np.zeros((count, network.mode_count))
    np.add.at(totals, (group, trips.mode), trips.people)
    return totals


def _check_totals(network: Network, trips: _Trips) -> None:
    sources, sites = network.sources, network.sites
    leaving = _by_mode(network, trips.source, len(sources.people), trips)
    arriving = _by_mode(network, trips.site, len(sites.capacity), trips)
    _refuse_excess(leaving.sum(axis=1), sources.people, "source {} sends more people than it has")
    _refuse_excess(arriving.sum(axis=1), sites.capacity, "site {} takes more than its capacity")
    if sources.car_limit is not None:
        _refuse_excess(leaving[:, CAR], sources.car_limit, "too many drive from source {}")
    if sites.parking is not None:
        _refuse_excess(arriving[:, CAR], sites.parking, "too many park at site {}")


def _fractional(values: Floats) -> Bools:
    return np.asarray(np.abs(values - np.round(values)) > EPSILON)


def _check_variant(network: Network, widths: Floats, trips: _Trips, variant: Variant) -> None:
    source_count, site_count = len(network.sources.people), len(network.sites.capacity)
    leaving = _by_mode(network, trips.source, source_count, trips)
    arriving = _by_mode(network, trips.site, site_count, trips)
    if variant in ("fixed-split", "unsplittable", "own-split"):
        given = network.roads.split
        _require(given is not None, "no split is given")
        if given is not None:
            excess = widths - given
            if variant == "own-split":  # All on foot share what is given to any of them.
                on_foot = np.arange(network.mode_count) != CAR
                excess[:, on_foot] = excess[:, on_foot].sum(axis=1, keepdims=True)
            _refuse(excess > EPSILON, "road {} does not keep to the given split")
    if variant == "integral":
        _refuse(_fractional(widths), "road {} has a fractional share")
    if variant in ("integral", "fixed-split"):
        _refuse(_fractional(leaving), "source {} sends a fraction of a person")
        _refuse(_fractional(arriving), "site {} takes a fraction of a person")
    if variant == "unsplittable":
        _refuse((leaving > 0).sum(axis=1) > 1, "source {} uses both modes")
        _refuse((arriving > 0).sum(axis=1) > 1, "site {} serves both modes")
    if variant in ("whole-lanes", "signposts"):
        _refuse(_fractional(widths[:, CAR] / network.lane_width), "road {} has part of a lane")
    if variant in ("whole-lanes", "own-split", "signposts"):
        _refuse(_fractional(trips.people), "route {} carries a fraction of a person")
    if variant in ("districts", "district-sites"):
        numbers = network.sources.district
        district = trips.source if numbers is None else numbers[trips.source]
        _refuse_choices(district, trips.mode, "district {} is told both to walk and to drive")
        if variant == "district-sites":
            _refuse_choices(district, trips.site, "district {} is sent to more than one site")


def _refuse_choices(district: Ints, choice: Ints, fault: str) -> None:
    order = np.argsort(district, kind="stable")
    district, choice = district[order], choice[order]
    _refuse((district[1:] == district[:-1]) & (choice[1:] != choice[:-1]), fault, district)
