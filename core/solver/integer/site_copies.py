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

from ...model import CAR, NEVER, Bools, Floats, Ints, Plan, Progress, Route, Status, Stop, silent
from ...shares import share_number
from ..flow.choices import Choices
from ..flow.reach import Links, Reach, TerminalArcs
from ..search.fallback import at_least_as_good
from ..search.planner import Planner
from .instructions import Instructions
from .variants import choices_for, districts_of, with_turns
from .walking import walk_to_nearest
from .whole import WholePlanner

_OPTIONS = 3
"""Each district may choose among this many of its busiest ways out, and its nearest per mode."""
_MOST_TURNS = 10_000
"""Up to this many links times steps, the copies may take turns on a road, which is exact."""
_SMALL = 500
"""With at most this many links times end arcs, every option and every road is kept."""
_REFINED = 2
"""This many of the quick choices of sites get their best widths and routes."""


def instructed_routes(
    reach: Reach, horizon: int | None, start: Plan | None, stop: Stop
) -> list[Sequence[Route]]:
    """Return plans with one mode and one site per district: one or two at once, more unless `stop`.

    They may use the roads that the plan `start` does.
    """
    instructions = Instructions(reach)
    found: list[Sequence[Route]] = [instructions.first_plan(horizon)]
    if horizon is None and np.isfinite(reach.network.sites.capacity).any():
        # With no end to meet, the last to choose walk to whichever far site is left.
        walked = max((route.arrive for route in walk_to_nearest(reach.network)), default=0)
        if any(route.arrive > walked for route in found[0]):
            found.append(instructions.first_plan(walked))
    same_roads = start is not None and start.widths.shape == reach.network.roads.transit.shape
    known = start.routes if start is not None and same_roads else ()
    for routes in [] if stop() else instructions.promising(horizon, stop)[:_REFINED]:
        if not stop():
            copies = with_site_copies(reach, [*routes, *known], _people_sent(reach, routes) > 0)
            planner = Planner(Choices(copies).share_widths(), stop, silent, horizon)
            planner.run(time_only=True)
            planner.tidy()
            found.append(planner.plan("district-sites").routes)
    return found


def one_site_each(
    reach: Reach,
    horizon: int | None,
    time_only: bool,
    known: Sequence[Sequence[Route]],
    stop: Stop,
    report: Progress,
) -> Plan:
    """Return the `district-sites` plan, which is no worse than the `known` ones."""
    free = WholePlanner(
        choices_for(reach, "districts"),
        stop,
        lambda s: report(replace(s, upper_bound=None)),
        horizon,
    )
    free.sweeps = 1
    free.run(time_only=True)
    free.tidy()
    free_plan = free.plan("districts")

    def pass_on(status: Status) -> None:
        report(replace(status, lower_bound=min(free_plan.lower_bound, status.upper_bound or NEVER)))

    def solve(choices: Choices, *, time_only: bool) -> Plan:
        planner = WholePlanner(choices, stop, pass_on, horizon)
        planner.run(time_only=time_only)
        return planner.plan("district-sites")

    options = _options(reach, free_plan.routes) | _is_small(reach)
    copies = with_site_copies(reach, free_plan.routes, options)
    plan = solve(choices_for(copies, "district-sites"), time_only=time_only)
    steps = max(plan.steps, reach.last_change or 0)
    if _is_small(reach) and steps * len(copies.links.tail) <= _MOST_TURNS:
        exact = solve(with_turns(copies, steps), time_only=time_only)
        if exact.proven and exact.steps <= steps:
            return exact
    plan = at_least_as_good(plan, known, reach, "district-sites", horizon)
    as_many = plan.evacuated >= free_plan.evacuated - free.slack
    lower = min(free_plan.lower_bound, plan.steps) if as_many else 0
    proven = plan.evacuated >= free_plan.most_saved - free.gap - 2 * free.slack
    proven &= horizon is not None or lower == plan.steps
    return replace(
        plan,
        lower_bound=lower,
        most_saved=max(free_plan.most_saved, plan.evacuated),
        proven=proven,
        fewest_cars=proven and plan.by_car == 0,
        ended_by=None if proven else "stop" if stop() else "size",
    )


