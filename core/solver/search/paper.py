"""The paper's own method: its whole linear programme (P1) on GLOP, in a binary search.

It is for small networks and for checking the decomposition, with which it shares no pruning.
"""

from __future__ import annotations

import numpy as np

from ....language import tr
from ...errors import SolverError, TooLargeError
from ...model import CAR, CLOSED, NEVER, Ints, Network
from ..flow.expansion import Expansion, spans
from ..flow.flows import Flow, fewest_cars_flow, largest_flow
from ..linear import Programme, Rows, maximise
from .draft import PlanDraft
from .planner import Planner

MAX_COLUMNS = 2_000_000


def whole_programme(network: Network, horizon: int, *, saving: float | None = None) -> Programme:
    """Return P1: the most saved by `horizon` or, given `saving`, minus the fewest cars for that.

    The first columns are the widths [road, mode, direction].
    """
    roads, sources, sites = network.roads, network.sources, network.sites
    count, steps, shares = network.vertex_count, horizon + 1, 4 * len(roads.width)
    if (shares + 2 * count) * steps > MAX_COLUMNS:
        raise TooLargeError(
            tr(
                "The whole linear programme would have more than {limit:,} variables. "
                "Use the automatic method.",
                limit=MAX_COLUMNS,
            )
        )
    dry = np.minimum(_or(network.last_dry, count, NEVER), horizon)
    rows, columns = Rows(), shares
    balance = rows.add(np.zeros(2 * count * steps), 0.0).reshape(2, count, steps)

    def new_columns(number: int) -> Ints:
        nonlocal columns
        columns += number
        return np.arange(columns - number, columns)

    rows.put(rows.add(roads.width).repeat(4), np.arange(shares), 1.0)
    road, mode, back = np.nonzero(roads.transit != CLOSED)
    tail = np.where(back, roads.head[road], roads.tail[road])
    head = np.where(back, roads.tail[road], roads.head[road])
    transit = roads.transit[road, mode, back]
    last = np.minimum(dry[tail], dry[head] - transit)
    if roads.last_entry is not None:
        last = np.minimum(last, roads.last_entry[road, mode, back])
    arc, step = spans(0 * last, last)
    move = new_columns(len(arc))
    rows.put(balance[mode[arc], tail[arc], step], move, -1.0)
    rows.put(balance[mode[arc], head[arc], step + transit[arc]], move, 1.0)
    q = np.where(mode[arc] == CAR, network.q_car, network.q_walk)
    narrow = step >= _or(roads.narrow_from, shares // 4, NEVER)[road[arc]]
    q = q * np.where(narrow, _or(roads.narrow_factor, shares // 4, 1.0)[road[arc]], 1.0)
    capacity = rows.add(np.zeros(len(arc)))
    rows.put(capacity, move, 1.0)
    rows.put(capacity, (4 * road + 2 * mode + back)[arc], -q)

    vertex, step = spans(0 * dry, dry - 1)
    for layer in balance:
        wait = new_columns(len(vertex))
        rows.put(layer[vertex, step], wait, -1.0)
        rows.put(layer[vertex, step + 1], wait, 1.0)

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
    door, step = spans(0 * site, np.minimum(closes[site] - sites.access[site, mode], dry[vertex]))
    arrive = new_columns(len(door))
    rows.put(balance[mode[door], vertex[door], step], arrive, -1.0)
    rows.put(rows.add(sites.capacity)[site[door]], arrive, 1.0)
    if sites.parking is not None:
        rows.put(rows.add(sites.parking)[site[door]], arrive, 1.0 * (mode[door] == CAR))

    gain = np.zeros(columns)
    if saving is None:
        gain[leave] = 1
    else:
        gain[driving] = -1
        rows.put(rows.add(np.array([np.inf]), saving), leave, 1.0)
    high = np.append(roads.width.repeat(4), np.full(columns - shares, sources.people.sum()))
    return Programme(gain, np.zeros(columns), high, *rows.build(columns))


class PaperPlanner(Planner):
    """Takes every width and every bound from P1. Flows only turn its widths into routes."""

    def save_most(self) -> None:
        """Settle `most` and `target`."""
        if self.horizon is None:
            return super().save_most()
        self.most, draft = self._solve(self.horizon)
        self.best = draft
        return self.aim_for(draft.saved)

    def finish_soonest(self) -> None:
        """Double the horizon until it is enough, then bisect."""
        self.lower, upper = 0, NEVER
        while self.lower < min(upper, self._limit):
            horizon = 2 * self.lower if upper == NEVER else (self.lower + upper) // 2
            bound, draft = self._solve(horizon)
            if bound >= self.target - self.slack / 2:
                upper, self.best = horizon, draft
            else:
                self.lower = horizon + 1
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
