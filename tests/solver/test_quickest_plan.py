"""The continuous problem: by hand, against the literal programme, and on the reference networks."""

import tracemalloc
from dataclasses import replace
from itertools import count

import numpy as np
import pytest
from literal_programme import Literal, assert_optimal
from mixed_evacuation.core.errors import TooLargeError
from mixed_evacuation.core.model import NEVER
from mixed_evacuation.core.network_file import read_network
from mixed_evacuation.core.solver import most_saved, quickest_plan, stranding_reasons
from mixed_evacuation.core.solver.flow.choices import Choices
from mixed_evacuation.core.solver.flow.reach import Reach
from mixed_evacuation.core.solver.search.draft import PlanDraft
from mixed_evacuation.core.solver.search.planner import Planner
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

EXIT = [(1, UNLIMITED, True)]
METHODS = pytest.mark.parametrize("method", ["auto", "lp"])


@METHODS
def test_a_queue_on_one_road(method):
    # 10 people enter 2 at a time at steps 0 to 4, and need 3 more to arrive.
    plan = solved(network([(0, 1, 2, 3, X)], [(0, 10)], EXIT), method=method)
    assert (plan.steps, plan.evacuated, plan.by_car, plan.proven) == (7, 10, 0, True)


@METHODS
def test_the_split_is_fixed_and_cars_are_fewest(method):
    # By step 5 a unit of width passes 2 * 2 walkers or 6 by car. With c of the 2 units for cars,
    # 4 (2 - c) + 6 c >= 11 needs c = 1.5; by step 4 even c = 2 passes only 10.
    problem = network([(0, 1, 2, 4, 0)], [(0, 11)], EXIT, q_walk=2)
    plan = solved(problem, method=method)
    assert (plan.steps, plan.by_car) == (5, approx(9, abs=1e-4))
    assert plan.widths[0, :, 0] == approx([0.5, 1.5], abs=1e-4)
    assert solved(problem.walking_only(), method=method).steps == 6


def test_the_two_directions_draw_on_one_width():
    # Walkers must go right and drivers left over the same unit of width: 12 people, 12 entries.
    problem = network(
        [(0, 1, 1, 1, 1)], [(0, 6), (1, 6)], [(1, 99, False), (0, 99, True)], two_way=True
    )
    problem.sources.start[0, 1] = problem.sources.start[1, 0] = problem.sites.access[1, 0] = X
    assert solved(problem).steps == 12


def test_people_arrive_as_early_as_they_can():
    problem = network([(0, 1, 1, 1, X), (2, 1, 1, 20, X)], [(0, 3), (2, 1)], EXIT)
    assert [(r.arrive, r.people) for r in solved(problem).routes] == [
        (step, approx(1)) for step in (1, 2, 3, 20)
    ]


def test_people_wait_rather_than_wander():
    arcs = [(0, 2, 9, 1, X), (0, 3, 9, 1, X), (3, 2, 9, 2, X), (2, 1, 1, 1, X)]
    plan = solved(network(arcs, [(0, 8)], EXIT, two_way=True))
    assert {tuple(route.roads) for route in plan.routes} == {(0, 3)}


@pytest.mark.parametrize(
    ("sources", "sites", "saved"),
    [([], EXIT, 0), ([(0, 0)], EXIT, 0), ([(0, 4)], [], 0), ([(1, 4)], EXIT, 4)],
)
def test_nobody_needs_a_road(sources, sites, saved):
    for arcs in ([], [(0, 1, 1, 1, 1)]):
        plan = solved(network(arcs, sources, sites))
        assert (plan.steps, plan.evacuated, plan.proven) == (0, saved, True)


