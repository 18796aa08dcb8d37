"""Our minimum-cost flow against OR-Tools' own."""

import numpy as np
import pytest
from mixed_evacuation.core.solver.flow.mincost import cheapest
from ortools.graph.python.min_cost_flow import SimpleMinCostFlow

NODES, ARCS = 25, 120


def balances(tail, head, flow):
    return (np.bincount(tail, flow, NODES) - np.bincount(head, flow, NODES)).astype(np.int64)


@pytest.mark.parametrize("scaled", [False, True])
@pytest.mark.parametrize("seed", range(20))
def test_the_cost_is_the_least_and_free_arcs_keep_it(seed, scaled):
    rng = np.random.default_rng(seed)
    tail = rng.integers(0, NODES, ARCS)
    head = (tail + rng.integers(1, NODES, ARCS)) % NODES
    capacity = rng.integers(0, 9, ARCS)
    flow = rng.integers(0, capacity + 1)
    cost = rng.integers(0, 40, ARCS) * (rng.random(ARCS) < (0.1, 0.5, 1)[seed % 3])
    oracle = SimpleMinCostFlow()
    oracle.add_arcs_with_capacity_and_unit_cost(tail, head, capacity, cost)
    oracle.set_nodes_supplies(np.arange(NODES), balances(tail, head, flow))
    assert oracle.solve() == oracle.OPTIMAL

    best, free = cheapest(tail, head, capacity, flow, cost, scaled=scaled)
    other = rng.integers(0, 5, free.sum())
    best[free] = cheapest(tail[free], head[free], capacity[free], best[free], other)[0]
    assert np.all((best >= 0) & (best <= capacity))
    assert np.array_equal(balances(tail, head, best), balances(tail, head, flow))
    assert best @ cost == oracle.optimal_cost()
