"""The whole-number variants, and the few-terminals programme."""

from dataclasses import replace
from itertools import combinations, product

import numpy as np
import pytest
from literal_programme import Literal, assert_optimal
from mixed_evacuation.core.errors import InputError, TooLargeError
from mixed_evacuation.core.solver import few_terminals
from mixed_evacuation.core.solver.analysis import terminals
from pytest import approx
from tiny_networks import (
    UNLIMITED,
    ints,
    network,
    random_network,
    solved,
    with_flood,
    with_limits,
    with_split,
)


def simple_paths(arcs, usable, at, goal, seen=()):
    if at == goal:
        yield frozenset()
    for index, arc in enumerate(arcs):
        if arc[0] == at != goal and usable(arc) and arc[1] not in (*seen, at):
            for rest in simple_paths(arcs, usable, arc[1], goal, (*seen, at)):
                yield rest | {index}


def test_integral_decides_two_disjoint_paths_with_different_costs():
    answers = []
    for seed in range(60):
        rng = np.random.default_rng(seed)
        arcs = [
            (*rng.choice(5, 2, replace=False).tolist(), 1, *(rng.random(2) < 0.3) * 1)
            for _ in range(12)
        ]
        pairs = product(*(list(simple_paths(arcs, lambda a, c=c: not a[c], 0, 4)) for c in (3, 4)))
        exists = any(not first & second for first, second in pairs)
        problem = network([*arcs, (5, 0, 1, 0, 1), (5, 0, 1, 1, 0)], [(5, 2)], [(4, 2, True)])
        plan = solved(problem, variant="integral", horizon=0)
        assert (plan.evacuated == approx(2), plan.proven) == (exists, True)
        answers.append(exists)
    assert 10 < sum(answers) < 50


def test_unsplittable_decides_partition():
    answers = []
    for seed in range(40):
        numbers = np.random.default_rng(seed).integers(1, 14, size=3 + seed % 3).tolist()
        numbers[0] += sum(numbers) % 2
        total, count = sum(numbers), len(numbers)
        exists = any(
            2 * sum(part) == total for size in range(count) for part in combinations(numbers, size)
        )
        arcs = [(source, count + hub, 1, 0, 0) for hub in (0, 1) for source in range(count)]
        arcs += [(count + hub, count + 2 + hub, 1, 0, 0) for hub in (0, 1)]
        split = np.zeros((len(arcs), 2, 2))
        split[np.arange(len(arcs)), [0] * count + [1] * count + [0, 1], 0] = 1
        sites = [(count + 2 + hub, total, True) for hub in (0, 1)]
        problem = network(arcs, list(enumerate(numbers)), sites).with_roads(split=split)
        plan = solved(problem, variant="unsplittable", horizon=total // 2 - 1)
        assert (plan.evacuated == approx(total), plan.proven) == (exists, True)
        answers.append(exists)
    assert 5 < sum(answers) < 35


def problem_for(variant, seed):
    problem = random_network(seed, whole_q=seed % 3 > 0, vertices=5, people=14)
    problem = with_limits(problem, seed) if seed % 4 == 0 else problem
    if variant in ("fixed-split", "unsplittable", "own-split"):
        return with_split(problem, seed)
    problem = problem.with_sources(district=ints([0, 1, seed % 3]))
    return replace(problem, lane_width=(1.0, 1.5, 2.0)[seed % 3])


@pytest.mark.parametrize(
    "variant",
    [
        "integral",
        "fixed-split",
        "unsplittable",
        "whole-lanes",
        "own-split",
        "districts",
        "district-sites",
    ],
)
def test_agrees_with_the_literal_integer_programme(variant):
    later = 0
    for seed in (*range(24), 151, 224):  # whole widths seldom cost a step; the last two do
        problem = problem_for(variant, seed)
        plan, free = solved(problem, variant=variant), solved(problem, time_only=True)
        assert_optimal(problem, plan, variant)
        later += plan.steps > free.steps
        short = solved(problem, variant=variant, horizon=plan.steps // 2)
        most = Literal(problem, plan.steps // 2, variant).most_saved()
        assert (short.evacuated, short.proven) == (approx(most, abs=1e-3), True)
    assert later


@pytest.mark.parametrize("variant", ["whole-lanes", "own-split", "districts", "district-sites"])
def test_rules_keep_their_bounds_in_a_flood(variant):
    for seed in range(12):
        problem = with_flood(problem_for(variant, seed), seed)
        plan = solved(problem, variant=variant)
        assert Literal(problem, plan.steps + 15, variant).most_saved() <= plan.most_saved + 1e-3
        if plan.lower_bound:
            assert Literal(problem, plan.lower_bound - 1, variant).most_saved() < plan.evacuated


def test_a_road_narrower_than_a_lane_takes_no_cars():
    problem = network([(0, 1, 2.9, 9, 1)], [(0, 2)], [(1, UNLIMITED, True)])
    assert solved(problem).steps == 1
    assert solved(problem, variant="whole-lanes").steps == 9


def test_a_share_that_passes_less_than_a_person_a_step_takes_no_whole_people():
    problem = network([(0, 1, 1, 1, 1)], [(0, 7)], [(1, UNLIMITED, True)], q_car=0.7)
    problem = problem.with_roads(split=np.array([[[0.0, 0], [1, 0]]]))
    plan = solved(problem, variant="own-split")
    assert (plan.evacuated, plan.proven) == (0, True)
    assert solved(problem, variant="fixed-split").steps == 10


def test_whole_variants_refuse_broken_people_and_a_missing_split():
    problem = network([(0, 1, 1, 1, 1)], [(0, 2.5)], [(1, UNLIMITED, True)])
    with pytest.raises(InputError, match="Source 0 holds 2.5"):
        solved(problem, variant="integral")
    with pytest.raises(InputError, match="split"):
        solved(problem, variant="unsplittable")


@pytest.mark.parametrize("seed", range(30))
def test_few_terminals_agrees_with_the_time_expanded_network(seed):
    problem = with_limits(random_network(seed), seed) if seed % 2 else random_network(seed)
    for horizon in (None, seed % 5):
        plan, totals = solved(problem, horizon=horizon), few_terminals(problem, horizon=horizon)
        assert (totals.steps, totals.evacuated, totals.by_car) == approx(
            (plan.steps, plan.evacuated, plan.by_car), abs=2e-3
        )


def test_few_terminals_finds_a_million_steps_as_readily_as_ten(monkeypatch):
    sizes, maximise = [], terminals.maximise
    monkeypatch.setattr(terminals, "maximise", lambda p: sizes.append(len(p.gain)) or maximise(p))
    for people, steps in ((16, 10), (1_999_996, 1_000_000)):
        # Two walkers enter at each of the steps 0 to Θ - 3.
        problem = network([(0, 1, 1, 3, 2)], [(0, people)], [(1, UNLIMITED, True)], q_walk=2)
        assert few_terminals(problem).steps == steps
    assert len(set(sizes)) == 1
    assert len(sizes) < 20


def test_few_terminals_refuses_many():
    with pytest.raises(TooLargeError, match="at most 8"):
        few_terminals(random_network(0, sources=7))