def test_each_reason_for_stranding():
    arcs = [(0, 1, 5, 1, X), (2, 3, 1, 1, X)]
    problem = network(arcs, [(0, 7), (2, 9), (4, 2)], [(1, 5, False), (3, UNLIMITED, False)])
    problem = replace(problem, last_dry=ints([NEVER, NEVER, 3, NEVER, NEVER]))
    plan = solved(problem)
    assert (plan.evacuated, plan.steps, plan.proven) == (approx(5 + 4), 4, True)
    assert stranding_reasons(problem, plan) == {0: "sites_full", 1: "too_late", 2: "cut_off"}
    assert most_saved(problem) == approx((9, 9))


def test_a_dry_place_is_somewhere_to_queue():
    # Home floods at once, so all 20 run to vertex 2 and leave it one by one long afterwards.
    problem = network([(0, 2, 20, 1, X), (2, 1, 1, 1, X)], [(0, 30)], EXIT)
    plan = solved(replace(problem, last_dry=ints([0, NEVER, NEVER])))
    assert (plan.evacuated, plan.steps, plan.proven) == (approx(20), 21, True)


def test_no_proof_is_claimed_when_ever_later_plans_save_ever_more():
    # Six drivers must cross a road at once; four walkers need a slice of it, however thin.
    problem = network([(0, 1, 6, 1, 1)], [(0, 6), (0, 4)], [(1, 99, True), (1, 99, False)])
    problem.sources.start[0, 0] = problem.sources.start[1, 1] = X
    plan = solved(problem.with_sites(last_arrival=ints([1, NEVER])))
    assert (plan.proven, plan.most_saved) == (False, approx(10))
    assert plan.evacuated == approx(10 - 4 / plan.steps, abs=1e-3)
    assert plan.evacuated > 9.7
    assert plan.ended_by == "horizon"


def test_a_thin_slice_of_a_road_may_be_enough_after_all(monkeypatch):
    # As above, but the drivers leave 0.1 of the width: the walkers enter at steps 0 to 39.
    problem = network([(0, 1, 6.1, 1, 1)], [(0, 6), (0, 4)], [(1, 99, True), (1, 99, False)])
    problem.sources.start[0, 0] = problem.sources.start[1, 1] = X
    # The greedy plan would stumble on the answer here, as it does not on every network.
    monkeypatch.setattr(Planner, "_complete", lambda planner, flow: None)
    plan = solved(problem.with_sites(last_arrival=ints([1, NEVER])))
    assert (plan.steps, plan.evacuated, plan.proven) == (40, approx(10), True)


@pytest.mark.parametrize("seed", range(60))
def test_agrees_with_the_literal_programme(seed):
    problem = random_network(seed)
    problem = with_limits(problem, seed) if seed % 3 else problem
    problem = with_flood(problem, seed) if seed % 2 else problem
    plan = solved(problem)
    assert_optimal(problem, plan)
    least = Literal(problem, plan.steps, widths=plan.widths + 1e-7).least_arrival(
        plan.evacuated - 1e-5, plan.by_car
    )
    assert sum(r.people * r.arrive for r in plan.routes) == approx(least, abs=0.01)
    paper = solved(problem, method="lp")
    assert (paper.steps, paper.by_car) == (plan.steps, approx(plan.by_car, abs=2e-3))
    assert solved(problem, time_only=True, start=replace(plan, steps=seed)).steps == plan.steps


@METHODS
@pytest.mark.parametrize("seed", range(100, 120))
def test_saves_the_most_by_a_horizon(seed, method):
    problem = with_flood(random_network(seed), seed) if seed % 2 else random_network(seed)
    plan = solved(problem, horizon=seed % 7, method=method)
    assert (plan.steps, plan.proven) == (seed % 7, True)
    assert plan.evacuated == approx(Literal(problem, seed % 7).most_saved(), abs=1e-3)


def test_large_numbers_change_only_the_scale():
    # GLOP calls one of this network's small programmes imprecise under every usual setting.
    rng = np.random.default_rng(5557)
    vertices, sources, sites = (int(rng.integers(*span)) for span in ((4, 25), (1, 12), (1, 5)))
    small = random_network(5557, vertices=vertices, sources=sources, sites=sites, people=40)
    large = replace(small, q_walk=small.q_walk * 1e3, q_car=small.q_car * 1e3)
    large = large.with_sources(people=small.sources.people * 1e3)
    plan = solved(large.with_sites(capacity=small.sites.capacity * 1e3))
    expected = solved(small)
    assert (plan.steps, plan.fewest_cars) == (expected.steps, True)
    assert plan.by_car == approx(expected.by_car * 1e3, abs=0.01)


