"""What every rule achieves before, or without, its search."""

from dataclasses import replace

import numpy as np
import pytest
from mixed_evacuation.core.checker import check_plan
from mixed_evacuation.core.errors import SolverError
from mixed_evacuation.core.model import CAR, NEVER
from mixed_evacuation.core.solver import nearest_site_plan
from mixed_evacuation.core.solver.flow.reach import Reach
from mixed_evacuation.core.solver.integer.site_copies import instructed_routes
from mixed_evacuation.core.solver.integer.whole import WholeSearch
from mixed_evacuation.core.solver.linear import StoppedError
from mixed_evacuation.core.solver.search.draft import needed_widths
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
    with_split,
)

RULES = ["continuous", "whole-lanes", "own-split", "districts", "district-sites"]


def at_once():
    return True


def town(seed, rule="districts"):
    problem = random_network(seed, whole_q=seed % 3 > 0, vertices=9, sources=6, sites=3)
    problem = with_limits(problem, seed) if seed % 4 == 0 else problem
    problem = with_flood(problem, seed) if seed % 2 else problem
    problem = with_split(problem, seed) if rule == "own-split" else problem
    return replace(problem, lane_width=1.0).with_sources(district=ints([0, 1, 2, 3, 4, seed % 6]))


def keeps(problem, plan, rule):
    try:
        check_plan(problem, plan, variant=rule)
    except SolverError:
        return False
    return True


@pytest.mark.parametrize("rule", RULES)
def test_a_plan_stopped_at_once_is_no_worse_than_walking_to_the_nearest_site(rule):
    compared = 0
    for seed in range(32):
        problem = town(seed, rule)
        today, plan = nearest_site_plan(problem), solved(problem, variant=rule, stop=at_once)
        if today.routes and keeps(problem, today, rule):
            compared += 1
            gain = plan.evacuated - today.evacuated
            assert gain > 1e-4 or (gain > -1e-4 and plan.steps <= today.steps), seed
        solved(problem, variant=rule, stop=at_once, horizon=seed % 7)
    assert compared


@pytest.mark.parametrize("rule", RULES)
def test_a_plan_stopped_at_once_goes_round_the_water(rule):
    # The short way, by vertex 1, is under water from the start.
    arcs = [(0, 1, 2, 1, X), (1, 3, 2, 1, X), (0, 2, 2, 4, X), (2, 3, 2, 4, X)]
    problem = network(arcs, [(0, 6), (1, 1)], [(3, UNLIMITED, False)])
    split = np.zeros((4, 2, 2))
    split[:, 0, 0] = 2
    problem = replace(problem, last_dry=ints([5, 0, NEVER, NEVER])).with_roads(split=split)
    assert nearest_site_plan(problem).evacuated == 1
    plan = solved(problem, variant=rule, stop=at_once)
    assert (plan.evacuated, plan.steps) == (approx(7), 10)


def test_every_quick_choice_of_sites_keeps_the_rule():
    for seed in range(16):
        problem = town(seed)
        blank = replace(nearest_site_plan(problem), steps=NEVER, most_saved=np.inf)
        for routes in instructed_routes(Reach(problem), None, None, lambda: False):
            plan = replace(blank, routes=tuple(routes), widths=needed_widths(problem, routes))
            check_plan(problem, plan, variant="district-sites")


def test_the_far_district_gets_the_road_for_its_cars():
    # Eight by car take 2 + 3 steps. The near four walk, and need no more.
    arcs = [(0, 2, 2, 30, 2), (1, 2, 2, 4, 1)]
    problem = network(arcs, [(0, 8), (1, 4)], [(2, UNLIMITED, True)])
    first, best, *_ = instructed_routes(Reach(problem), None, None, lambda: False)
    assert [max(route.arrive for route in routes) for routes in (first, best)] == [33, 5]
    assert {(route.source, route.mode == CAR) for route in best} == {(0, True), (1, False)}


def test_a_district_passes_a_site_that_cannot_take_all_of_it():
    arcs = [(0, 1, 9, 1, X), (1, 2, 9, 1, X)]
    problem = network(arcs, [(0, 8)], [(1, 5, False), (2, 8, False)])
    (routes,) = instructed_routes(Reach(problem), None, None, at_once)
    assert [(route.site, route.people) for route in routes] == [(1, 8)]


def test_lanes_that_cut_someone_off_are_rounded_again_without_scip(monkeypatch):
    # The crowd wants all of the road for its two lanes, and one person has no car.
    problem = network([(0, 1, 6, 3, 1)], [(0, 239), (0, 1)], [(1, UNLIMITED, True)], q_walk=0.5)
    problem.sources.start[1, CAR] = X

    def give_up(*args):
        raise StoppedError

    monkeypatch.setattr(WholeSearch, "_whole_proposal", give_up)
    plan = solved(problem, variant="whole-lanes")
    # One lane, and one walker a step beside it: 3 T + (T - 2) >= 240 at T = 61.
    assert (plan.evacuated, plan.steps) == (240, 61)
