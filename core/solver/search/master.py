"""The small programme: the best choices for the network with each class contracted to a node."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ...model import Bools, Floats, Ints, Stop
from ..flow.choices import FIXED
from ..flow.expansion import SINK, SOURCE
from ..linear import Programme, Rows, maximise
from .partition import Partition

_SPARE = 0.05
"""A proposal tries to leave room for this share more people from every class of sources."""
_SPARE_GAIN = 0.001
"""What room for one more person is worth: far less than saving one."""
_CHANGE_COST = 1e-4
"""What lowering a variable by one costs, in people: only enough to break ties."""
_NONE = np.zeros(0, dtype=np.int64)


@dataclass(frozen=True, eq=False)
class Proposal:
    """Choices (None if none were found), and what they achieve in the contracted network."""

    x: Floats | None
    value: float
    bound: float
    """No choices achieve more in the real network."""
    prices: Floats | None = None
    """Per class, how much one more person there would add."""
    hope: float = np.inf
    """An estimate of the most that any choices achieve. Unlike `bound`, it proves nothing."""


class Master:
    """Maximises the people saved or, given `saving`, minus the cars needed to save that many."""

    def __init__(self, partition: Partition, *, saving: float | None = None) -> None:
        graph, labels = partition.graph, partition.labels
        self.choices, self.saving = graph.choices, saving
        self.classes = len(partition.marks)
        arcs = graph.first_of_runs(np.diff(labels, prepend=-1) != 0)
        tail, head = labels[graph.tail[arcs]], labels[graph.head[arcs]]
        rate = graph.rate[arcs] * np.diff(arcs, append=len(graph.tail))
        crosses = (tail != head) & (rate > 0)
        arcs, rate = arcs[crosses], rate[crosses]
        # Arcs between the same two classes merge into one pair, unless their cost (0 or 1) differs.
        key = (tail[crosses] * self.classes + head[crosses]) * 2
        if saving is not None:
            key += graph.car_cost[arcs]
        key, pair = np.unique(key, return_inverse=True)
        self.cost = key % 2
        self.tail, self.head = np.divmod(key // 2, self.classes)
        variable = graph.variable[arcs]
        fixed = variable == FIXED
        self.unlimited = self.choices.unlimited
        self.constant = np.minimum(np.bincount(pair[fixed], rate[fixed], len(key)), self.unlimited)
        chosen = ~fixed & (self.constant[pair] < self.unlimited)
        self.pair, self.variable, self.rate = pair[chosen], variable[chosen], rate[chosen]
        self.varying, self.row_of = np.unique(self.pair, return_inverse=True)
        """The pairs whose capacity is chosen, and which of them each entry of `pair` is."""
        self.leaving = np.flatnonzero(self.tail == SOURCE)
        self.worth = (self.tail == SOURCE) * 1.0 if saving is None else -1.0 * self.cost
        self.steps = max(graph.horizon + 1, 1)

    def solve(
        self,
        around: Floats,
        stop: Stop,
        *,
        stiffness: Floats | None = None,
        spare: bool = False,
        whole: bool = False,
        frozen: Bools | None = None,
        at_least: float | None = None,
        limits: str = "",
    ) -> Proposal:
        """Return the best choices; those that make no difference here stay as in `around`.

        With `stiffness` (per variable, the relative cost of lowering it), they keep near `around`.
        With `spare`, they leave room for more people to be saved. Either voids the bound.
        """
        choices, pairs, free = self.choices, len(self.tail), self.free(frozen)
        x = around.copy()
        if stiffness is None:
            x[free] = choices.low[free]
        roomy = self.leaving if spare and self.saving is None else _NONE
        programme = self.programme(x, free, roomy, self.saving if at_least is None else at_least)
        rise = pairs + len(roomy) + np.arange(len(free))
        fall = rise + len(free)
        if stiffness is not None:
            cost = _CHANGE_COST
            if at_least is not None:
                programme.gain[:], cost = 0, 1
            programme.gain[rise], programme.gain[fall] = -cost / 100, -cost * stiffness[free]
        if whole:
            integer = np.zeros(len(programme.gain), dtype=bool)
            integer[rise] = integer[fall] = choices.whole[free]
            programme = replace(programme, whole=integer)
        solution = maximise(programme, stop=stop, limits=limits)
        plain = stiffness is None and not spare
        bound = solution.bound if plain or solution.bound == -np.inf else np.inf
        if solution.x is None:
            return Proposal(None, -np.inf, bound)
        x[free] += solution.x[rise] - solution.x[fall]
        x[x < 1e-9] = 0
        value = float(self.worth @ solution.x[:pairs])
        prices = None if solution.duals is None else solution.duals[: self.classes]
        return Proposal(np.minimum(x, choices.high), value, bound, prices)

    def free(self, frozen: Bools | None = None) -> Ints:
        """Return the variables that matter here, and those tied to them."""
        choices = self.choices
        touched = np.isin(choices.block, choices.block[self.variable]) | choices.exact_gates
        touched[FIXED] = False
        return np.flatnonzero(touched if frozen is None else touched & ~frozen)

    def programme(
        self, x: Floats, free: Ints, spare: Ints = _NONE, floor: float | None = None
    ) -> Programme:
        """Return the programme for changing the `free` variables of `x`.

        Columns: the flow on each pair of classes, the `spare` flow, rises, then falls. Rows: each
        class's balance, each varying pair's capacity, then the rest.
        """
        choices, pairs = self.choices, np.arange(len(self.tail))
        matrix, row_low, row_high = choices.limits
        touched = np.zeros(len(x), dtype=bool)
        touched[free] = True
        rise = len(pairs) + len(spare) + np.cumsum(touched) - 1

        rows = Rows()
        ends = np.isin(np.arange(self.classes), (SOURCE, SINK))
        balance = rows.add(np.where(ends, np.inf, 0.0), np.where(ends, -np.inf, 0.0))
        rows.put(balance[self.head], pairs, 1.0)
        rows.put(balance[self.tail], pairs, -1.0)
        rows.put(balance[self.head[spare]], len(pairs) + np.arange(len(spare)), 1.0)
        varying, row_of = self.varying, self.row_of
        present = np.bincount(row_of, self.rate * x[self.variable], len(varying))
        capacity = rows.add(self.constant[varying] + present)
        rows.put(capacity, varying, 1.0)
        binding = np.flatnonzero(abs(matrix) @ touched)
        terms, used = matrix[binding].tocoo(), matrix[binding] @ x
        headroom = row_high[binding] - used
        headroom[(headroom < 0) & (headroom > -1e-7)] = 0
        limit = rows.add(headroom, row_low[binding] - used)
        row = np.append(capacity[row_of], limit[terms.row])
        variable, factor = np.append(self.variable, terms.col), np.append(-self.rate, terms.data)
        if floor is not None:
            rows.put(rows.add(np.array([np.inf]), floor), self.leaving, 1.0)
        if choices.exact_gates:
            promised = x[choices.starts.variable].sum(keepdims=True)
            total = rows.add(promised, promised)
            rows.put(total, self.leaving, 1.0)
            gates = choices.starts.variable
            row, variable = np.append(row, total.repeat(len(gates))), np.append(variable, gates)
            factor = np.append(factor, -np.ones(len(gates)))
        moves = touched[variable]
        rows.put(row[moves], rise[variable[moves]], factor[moves])
        rows.put(row[moves], rise[variable[moves]] + len(free), -factor[moves])

        flow_high = self.constant.copy()
        flow_high[varying] = self.unlimited
        room = np.append(choices.high[free] - x[free], x[free] - choices.low[free])
        high = np.concatenate((flow_high, self.constant[spare] * _SPARE, np.maximum(room, 0)))
        gain = np.concatenate((self.worth, np.full(len(spare), _SPARE_GAIN), 0 * room))
        return Programme(gain, np.zeros(len(high)), high, *rows.build(len(high)))
