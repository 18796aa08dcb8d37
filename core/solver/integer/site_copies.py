"""One site per district, by giving each mode and site a copy of the roads of its own.

The copies divide a road's width once and for all, where people bound for different sites could
also take turns, and only likely sites get a copy. So a plan on them is valid, but its bounds come
from the problem with free sites. Only a small network can afford every site and every turn.
"""

from __future__ import annotations

import copy
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ...model import CAR, NEVER, WALK, Bools, Ints, Plan, Progress, Route, Status, Stop
from ..flow.choices import Choices
from ..flow.reach import Links, Reach, TerminalArcs
from .variants import choices_for, districts_of, with_turns
from .whole import WholePlanner

_OPTIONS = 3
"""Each district may choose among this many of its busiest ways out, and its nearest per mode."""
_MOST_TURNS = 10_000
_SMALL = 500
"""With at most this many links times site doors, every option and every road is kept."""


def one_site_each(
    reach: Reach, horizon: int | None, time_only: bool, stop: Stop, report: Progress
) -> Plan:
    """Return the `district-sites` plan."""
    free = WholePlanner(
        choices_for(reach, "districts"),
        stop,
        lambda s: report(replace(s, upper_bound=None)),
        horizon,
    )
    free.sweeps = 1
    free.run(time_only=True)
    free.tidy()
    loose = free.plan("districts")

    def pass_on(status: Status) -> None:
        report(replace(status, lower_bound=min(loose.lower_bound, status.upper_bound or NEVER)))

    def solve(choices: Choices, *, time_only: bool) -> Plan:
        planner = WholePlanner(choices, stop, pass_on, horizon)
        planner.run(time_only=time_only)
        return planner.plan("district-sites")

    layers = layered(reach, loose.routes)
    plan = solve(choices_for(layers, "district-sites"), time_only=time_only)
    steps = max(plan.steps, reach.last_change or 0)
    if _is_small(reach) and steps * len(layers.links.tail) <= _MOST_TURNS:
        exact = solve(with_turns(layers, steps), time_only=time_only)
        if exact.proven and exact.steps <= steps:
            return exact
    as_many = plan.evacuated >= loose.evacuated - free.slack
    lower = min(loose.lower_bound, plan.steps) if as_many else 0
    proven = plan.evacuated >= loose.most_saved - free.gap - 2 * free.slack
    proven &= horizon is not None or lower == plan.steps
    return replace(
        plan,
        lower_bound=lower,
        most_saved=max(loose.most_saved, plan.evacuated),
        proven=proven,
        fewest_cars=proven and plan.by_car == 0,
    )


def _is_small(reach: Reach) -> bool:
    return len(reach.ends.mode) * len(reach.links.tail) <= _SMALL


def layered(reach: Reach, routes: Sequence[Route]) -> Reach:
    """Return `reach` with a layer per site door, around the `routes` of a plan with free sites."""
    network, starts, ends, links = reach.network, reach.starts, reach.ends, reach.links
    count, district = network.vertex_count, districts_of(network)
    to_door = [reach.steps_to(ends.place[[e]], ends.steps[[e]]) for e in range(len(ends.mode))]
    small = _is_small(reach)
    allowed = _options(reach, routes, to_door) | small
    link_parts, layers = [], [0, 0]
    start_parts: list[tuple[Ints, ...]] = []
    end_parts: list[tuple[Ints, ...]] = []
    doors = [np.flatnonzero(allowed.any(axis=0) & (ends.mode == mode)) for mode in (WALK, CAR)]
    per_mode = max(1, *map(len, doors))
    for end in np.concatenate(doors).tolist():
        mode, steps = int(ends.mode[end]), to_door[end]
        shift = (mode * per_mode + layers[mode] - mode) * count
        layers[mode] += 1
        own = np.flatnonzero(
            allowed[district[starts.terminal], end] & (steps[starts.place] < NEVER)
        )
        keep = steps[links.head] < NEVER
        if not small:
            used = [r for r in routes if (r.site, r.mode) == (ends.terminal[end], mode)]
            keep &= _corridor(links, steps, used)
        part = links.where(keep)
        link_parts.append(
            (part.share, part.tail + shift, part.head + shift, part.transit, part.last_entry)
        )
        for parts, table, rows in ((start_parts, starts, own), (end_parts, ends, [end])):
            parts.append(
                (
                    table.terminal[rows],
                    table.mode[rows],
                    table.place[rows] + shift,
                    table.steps[rows],
                )
            )
    if not end_parts:
        return reach
    result = copy.copy(reach)
    vars(result).pop("soonest_arrival", None)
    result.place_count = 2 * per_mode * count
    result.last_dry = np.tile(reach.last_dry, per_mode)
    result.starts = TerminalArcs(*map(np.concatenate, zip(*start_parts)))
    result.ends = TerminalArcs(*map(np.concatenate, zip(*end_parts)))
    result.connect(Links(*map(np.concatenate, zip(*link_parts))))
    return result


def _options(reach: Reach, routes: Sequence[Route], to_door: list[Ints]) -> Bools:
    """Return [district, end door]: whether the district may be sent there."""
    starts, ends, district = reach.starts, reach.ends, districts_of(reach.network)
    shape = (int(district.max(initial=0)) + 1, len(to_door))
    door = {pair: end for end, pair in enumerate(zip(ends.terminal.tolist(), ends.mode.tolist()))}
    sent = np.zeros(shape)
    for route in routes:
        sent[district[route.source], door[route.site, route.mode]] += route.people
    allowed = (np.argsort(np.argsort(-sent, axis=1, kind="stable"), axis=1) < _OPTIONS) & (sent > 0)
    people = reach.network.sources.people
    unlimited = np.isinf(reach.network.sites.capacity[ends.terminal])
    cost = np.zeros(shape)
    for end, steps in enumerate(to_door):
        source_steps = np.full(len(people), NEVER)
        np.minimum.at(source_steps, starts.terminal, steps[starts.place])
        cost[:, end] = np.bincount(district, people * source_steps, shape[0])
    for kind in (ends.mode == WALK, ends.mode == CAR, unlimited & (ends.mode == WALK)):
        if kind.any():
            allowed[np.arange(shape[0]), np.where(kind, cost, np.inf).argmin(axis=1)] = True
    return allowed


def _corridor(links: Links, steps: Ints, routes: Sequence[Route]) -> Bools:
    """Return the links that lead straight to the door, or that `routes` to it use."""
    shares = [4 * route.roads + 2 * route.mode + route.directions for route in routes]
    used = np.isin(links.share, np.concatenate([*shares, np.zeros(0, dtype=np.int64)]))
    keep: Bools = used | (steps[links.tail] == steps[links.head] + links.transit)
    return keep
