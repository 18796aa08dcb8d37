"""The solver and the checker take the modes, and each direction's time, from the arrays."""

from dataclasses import replace

import numpy as np
import pytest
from mixed_evacuation.core.checker import check_plan
from mixed_evacuation.core.errors import SolverError
from mixed_evacuation.core.model import BACKWARD, CAR, WALK
from mixed_evacuation.core.shares import share_number, share_parts, total_by_share
from mixed_evacuation.core.solver import few_terminals, free_flow_steps, nearest_site_plan
from pytest import approx
from tiny_networks import UNLIMITED, X, ints, network, random_network, solved, with_split

THIRD = 2


def with_third_mode(base, *, keep_walking):
    """Adds a mode that is a copy of walking, and may close walking itself."""

    def widened(values, closed=None):
        values = values[:, [WALK, CAR, WALK]].copy()
        if closed is not None and not keep_walking:
            values[:, WALK] = closed
        return values

    roads, sources, sites = base.roads, base.sources, base.sites
    split = None if roads.split is None else widened(roads.split, 0)
    return (
        base.with_roads(transit=widened(roads.transit, X), split=split)
        .with_sources(vertex=widened(sources.vertex), start=widened(sources.start, X))
        .with_sites(vertex=widened(sites.vertex), access=widened(sites.access, X))
    )


def slow_and_quick():
    """Six walkers and six slow ones go against a road of width 3, in 2 and in 5 steps."""
    base = network([(1, 0, 3, 1, X)], [(0, 6), (0, 6)], [(1, UNLIMITED, False)], two_way=True)
    problem = with_third_mode(base, keep_walking=True)
    problem.roads.transit[0, [WALK, THIRD], BACKWARD] = 2, 5
    return problem.with_sources(start=ints([[0, X, X], [X, X, 0]]))


def test_a_shares_number_is_its_position_in_the_flattened_array():
    problem = with_third_mode(random_network(0), keep_walking=True)
    shape, numbers = problem.roads.transit.shape, np.arange(problem.roads.transit.size)
    parts = np.unravel_index(numbers, shape)
    assert np.array_equal(share_number(problem, *parts), numbers)
    assert np.array_equal(share_parts(problem, numbers), parts)
    assert total_by_share(problem, ints([11, 11]), np.array([1.0, 2.0]))[1, THIRD, BACKWARD] == 3


def test_three_modes_divide_one_width_and_keep_their_own_times():
    problem = slow_and_quick()
    # By step 7 the walkers need 6 / 6 of a unit and the slow 6 / 3; by step 6, 6 / 5 + 6 / 2 > 3.
    plan = solved(problem)
    assert (plan.steps, plan.proven, plan.fewest_cars, plan.by_car) == (7, True, True, 0)
    assert plan.widths[0, :, BACKWARD] == approx([1, 0, 2], abs=1e-4)
    assert solved(problem, method="lp").steps == few_terminals(problem).steps == 7
    assert free_flow_steps(problem)[[WALK, THIRD], 0].tolist() == [2, 5]
    today = nearest_site_plan(problem)
    check_plan(problem, today)
    assert (today.steps, today.evacuated) == (8, approx(12))


def test_the_checker_holds_a_third_mode_to_its_own_share():
    problem = slow_and_quick()
    plan = solved(problem)
    with pytest.raises(SolverError) as error:
        check_plan(problem, replace(plan, widths=plan.widths[:, ::-1]))
    assert "more people enter road 0" in error.value.details


@pytest.mark.parametrize(
    "variant",
    ["continuous", "integral", "unsplittable", "whole-lanes", "own-split", "district-sites"],
)
@pytest.mark.parametrize("seed", range(3))
def test_walking_under_another_number_gives_the_same_answer(variant, seed):
    base = with_split(random_network(seed, people=10), seed)
    two = solved(base, variant=variant)
    three = solved(with_third_mode(base, keep_walking=False), variant=variant)
    assert (three.steps, three.proven) == (two.steps, two.proven)
    assert (three.evacuated, three.by_car) == approx((two.evacuated, two.by_car), abs=0.01)