def _is_small(reach: Reach) -> bool:
    return len(reach.ends.mode) * len(reach.links.tail) <= _SMALL


def with_site_copies(reach: Reach, routes: Sequence[Route], allowed: Bools) -> Reach:
    """Return `reach` with a copy of the roads per end arc, kept near `routes`.

    `allowed[district, end arc]` says who may use each copy.
    """
    network, starts, ends, links = reach.network, reach.starts, reach.ends, reach.links
    count, district = network.vertex_count, districts_of(network)
    to_end, small = reach.steps_to_each_end, _is_small(reach)
    link_parts, made = [], [0] * network.mode_count
    start_parts: list[tuple[Ints, ...]] = []
    end_parts: list[tuple[Ints, ...]] = []
    wanted = allowed.any(axis=0)
    by_mode = [np.flatnonzero(wanted & (ends.mode == m)) for m in range(network.mode_count)]
    per_mode = max(1, *map(len, by_mode))
    for end in np.concatenate(by_mode).tolist():
        mode, steps = int(ends.mode[end]), to_end[end]
        # Every mode gets room for `per_mode` copies, so places stay numbered mode by mode.
        shift = (mode * per_mode + made[mode] - mode) * count
        made[mode] += 1
        own = np.flatnonzero(
            allowed[district[starts.terminal], end] & (steps[starts.place] < NEVER)
        )
        keep = steps[links.head] < NEVER
        if not small:
            used = [r for r in routes if (r.site, r.mode) == (ends.terminal[end], mode)]
            keep &= _corridor(reach, steps, used)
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
    for cached in ("soonest_arrival", "steps_to_each_end"):
        vars(result).pop(cached, None)
    result.place_count = network.mode_count * per_mode * count
    result.last_dry = np.tile(reach.last_dry, per_mode)
    result.starts = TerminalArcs(*map(np.concatenate, zip(*start_parts)))
    result.ends = TerminalArcs(*map(np.concatenate, zip(*end_parts)))
    result.connect(Links(*map(np.concatenate, zip(*link_parts))))
    return result


def _people_sent(reach: Reach, routes: Sequence[Route]) -> Floats:
    """Return [district, end arc]: how many people `routes` take there."""
    ends, district = reach.ends, districts_of(reach.network)
    end_of = {pair: end for end, pair in enumerate(zip(ends.terminal.tolist(), ends.mode.tolist()))}
    sent = np.zeros((int(district.max(initial=0)) + 1, len(ends.mode)))
    for route in routes:
        sent[district[route.source], end_of[route.site, route.mode]] += route.people
    return sent


def _options(reach: Reach, routes: Sequence[Route]) -> Bools:
    """Return [district, end arc]: whether the district may be sent there."""
    starts, ends, district = reach.starts, reach.ends, districts_of(reach.network)
    sent = _people_sent(reach, routes)
    shape = sent.shape
    allowed = (np.argsort(np.argsort(-sent, axis=1, kind="stable"), axis=1) < _OPTIONS) & (sent > 0)
    people = reach.network.sources.people
    unlimited = np.isinf(reach.network.sites.capacity[ends.terminal])
    cost = np.zeros(shape)
    for end, steps in enumerate(reach.steps_to_each_end):
        source_steps = np.full(len(people), NEVER)
        np.minimum.at(source_steps, starts.terminal, steps[starts.place])
        cost[:, end] = np.bincount(district, people * source_steps, shape[0])
    modes = range(reach.network.mode_count)
    of_mode = [ends.mode == mode for mode in modes]
    for kind in (*of_mode, *(unlimited & of_mode[mode] for mode in modes if mode != CAR)):
        if kind.any():
            allowed[np.arange(shape[0]), np.where(kind, cost, np.inf).argmin(axis=1)] = True
    return allowed


def _corridor(reach: Reach, steps: Ints, routes: Sequence[Route]) -> Bools:
    """Return the links that lead straight to a site, `steps` away, or that `routes` to it use."""
    links = reach.links
    shares = [share_number(reach.network, r.roads, r.mode, r.directions) for r in routes]
    used = np.isin(links.share, np.concatenate([*shares, np.zeros(0, dtype=np.int64)]))
    keep: Bools = used | (steps[links.tail] == steps[links.head] + links.transit)
    return keep
