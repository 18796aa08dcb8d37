"""The barrier method, and the search that takes its proposals from it."""

import subprocess
import sys
from itertools import chain, islice
from pathlib import Path

import numpy as np
import pytest
from literal_programme import Literal, assert_optimal
from mixed_evacuation.core.checker import check_plan
from mixed_evacuation.core.model import never
from mixed_evacuation.core.solver import SavingTrials
from mixed_evacuation.core.solver.flow import flows
from mixed_evacuation.core.solver.linear import Programme, Rows, StoppedError, dual_bound, maximise
from mixed_evacuation.core.solver.search import centred_search
from mixed_evacuation.core.solver.search.barrier import Centre, Weights, centres
from pytest import approx
from tiny_networks import random_network, solved, with_flood, with_limits


def programme(gain, high, matrix, row_low, row_high):
    rows, (row, column) = Rows(), np.nonzero(matrix)
    rows.add(np.array(row_high, dtype=float), np.array(row_low, dtype=float))
    rows.put(row, column, np.array(matrix, dtype=float)[row, column])
    gain, high = np.array(gain, dtype=float), np.array(high, dtype=float)
    return Programme(gain, np.zeros(len(gain)), high, *rows.build(len(gain)))


def evenly(problem, weight):
    columns = np.full(len(problem.gain), weight)
    return Weights(columns, columns, np.full(len(problem.row_high), weight))


def inside(problem, weights, stop=never):
    first = next(centres(problem, weights, problem.high / 2, error=1e-6, stop=stop), None)
    return first and first.values


def test_a_road_is_shared_about_as_the_weights_say():
    # a log x + b log y + c log(10 - x - y) is greatest where the three are as a : b : c.
    road = programme([0, 0], [10, 10], [[1, 1]], [-np.inf], [10])
    weights = Weights(np.array([6.0, 3.0]), np.full(2, 1e-3), np.array([1.0]))
    assert inside(road, weights) == approx([6, 3], abs=0.5)


@pytest.mark.parametrize("seed", range(10))
@pytest.mark.parametrize("weight", [1e-1, 1e-5])
def test_a_centre_is_strictly_inside_and_gives_up_about_its_weights(seed, weight):
    rng = np.random.default_rng(seed)
    matrix, point = rng.uniform(-1, 2, (8, 12)), rng.uniform(1, 4, 12)
    equal = np.arange(8) < 3
    limit = matrix @ point + ~equal
    problem = programme(
        rng.uniform(-1, 2, 12), np.full(12, 5), matrix, np.where(equal, limit, -np.inf), limit
    )
    x = inside(problem, evenly(problem, weight))
    assert np.all((x > 0) & (x < 5))
    assert matrix[equal] @ x == approx(limit[equal], abs=1e-6)
    assert np.all(matrix[~equal] @ x < limit[~equal] + 1e-6)
    best, loss = maximise(problem).bound, 2 * weight * (12 + 12 + 5)
    assert 0 < best - problem.gain @ x < loss
    points = centres(problem, evenly(problem, weight), problem.high / 2, error=1e-6, stop=never)
    first, second = (point.bound - best for point in islice(points, 2))
    assert 0 <= second < first < loss


def test_fixed_columns_and_repeated_rows_do_no_harm():
    problem = programme([1, 0, 9], [4, 4, 0], [[1, -1, 1]] * 2 + [[0, 0, 1]], [0] * 3, [0] * 3)
    assert inside(problem, evenly(problem, 1e-4)) == approx([4, 4, 0], abs=0.01)


def test_an_impossible_programme_has_no_centre():
    problem = programme([1, 1], [1, 1], [[1, 1]], [3], [3])
    assert inside(problem, evenly(problem, 0.1)) is None


def test_the_barrier_method_can_be_stopped():
    problem = programme([1, 1], [1, 1], [[1, 1]], [1], [1])
    with pytest.raises(StoppedError):
        inside(problem, evenly(problem, 0.1), stop=lambda: True)


