"""Today's practice, bottlenecks and tower choice."""

from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest
from mixed_evacuation.core.checker import check_plan
from mixed_evacuation.core.model import NEVER
from mixed_evacuation.core.solver import (
    choose_towers,
    find_bottlenecks,
    free_flow_steps,
    nearest_site_plan,
)
from pytest import approx
from tiny_networks import (
    UNLIMITED,
    X,
    ints,
    network,
    random_network,
    solved,
    with_flood,
    with_limits,
)

NEAR_AND_FAR = [(0, 1, 1, 1, 1), (0, 2, 9, 3, 1)]


def test_today_everyone_queues_for_the_nearest_site():
    problem = network(NEAR_AND_FAR, [(0, 10)], [(1, UNLIMITED, True), (2, UNLIMITED, True)])
    today = nearest_site_plan(problem)
    assert (today.steps, today.evacuated, today.by_car, today.proven) == (10, 10, 0, False)
    assert solved(problem.walking_only()).steps == 3
    assert free_flow_steps(problem).tolist() == [[1, 0, 0], [1, 0, 0]]


def test_today_those_who_find_no_room_walk_to_the_next_site():
    today = nearest_site_plan(network(NEAR_AND_FAR, [(0, 10)], [(1, 4, True), (2, 5, True)]))
    assert np.bincount(
        [r.site for r in today.routes], [r.people for r in today.routes]
    ).tolist() == [4, 5]


@pytest.mark.parametrize("seed", range(40))
def test_today_is_valid_and_never_beats_the_plan(seed):
    problem = with_limits(random_network(seed, sources=5, sites=3), seed)
    problem = with_flood(problem, seed) if seed % 2 else problem
    today, plan = nearest_site_plan(problem), solved(problem, time_only=True)
    check_plan(problem, today)
    assert today.evacuated <= plan.evacuated + 1e-3
    assert today.evacuated < plan.evacuated - 1e-6 or today.steps >= plan.steps


def test_the_narrow_stretch_is_the_bottleneck():
    # 60 people pass two narrow roads in a row at 1 a step; one unit more halves the 60 steps.
    arcs = [(0, 1, 9, 1, X), (1, 2, 1, 1, X), (2, 3, 1, 1, X), (3, 4, 9, 1, X)]
    problem = network(arcs, [(0, 60)], [(4, UNLIMITED, False)])
    [found] = find_bottlenecks(problem, solved(problem), count=3)
    assert (found.kind, found.roads, found.steps_saved, found.proven) == ("road", (1, 2), 30, True)
    assert found.score == approx(59)


def test_a_full_site_is_the_bottleneck():
    problem = network([(0, 1, 99, 1, X)], [(0, 60)], [(1, 50, False)])
    [found] = find_bottlenecks(problem, solved(problem), count=3)
    assert (found.site, found.extra, found.people_saved) == (0, 5, approx(5))


def test_the_road_that_floods_is_the_bottleneck():
    problem = network([(0, 1, 2, 1, X)], [(0, 60)], [(1, UNLIMITED, False)])
    problem = replace(problem, last_dry=ints([4, NEVER]))
    [found] = find_bottlenecks(problem, solved(problem), count=3)
    assert (found.roads, found.score, found.people_saved) == ((0,), approx(5), approx(5))


def test_distance_alone_is_no_bottleneck():
    problem = network([(0, 1, 9, 7, X)], [(0, 3)], [(1, UNLIMITED, False)])
    assert find_bottlenecks(problem, solved(problem), count=3) == []


@pytest.mark.parametrize("seed", range(24))
def test_tower_choice_agrees_with_brute_force(seed):
    problem = random_network(seed, vertices=9, sources=4, sites=5)
    problem = with_flood(problem, seed) if seed % 3 == 0 else problem
    candidates, costs, budget = (
        [1, 2, 3, 4],
        np.random.default_rng(seed).integers(1, 4, 4),
        seed % 5,
    )

    def outcome(built):
        unbuilt = np.isin(np.arange(5), candidates) & ~np.isin(np.arange(5), built)
        capacity = np.where(unbuilt, 0, problem.sites.capacity)
        plan = solved(problem.with_sites(capacity=capacity), time_only=True)
        return -round(plan.evacuated, 3), plan.steps, plan.proven

    affordable = [
        built
        for size in range(5)
        for built in combinations(candidates, size)
        if sum(costs[site - 1] for site in built) <= budget
    ]
    choice = choose_towers(problem, candidates, costs, budget)
    check_plan(choice.network, choice.plan)
    assert choice.chosen in affordable
    best = min(map(outcome, affordable))
    assert choice.proven == best[2]
    if not choice.proven:  # no plan is the best: see Planner._settle_for_less
        assert choice.most_saved > -best[0]
        return
    assert outcome(choice.chosen) == best
    assert best[:2] == (-round(choice.plan.evacuated, 3), choice.plan.steps)


@pytest.mark.filterwarnings("error")
def test_there_is_no_bottleneck_when_nobody_can_be_saved():
    problem = network([(0, 1, 9, 7, X)], [(2, 3)], [(1, UNLIMITED, False)])
    assert find_bottlenecks(problem, solved(problem), count=3) == []


def test_todays_practice_leaves_nobody_out_of_a_long_queue_in_a_large_town():
    side_streets = [(vertex, 1, 1, 1, X) for vertex in range(2, 2002)]
    sources = [(0, 2500)] + [(vertex, 1) for vertex in range(2, 2002)]
    problem = network([(0, 1, 1, 1, X), *side_streets], sources, [(1, UNLIMITED, False)])
    plan = nearest_site_plan(problem)
    assert (plan.evacuated, plan.steps) == (approx(4500), 2500)
