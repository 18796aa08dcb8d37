"""The paper's own method: its whole linear programme (P1) on GLOP, in a binary search.

It is for small networks and for checking the decomposition, with which it shares no pruning.
"""

from __future__ import annotations

import numpy as np

from ....language import tr
from ...errors import SolverError, TooLargeError
from ...model import CAR, CLOSED, FORWARD, NEVER, Ints, Network
from ...shares import share_number, share_parts
from ..flow.expansion import Expansion, spans
from ..flow.flows import Flow, fewest_cars_flow, largest_flow
from ..linear import Programme, Rows, maximise
from .draft import PlanDraft
from .planner import Planner

MAX_COLUMNS = 2_000_000
"""A larger programme is refused: GLOP would not finish it in any useful time."""


def whole_programme(network: Network, horizon: int, *, saving: float | None = None) -> Programme:
    """Return P1: the most saved by `horizon` or, given `saving`, minus the fewest cars for that.

    The first columns are the widths [road, mode, direction].
    """
    roads, sources, sites = network.roads, network.sources, network.sites
    count, steps, shares = network.vertex_count, horizon + 1, roads.transit.size
    modes, road_of_share = network.mode_count, share_parts(network, np.arange(shares))[0]
    if (shares + modes * count) * steps > MAX_COLUMNS:
        raise TooLargeError(
            tr(
                "The whole linear programme would have more than {limit:,} variables. "
                "Use the automatic method.",
                limit=MAX_COLUMNS,
            )
        )
    dry = np.minimum(_or(network.last_dry, count, NEVER), horizon)
    rows, columns = Rows(), shares
    balance = rows.add(np.zeros(modes * count * steps), 0.0).reshape(modes, count, steps)

    def new_columns(number: int) -> Ints:
        nonlocal columns
        columns += number
        return np.arange(columns - number, columns)

    rows.put(rows.add(roads.width)[road_of_share], np.arange(shares), 1.0)
    road, mode, direction = np.nonzero(roads.transit != CLOSED)
    tail = np.where(direction == FORWARD, roads.tail[road], roads.head[road])
    head = np.where(direction == FORWARD, roads.head[road], roads.tail[road])
    transit = roads.transit[road, mode, direction]
    last = np.minimum(dry[tail], dry[head] - transit)
    if roads.last_entry is not None:
        last = np.minimum(last, roads.last_entry[road, mode, direction])
    arc, step = spans(0 * last, last)
    move = new_columns(len(arc))
    rows.put(balance[mode[arc], tail[arc], step], move, -1.0)
    rows.put(balance[mode[arc], head[arc], step + transit[arc]], move, 1.0)
    q = network.q_by_mode[mode[arc]]
    narrow = step >= _or(roads.narrow_from, len(roads.width), NEVER)[road[arc]]
    q = q * np.where(narrow, _or(roads.narrow_factor, len(roads.width), 1.0)[road[arc]], 1.0)
    capacity = rows.add(np.zeros(len(arc)))
    rows.put(capacity, move, 1.0)
    rows.put(capacity, share_number(network, road, mode, direction)[arc], -q)

    vertex, step = spans(0 * dry, dry - 1)
    for of_mode in balance:
        wait = new_columns(len(vertex))
        rows.put(of_mode[vertex, step], wait, -1.0)
        rows.put(of_mode[vertex, step + 1], wait, 1.0)

    source, mode = np.nonzero((sources.start != CLOSED) & (sources.start <= dry[sources.vertex]))
    leave = new_columns(len(source))
    rows.put(balance[mode, sources.vertex[source, mode], sources.start[source, mode]], leave, 1.0)
    rows.put(rows.add(sources.people)[source], leave, 1.0)
    driving = leave[mode == CAR]
    if sources.car_limit is not None:
        rows.put(rows.add(sources.car_limit)[source[mode == CAR]], driving, 1.0)

    site, mode = np.nonzero(sites.access != CLOSED)
    closes = np.minimum(_or(sites.last_arrival, len(sites.capacity), NEVER), horizon)
    vertex = sites.vertex[site, mode]
    end, step = spans(0 * site, np.minimum(closes[site] - sites.access[site, mode], dry[vertex]))
    arrive = new_columns(len(end))
    rows.put(balance[mode[end], vertex[end], step], arrive, -1.0)
    rows.put(rows.add(sites.capacity)[site[end]], arrive, 1.0)
    if sites.parking is not None:
        rows.put(rows.add(sites.parking)[site[end]], arrive, 1.0 * (mode[end] == CAR))

    gain = np.zeros(columns)
    if saving is None:
        gain[leave] = 1
    else:
        gain[driving] = -1
        rows.put(rows.add(np.array([np.inf]), saving), leave, 1.0)
    high = np.append(roads.width[road_of_share], np.full(columns - shares, sources.people.sum()))
    return Programme(gain, np.zeros(columns), high, *rows.build(columns))


class PaperPlanner(Planner):
    """Takes every width and every bound from P1. Flows only turn its widths into routes."""

    def save_most(self) -> None:
        """Find how many can be saved, and set `most_saved` and `target` by it."""
        if self.horizon is None:
            return super().save_most()
        self.most_saved, draft = self._solve(self.horizon)
        self.best = draft
        return self.aim_for(draft.saved)

    def finish_soonest(self) -> None:
        """Double the horizon until it is enough, then bisect."""
        self.lower_bound, upper = 0, NEVER
        while self.lower_bound < min(upper, self._longest_horizon):
            horizon = 2 * self.lower_bound if upper == NEVER else (self.lower_bound + upper) // 2
            bound, draft = self._solve(horizon)
            if bound >= self.target - self.slack / 2:
                upper, self.best = horizon, draft
            else:
                self.lower_bound = horizon + 1
            self._report("time")

    def _fewest_cars(self) -> tuple[Flow, bool]:
        x = self._solve(self._end, saving=self.best.saved - self.slack / 100)[1].x
        return fewest_cars_flow(self.search.graph, x), True

    def _solve(self, horizon: int, *, saving: float | None = None) -> tuple[float, PlanDraft]:
        programme = whole_programme(self.reach.network, horizon, saving=saving)
        solution = maximise(programme, stop=self.stop)
        if solution.x is None:
            raise SolverError(tr("The linear programme could not be solved."))
        widths = np.maximum(solution.x[self.reach.links.share], 0)
        x = self.choices.from_widths(self.choices.fill(widths))
        return solution.bound, PlanDraft(x, largest_flow(Expansion(self.choices, horizon), x))


def _or(column: np.ndarray | None, count: int, default: float) -> np.ndarray:
    return np.full(count, default) if column is None else column