def crowded_network(seed):
    problem = random_network(seed, vertices=12, sources=6, sites=3, people=60)
    return (problem, with_limits(problem, seed), with_flood(problem, seed))[seed % 3]


@pytest.mark.parametrize("arcs_per_pair", [0, 10**9], ids=["places apart", "places together"])
def test_centres_lead_to_the_optimum(monkeypatch, arcs_per_pair):
    found = []

    def watched(*arguments, **options):
        points = centres(*arguments, **options)
        found.append(next(points, None))
        return chain(found[-1:], points)

    monkeypatch.setattr(centred_search, "centres", watched)
    monkeypatch.setattr(centred_search, "_ARCS_PER_PAIR", arcs_per_pair)
    for problem in map(crowded_network, range(12)):
        assert_optimal(problem, solved(problem))
    assert len(found) > 20
    assert all(values is not None for values in found)


@pytest.mark.parametrize("answer", ["none", "nonsense"])
def test_the_answer_does_not_rest_on_the_centres(monkeypatch, answer):
    rng = np.random.default_rng(0)

    def broken(problem, *arguments, **options):
        for _ in range(0 if answer == "none" else 3):
            duals = rng.normal(size=len(problem.row_high))
            yield Centre(rng.uniform(0, problem.high), dual_bound(problem, duals))

    monkeypatch.setattr(centred_search, "centres", broken)
    for problem in map(crowded_network, range(12)):
        assert_optimal(problem, solved(problem))


@pytest.mark.parametrize("arcs_per_pair", [0, 10**9], ids=["places apart", "places together"])
def test_trials_that_learn_from_one_another_agree_with_the_literal_programme(
    monkeypatch, arcs_per_pair
):
    taken, take_over = [], centred_search.CentredSearch.take_over
    monkeypatch.setattr(centred_search, "_ARCS_PER_PAIR", arcs_per_pair)
    monkeypatch.setattr(
        centred_search.CentredSearch, "take_over", lambda *given: taken.append(take_over(*given))
    )
    trials = SavingTrials()  # It also meets networks that have nothing to do with the last.
    for seed in range(8):
        base = with_flood(random_network(seed, vertices=12, sources=6, sites=3, people=60), seed)
        for deadline in (9, 5, 7):
            problem = base.with_sites(last_arrival=np.full(3, deadline))
            most = Literal(problem, deadline).most_saved()
            assert trials.can_save(problem, most + 0.01).possible is False
            possible, plan = trials.can_save(problem, most - 0.01)
            check_plan(problem, plan)
            assert possible
            assert plan.evacuated >= most - 0.011
    assert len(taken) > 10


def test_the_search_for_large_towns_finds_the_same_optimum(monkeypatch):
    monkeypatch.setattr(flows, "_LARGE_GRAPH_NODES", 0)
    for problem in map(crowded_network, range(12)):
        assert_optimal(problem, solved(problem))


FIRST_PLAN = """
import sys
import conftest
from mixed_evacuation.core.cli.solution import solve_network
from mixed_evacuation.core.network_file import network_from_dict

def report(status):
    if status.upper_bound is not None:
        print([name for name in ("ortools", "scipy.sparse") if name in sys.modules])

road = {"from": 0, "to": 1, "capacity": 2, "walk": 4, "car": 0}
sources, sites = [{"vertex": 0, "people": 11}], [{"vertex": 1, "cars": True}]
data = {"q_walk": 2, "q_car": 1, "arcs": [road], "sources": sources, "sites": sites}
solve_network(network_from_dict(data), report=report)
"""


def test_the_first_plan_does_not_wait_for_the_slow_imports():
    tests = Path(__file__).parent.parent
    run = subprocess.run(
        [sys.executable, "-c", FIRST_PLAN], cwd=tests, capture_output=True, text=True, check=True
    )
    loaded = run.stdout.splitlines()
    assert (loaded[0], loaded[-1]) == ("[]", "['ortools', 'scipy.sparse']")
