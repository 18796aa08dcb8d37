"""The start from longer time steps changes no answer."""

from itertools import count

import numpy as np
import pytest
from literal_programme import assert_optimal
from mixed_evacuation.core.model import NEVER
from mixed_evacuation.core.solver.flow.reach import Reach
from mixed_evacuation.core.solver.search import coarse_start
from mixed_evacuation.core.solver.search.centred_search import CentredSearch
from mixed_evacuation.core.solver.search.coarse_start import coarsened
from tiny_networks import UNLIMITED, X, ints, network, random_network, solved, with_limits


@pytest.fixture
def starts(monkeypatch):
    """Lets tiny networks start coarsely, and lists the horizons at which they did."""
    horizons, take_over = [], CentredSearch.take_over_coarse

    def watched(search, coarse):
        horizons.append(search.graph.horizon)
        take_over(search, coarse)

    monkeypatch.setattr(coarse_start, "_LEAST_ARCS", 0)
    monkeypatch.setattr(coarse_start, "_LEAST_STEPS", 6)
    monkeypatch.setattr(CentredSearch, "take_over_coarse", watched)
    return horizons


def crowded_network(seed):
    problem = random_network(seed, vertices=12, sources=6, sites=3, people=60)
    late_water = problem.with_sites(last_arrival=np.full(len(problem.sites.capacity), 70))
    return (problem, with_limits(problem, seed), late_water)[seed % 3]


def test_the_answer_is_the_optimum_of_the_literal_programme(starts):
    for problem in map(crowded_network, range(18)):
        assert_optimal(problem, solved(problem))
    assert len(starts) >= 8


def test_the_answer_does_not_rest_on_the_coarse_network(starts, monkeypatch):
    def misleading(reach):
        coarse = coarsened(reach)
        return coarse.with_roads(width=4 * coarse.roads.width[::-1] + 1)

    monkeypatch.setattr(coarse_start, "coarsened", misleading)
    for problem in map(crowded_network, range(12)):
        assert_optimal(problem, solved(problem))
    assert len(starts) >= 5


def test_a_first_plan_that_fills_another_s_only_site_says_nothing_of_the_size():
    arcs = [(0, 2, 1, 1, X), (0, 3, 1, 5, X), (1, 2, 1, 3, X)]
    plan = solved(network(arcs, [(0, 10), (1, 10)], [(2, 10, False), (3, 10, False)]))
    assert (plan.steps, plan.evacuated, plan.proven) == (14, pytest.approx(20), True)


def test_a_stop_at_any_moment_leaves_a_valid_plan(starts):
    arcs = [(0, 1, 1, 9, 3), (0, 2, 1, 5, 2), (2, 1, 1, 7, 2)]
    problem = network(arcs, [(0, 60)], [(1, UNLIMITED, True)], q_walk=2)
    for patience in range(0, 120, 8):
        asked = count()
        plan = solved(problem, stop=lambda: next(asked) >= patience)  # noqa: B023
        assert plan.evacuated == pytest.approx(60)
    assert starts


def test_rounding_does_not_add_up_along_a_way():
    arcs = [(at, at + 1, 1, 1, X) for at in range(12)]
    problem = network(arcs, [(0, 1)], [(12, UNLIMITED, False)])
    coarse = coarsened(Reach(problem))
    assert list(Reach(coarse).soonest_arrival) == [4]
    assert (coarse.q_walk, coarse.step_s) == (3 * problem.q_walk, 3 * problem.step_s)


def test_what_never_closes_or_never_opens_stays_so():
    sites = [(1, UNLIMITED, False)] * 3
    problem = network([(0, 1, 1, 1, X)], [(0, 1)], sites)
    coarse = coarsened(Reach(problem.with_sites(last_arrival=ints([-1, 10, NEVER]))))
    assert list(coarse.sites.last_arrival) == [-1, 4, NEVER]
