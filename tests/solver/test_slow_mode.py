"""With slow walkers as a third mode, the solver agrees with the programme written out in full."""

import numpy as np
import pytest
from literal_programme import Literal, assert_optimal
from mixed_evacuation.core.model import CAR, SLOW, WALK
from pytest import approx
from tiny_networks import (
    UNLIMITED,
    X,
    network,
    random_network,
    solved,
    with_flood,
    with_limits,
    with_split,
)


def with_slow_walkers(base, share, pace=2):
    """Makes `share` of each source a source of its own, which walks `pace` times as long."""

    def widened(values, factor=1):
        if values is None:
            return None
        values = values[:, [WALK, CAR, WALK]]
        values[:, SLOW] = np.where(values[:, SLOW] == X, X, values[:, SLOW] * factor)
        return values

    def divided(values):
        return None if values is None else np.concatenate([values * (1 - share), values * share])

    roads, sources, sites = base.roads, base.sources, base.sites
    able, slow = widened(sources.start), widened(sources.start, pace)
    able[:, SLOW] = slow[:, WALK] = X
    return (
        base.with_roads(transit=widened(roads.transit, pace), last_entry=widened(roads.last_entry))
        .with_sites(vertex=widened(sites.vertex), access=widened(sites.access, pace))
        .with_sources(
            vertex=np.tile(widened(sources.vertex), (2, 1)),
            start=np.concatenate([able, slow]),
            people=divided(sources.people),
            car_limit=divided(sources.car_limit),
        )
    )


@pytest.mark.parametrize("seed", range(12))
def test_the_plan_is_the_optimum_of_the_literal_programme(seed):
    base = with_limits(random_network(seed, people=15), seed)
    share = np.random.default_rng(seed).choice([0.25, 0.5, 1], len(base.sources.people))
    problem = with_slow_walkers(with_flood(base, seed) if seed % 2 else base, share)
    assert_optimal(problem, solved(problem))


@pytest.mark.parametrize("seed", range(12))
def test_a_given_footway_is_divided_as_well_as_can_be(seed):
    base = with_split(random_network(seed, whole_q=seed % 3 > 0, vertices=5, people=8), seed)
    base = base.with_sources(people=2 * base.sources.people)
    split = np.concatenate([base.roads.split, 0 * base.roads.split[:, :1]], axis=1)
    problem = with_slow_walkers(base, 0.5).with_roads(split=split)
    assert_optimal(problem, solved(problem, variant="own-split"), "own-split", cars=False)
    solved(problem, variant="own-split", stop=lambda: True)  # The checker replays a first plan too.


def test_a_strip_of_their_own_can_be_slower_than_one_footway():
    # Six and six walk a road of width 3, in 2 and in 4 steps. Strips deliver all by step T only
    # if 6 / (T - 1) + 6 / (T - 3) <= 3. On one footway the slow go first, and all are safe by 5.
    street = network([(0, 1, 3, 2, X)], [(0, 12)], [(1, UNLIMITED, False)])
    problem = with_slow_walkers(street, 0.5)
    assert solved(problem).steps == 7
    assert [Literal(problem, steps, one_footway=True).most_saved() for steps in (4, 5)] == approx(
        [9, 12]
    )