def crowded_town():
    return random_network(5, vertices=40, sources=25, sites=3, people=60)


def test_the_same_input_gives_the_same_plan():
    first, second = (
        [(r.source, r.people, r.arrive, *r.roads, *r.enter) for r in solved(crowded_town()).routes]
        for _ in range(2)
    )
    assert first == second


def test_a_stop_at_any_moment_leaves_a_valid_plan_and_true_bounds():
    problem, statuses, proofs = crowded_town(), [], set()
    best = solved(problem, report=statuses.append)
    assert all(s.lower_bound <= best.steps <= (s.upper_bound or NEVER) for s in statuses)
    for patience in (0, 1, 2, 3, 5, 8, 13, 21, 34, 55, 89, 144, 233):
        calls = count()
        plan = solved(problem, stop=lambda: next(calls) >= patience)  # noqa: B023
        assert plan.lower_bound <= best.steps
        assert plan.most_saved >= best.evacuated - 1e-3
        if plan.proven:
            assert (plan.steps, plan.evacuated) == (best.steps, approx(best.evacuated))
        proofs.add(plan.proven)
    assert proofs == {False, True}


@pytest.mark.parametrize("factor", [0, 1e-9])
def test_the_first_plan_does_not_queue_for_ever_at_a_blocked_road(factor):
    problem = network([(0, 1, 1, 1, X)], [(0, 10)], EXIT)
    problem = problem.with_roads(narrow_from=ints([3]), narrow_factor=np.array([factor]))
    choices = Choices(Reach(problem))
    tracemalloc.start()
    draft = PlanDraft.queued(choices, choices.high)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert (draft.saved, draft.steps) == (approx(3), 3)
    assert peak < 1e6


def test_a_huge_expansion_is_refused_with_a_step_that_would_fit():
    problem = network([(0, 1, 1, 1, 1)], [(0, 1e9)], EXIT)
    with pytest.raises(TooLargeError, match="time step of"):
        quickest_plan(problem)


@pytest.mark.parametrize(
    ("name", "steps", "people"),
    [
        ("seaside", 85, 4502),
        ("seaside-towers", 68, 13506),
        ("seaside-5s", 162, 4502),
        ("seaside-60s", 33, 36016),
        ("seaside-crowded", 131, 36016),
    ],
)
def test_reference_times(shared, name, steps, people):
    plan = solved(read_network(shared / "networks" / f"{name}.json"), time_only=True)
    assert (plan.steps, plan.proven) == (steps, True)
    assert plan.evacuated == approx(people, abs=1e-6)


@pytest.mark.parametrize(
    ("name", "horizon", "saved"), [("seaside", 84, 4480.52), ("seaside-60s", 32, 35104.37)]
)
def test_reference_numbers_one_step_short(shared, name, horizon, saved):
    problem = read_network(shared / "networks" / f"{name}.json")
    plan = solved(problem, horizon=horizon, time_only=True)
    assert (plan.evacuated, plan.proven) == (approx(saved, abs=0.02), True)


def test_reference_fewest_cars(shared):
    plan = solved(read_network(shared / "networks" / "seaside.json"))
    assert (plan.by_car, plan.fewest_cars) == (approx(3902.60, abs=0.02), True)
    assert np.all(plan.widths >= 0)


def test_an_unproven_plan_says_what_ended_the_search():
    problem = network([(0, 1, 2, 3, 1)], [(0, 40)], [(1, UNLIMITED, True)])
    assert solved(problem).ended_by is None
    assert solved(problem, stop=lambda: True).ended_by == "stop"
