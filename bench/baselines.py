"""What the solver is measured against: one maximum flow, the paper's method, and a heuristic."""

from __future__ import annotations

import heapq
import statistics
import time
from collections import defaultdict
from typing import Any

import numpy as np
from mixed_evacuation.core.model import Network
from mixed_evacuation.core.solver.flow.choices import Choices
from mixed_evacuation.core.solver.flow.expansion import spans
from mixed_evacuation.core.solver.flow.reach import Reach
from mixed_evacuation.core.solver.linear import StoppedError, maximise
from mixed_evacuation.core.solver.search.paper import whole_programme
from ortools.graph.python.max_flow import SimpleMaxFlow
from scipy.optimize import linprog

_UNITS_PER_PERSON = 1000
_DUST = 1e-6


def one_flow_s(network: Network, horizon: int) -> float:
    """Return the unit of speed, as the median of five runs.

    It is one OR-Tools maximum flow, building not counted, on the textbook time-expanded network
    without the copies that are of no use, with every share given its road's whole width.
    """
    reach = Reach(network)
    links, starts, ends = reach.links, reach.starts, reach.ends
    first, last = reach.earliest, reach.latest(horizon)
    people, room = network.sources.people, network.sites.capacity
    source, site = 2 + np.arange(len(people)), 2 + len(people) + np.arange(len(room))
    copies = np.maximum(last - first + 1, 0)
    base = site[-1] + 1 + np.cumsum(copies) - copies - first
    link, enter = spans(first[links.tail], last[links.head] - links.transit)
    place, step = spans(first, last - 1)
    leave, arrive = starts.steps <= last[starts.place], copies[ends.place] > 0
    arcs: list[tuple[Any, Any, Any]] = [
        (
            base[links.tail[link]] + enter,
            base[links.head[link]] + enter + links.transit[link],
            Choices(reach).links.rate[link],
        ),
        (base[place] + step, base[place] + step + 1, np.inf),
        (source[starts.terminal[leave]], (base[starts.place] + starts.steps)[leave], np.inf),
        ((base + last)[ends.place[arrive]], site[ends.terminal[arrive]], np.inf),
        (0, source, people),
        (site, 1, room),
    ]
    tail, head, capacity = map(np.concatenate, zip(*(np.broadcast_arrays(*arc) for arc in arcs)))
    units = (np.minimum(capacity, people.sum()) * _UNITS_PER_PERSON).astype(np.int64)
    times = []
    for _ in range(5):
        solver = SimpleMaxFlow()
        solver.add_arcs_with_capacity(tail, head, units)
        began = time.perf_counter()
        solver.solve(0, 1)
        times.append(time.perf_counter() - began)
    return statistics.median(times)


def whole_lp(network: Network, horizon: int, solver: str, deadline: float) -> float | None:
    """Return the most saved by `horizon` according to the paper's LP, or None at `deadline`."""
    programme = whole_programme(network, horizon)
    if solver == "GLOP":
        try:
            return float(maximise(programme, stop=lambda: time.perf_counter() > deadline).bound)
        except StoppedError:
            return None
    equal = programme.row_low == programme.row_high
    unequal = ~equal & np.isfinite(programme.row_high)
    result = linprog(
        -programme.gain,
        programme.rows[unequal],
        programme.row_high[unequal],
        programme.rows[equal],
        programme.row_high[equal],
        method="highs-ipm",  # the quickest of its methods on these programmes
        options={"time_limit": max(deadline - time.perf_counter(), 0.01)},
    )
    return -float(result.fun) if result.status == 0 else None


def paper_search(network: Network, solver: str, limit_s: float) -> tuple[int | None, int]:
    """Return Θ* by binary search, or None at the time limit, and how many LPs were finished.

    To be fair to it, the search starts between the free-flow time and twice that.
    """
    deadline, solved = time.perf_counter() + limit_s, 0
    low, high = int(Reach(network).soonest_arrival.max()), None
    while high is None or low < high:
        horizon = 2 * low if high is None else (low + high) // 2
        saved = whole_lp(network, horizon, solver, deadline)
        if saved is None:
            return None, solved
        solved += 1
        if saved >= network.sources.people.sum() - 0.02:
            high = horizon
        else:
            low = horizon + 1
    return high, solved


def ccrp_steps(network: Network, limit_s: float) -> int | None:
    """Return when the capacity-constrained route planner's evacuation ends, or None at the limit.

    It keeps sending the group that can arrive earliest, and reserves what that group uses. It
    cannot choose a split, so each road is divided evenly between the modes that lead to safety.
    """
    deadline, reach = time.perf_counter() + limit_s, Reach(network)
    choices, links = Choices(reach), reach.links
    rate = (choices.direct_widths() * choices.q).tolist()
    onward = defaultdict(list)
    for link, arc in enumerate(
        zip(links.tail.tolist(), links.head.tolist(), links.transit.tolist())
    ):
        onward[arc[0]].append((link, *arc[1:]))
    sites = defaultdict(list)
    for place, site in zip(reach.ends.place.tolist(), reach.ends.terminal.tolist()):
        sites[place].append(site)
    doors = list(zip(reach.starts.place.tolist(), reach.starts.terminal.tolist()))
    left, room = network.sources.people.tolist(), network.sites.capacity.tolist()
    to_safety, end = reach.to_safety.tolist(), 0
    used: dict[tuple[int, int], float] = defaultdict(float)
    while time.perf_counter() < deadline:
        doors = [door for door in doors if left[door[1]] > _DUST]
        # A* on the arrival step; an entry is (estimate, step, place, source, reservations).
        queue: list[tuple[int, int, int, int, tuple[tuple[int, int], ...]]]
        queue = sorted((to_safety[place], 0, place, source, ()) for place, source in doors)
        seen, site = set(), None
        while queue and site is None:
            _, step, place, source, way = heapq.heappop(queue)
            if place in seen:
                continue
            seen.add(place)
            site = next((site for site in sites[place] if room[site] > _DUST), None)
            for link, head, transit in onward[place]:
                if head not in seen:
                    enter = step
                    while rate[link] - used.get((link, enter), 0) <= _DUST:
                        enter += 1
                    entry = enter + transit, head, source, (*way, (link, enter))
                    heapq.heappush(queue, (entry[0] + to_safety[head], *entry))
        if site is None:
            return end
        group = min(left[source], room[site], *(rate[slot[0]] - used[slot] for slot in way))
        for slot in way:
            used[slot] += group
        left[source] -= group
        room[site] -= group
        end = max(end, step)
    return None
