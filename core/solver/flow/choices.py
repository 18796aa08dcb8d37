"""What a plan may decide: the variables that set capacities in the time-expanded network.

Every variant is the same maximum flow under other choices, so one search serves them all.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import scipy

from ...model import CAR, Bools, Floats, Ints, Roads
from ...shares import share_parts
from ..linear import Rows
from .reach import Reach

FIXED = 0
"""The variable that is always 1, for capacities that nobody chooses."""
WHOLE_TOLERANCE = 1e-7
"""A number this close to a whole one is taken as whole: the difference is floating-point error."""
_LEAST_WISH = 0.05
"""The weight that every link gets when a road is first divided, so that none starts closed."""


@dataclass(frozen=True, eq=False)
class Gates:
    """Capacities of the form `rate * x[variable]`, in people."""

    variable: Ints
    rate: Floats

    @staticmethod
    def fixed(capacity: Floats) -> Gates:
        """Return capacities that depend on no choice."""
        return Gates(np.full(len(capacity), FIXED), capacity)


def narrowing(roads: Roads, road: Ints, step: Ints) -> Floats | float:
    """Return the factor by which each `road` has narrowed when it is entered at `step`."""
    if roads.narrow_from is None or roads.narrow_factor is None:
        return 1.0
    return np.where(step >= roads.narrow_from[road], roads.narrow_factor[road], 1.0)


class Choices:
    """Variables, their limits, and the capacities that they set. Built by `integer.variants`.

    `low`, `high` and `whole` describe each variable, and `rows` ties them together. An array of
    their values is called `x` throughout the solver. `road`, `mode` and `q` are indexed [link].
    """

    def __init__(self, reach: Reach) -> None:
        network, starts, ends = reach.network, reach.starts, reach.ends
        self.reach = reach
        self.low, self.high = np.ones(1), np.ones(1)
        self.whole: Bools = np.zeros(1, dtype=bool)
        self.neutral = np.ones(1)
        """Values that keep to the rows, though not to `whole`, for a search to start from."""
        self.rows = Rows()
        self.road, self.mode, _ = share_parts(network, reach.links.share)
        self.by_car: Bools = self.mode == CAR
        self.q: Floats = network.q_by_mode[self.mode]
        self.total = float(network.sources.people.sum())
        self.unlimited = 2 * self.total
        """A capacity that no flow can fill. Unlike `inf`, it can be scaled and added up."""

        people = network.sources.people
        room = np.minimum(network.sites.capacity, self.unlimited)
        self.links = Gates.fixed(self.q * network.roads.width[self.road])
        self.starts = Gates.fixed(2 * people[starts.terminal])
        self.ends = Gates.fixed(np.full(len(ends.mode), self.unlimited))
        self.room = Gates.fixed(room)
        for gates, arcs, limit in (
            (self.starts, starts, network.sources.car_limit),
            (self.ends, ends, network.sites.parking),
        ):
            if limit is not None:
                cars = arcs.mode == CAR
                gates.rate[cars] = np.minimum(gates.rate[cars], limit[arcs.terminal[cars]])

        self.lanes: Ints | None = None
        """Under whole lanes, the variable that counts the lanes of each car link."""
        self.footway: Ints | None = None
        """If the links on foot divide given footways, the footway of each, in their order."""
        self.turns: Ints | None = None
        """[link, step]: if set, the variable at each step; the last column holds ever after."""
        self.whole_routes = False
        """Whether every capacity is rounded down to whole people."""
        self.exact_gates = False
        """Whether a flow counts only if it fills `starts` and `ends` exactly."""

    def add(self, high: Floats, *, whole: bool = False, neutral: float = 0.0) -> Ints:
        """Add variables from 0 to `high`, and return their numbers."""
        self.low = np.append(self.low, np.zeros(len(high)))
        self.high = np.append(self.high, np.floor(high + 1e-9) if whole else high)
        self.neutral = np.append(self.neutral, high * neutral)
        self.whole = np.append(self.whole, np.full(len(high), whole))
        return np.arange(len(self.high) - len(high), len(self.high))

    @cached_property
    def limits(self) -> tuple[scipy.sparse.csr_matrix, Floats, Floats]:
        """The rows that bind the variables, with their lower and upper limits."""
        return self.rows.build(len(self.high))

    @cached_property
    def block(self) -> Ints:
        """A number shared by variables that rows tie together, such as the shares of a road."""
        touches = abs(self.limits[0])
        graph = scipy.sparse.bmat([[None, touches.T], [touches, None]])
        labels: Ints = scipy.sparse.csgraph.connected_components(graph, directed=False)[1]
        return labels[: len(self.high)]

    @property
    def only_widths(self) -> bool:
        """Whether the links' widths are chosen, in any amount, and nothing else is."""
        chosen = self.links.variable != FIXED
        return bool(chosen.any() and len(self.high) == 1 + chosen.sum() and not self.whole.any())

    def moves(self, link: Ints, step: Ints) -> Gates:
        """Return the capacity of each `link` when it is entered at `step`."""
        variable, rate = self.links.variable[link], self.links.rate[link]
        if self.turns is not None:
            variable = self.turns[link, np.minimum(step, self.turns.shape[1] - 1)]
        rate = rate * narrowing(self.reach.network.roads, self.road[link], step)
        if self.whole_routes:
            rate = np.where(variable == FIXED, np.floor(rate + WHOLE_TOLERANCE), rate)
        return Gates(variable, rate)

    def fill(self, wish: Floats) -> Floats:
        """Return link widths in proportion to `wish` that use all of each road."""
        width = self.reach.network.roads.width
        asked = np.bincount(self.road, wish, len(width))
        filled: Floats = wish * (width / np.where(asked > 0, asked, 1))[self.road]
        return filled

    def direct_widths(self) -> Floats:
        """Return link widths that favour the shortest ways to safety but close nothing."""
        return self.fill(np.where(self.reach.direct, 1 + _LEAST_WISH, _LEAST_WISH))

    def from_widths(self, widths: Floats, rest: Floats | None = None) -> Floats:
        """Return `rest` (by default `neutral`) with the links given `widths`."""
        x = (self.neutral if rest is None else rest).copy()
        chosen = self.links.variable != FIXED
        x[self.links.variable[chosen]] = (widths * self.q)[chosen] / self.links.rate[chosen]
        if self.turns is not None:
            x[self.turns] = widths[:, None]
            x[self._shares] = np.bincount(self._share_of, widths)
        if self.lanes is not None:
            # Cars get no more than the road's whole lanes could carry.
            network, road = self.reach.network, self.road[self.by_car]
            lanes = widths[self.by_car] / network.lane_width
            asked = np.bincount(road, lanes, len(network.roads.width))[road]
            fits = np.minimum(1, self.high[self.lanes] / np.maximum(asked, 1e-12))
            x[self.lanes] = lanes * fits
            x[self.links.variable[self.by_car]] *= fits
        if self.footway is not None:
            # Each footway is divided in the proportions of `widths`, and all of it is used.
            walked = self.links.variable[~self.by_car]
            wish = x[walked] + 1e-12
            x[walked] = self.high[walked] * wish / np.bincount(self.footway, wish)[self.footway]
        return np.minimum(x, self.high)

    def share_widths(self, *, whole: bool = False) -> Choices:
        """Let the links of each road divide its width freely, and return self."""
        width = self.reach.network.roads.width
        self.links = Gates(self.add(width[self.road], whole=whole), self.q)
        self.rows.put(self.rows.add(width)[self.road], self.links.variable, 1.0)
        return self

    def share_by_turns(self, steps: int) -> Choices:
        """Like `share_widths`, but links that copy one share divide it anew at each of `steps`."""
        width = self.reach.network.roads.width
        shares, self._share_of = np.unique(self.reach.links.share, return_inverse=True)
        road = share_parts(self.reach.network, shares)[0]
        self._shares = self.add(width[road])
        self.rows.put(self.rows.add(width)[road], self._shares, 1.0)
        self.turns = self.add(width[self.road].repeat(steps + 1)).reshape(-1, steps + 1)
        self.links = Gates(self.turns[:, -1], self.q)
        within = self.rows.add(np.zeros(len(shares) * (steps + 1))).reshape(-1, steps + 1)
        self.rows.put(within[self._share_of], self.turns, 1.0)
        self.rows.put(within, self._shares[:, None], -1.0)
        return self
