"""The search against brute force, and what it promises whatever it finds."""

from itertools import product
from random import Random

import numpy as np
import pytest
from mixed_evacuation.core.checker import check_quickest
from mixed_evacuation.core.model import CAR, WALK
from mixed_evacuation.core.signposts import (
    NO_WAY,
    Fixed,
    Ground,
    Signs,
    search,
    signposted_plan,
    try_out,
)
from mixed_evacuation.core.signposts.costs import Costs
from mixed_evacuation.core.signposts.detours import way_costs_s
from mixed_evacuation.core.signposts.estimate import Estimate
from mixed_evacuation.core.signposts.moves import Mover
from mixed_evacuation.core.signposts.starts import nearest_site_signs, signs_of
from mixed_evacuation.core.signposts.streams import Outlook
from mixed_evacuation.core.street import rehearse, script_of
from signed_towns import free_case, random_town


def every_set_of_arrows(ground, mode):
    arcs = ground.arcs[mode]
    usable = np.isfinite(arcs.time_s) & np.append(ground.nearest[mode] >= 0, True)[arcs.target]
    options = [
        np.flatnonzero(usable & (arcs.origin == vertex)).tolist() or [NO_WAY]
        for vertex in range(ground.safety)
    ]
    every = map(np.array, product(*options))
    return [arrows for arrows in every if ground.depth(arrows).max() <= ground.safety]


def brute_force(ground):
    """Rehearse every plan, once for each that moves people differently."""
    plans = {}
    for drives in product((False, True), repeat=ground.district_count):
        drives, used = np.array(drives), []
        for mode in (WALK, CAR):
            distinct = {}
            for arrows in every_set_of_arrows(ground, mode):
                both = ground.nearest.copy()
                both[mode] = arrows
                distinct[ground.loads(Signs(both, drives))[mode].tobytes()] = arrows
            used.append(distinct.values())
        for both in product(*used):
            plans[len(plans)] = Signs(np.stack(both), drives)
    return min(try_out(ground, signs).rank() for signs in plans.values())


@pytest.mark.parametrize("seed", range(5))
def test_it_agrees_with_brute_force_over_all_arrows(tmp_path, seed):
    free, settings = free_case(tmp_path, **random_town(Random(seed)))
    ground = Ground(free.mapped, settings)
    assert signposted_plan(ground, free.plan).rank() == brute_force(ground)


@pytest.fixture(scope="module")
def grid(tmp_path_factory):
    town = random_town(Random(1), columns=3, rows=3)
    return free_case(tmp_path_factory.mktemp("grid"), settings={"must_drive_share": 0.1}, **town)


def test_one_input_gives_one_plan_and_its_rehearsal_is_the_one_that_is_reported(grid):
    free, settings = grid
    one, other = (
        signposted_plan(Ground(free.mapped, settings), free.plan, effort=0.1) for _ in "12"
    )
    assert (one.signs.arrows == other.signs.arrows).all()
    again = rehearse(script_of(free.mapped, one.plan(free.plan), settings))
    assert (again.safe, again.time_s) == (one.outcome.safe, one.outcome.time_s)


def test_a_large_town_s_search_that_stalls_begins_again_and_loses_nothing(grid, monkeypatch):
    free, settings = grid
    monkeypatch.setattr(search, "MOST_WORK", 20_000)  # Beside this, the grid is large.
    monkeypatch.setattr(search, "ROUNDS_IN_VAIN", 1)
    monkeypatch.setattr(search, "FEW_CHOICES", 0)
    heard = []
    ground = Ground(free.mapped, settings)
    best = signposted_plan(ground, free.plan, report=lambda *now: heard.append(now))
    shares, ranks = [share for share, _ in heard], [trial.rank() for _, trial in heard]
    assert shares == sorted(shares) and shares[0] < 0.5 < shares[-1] <= 1
    assert best.rank() == min(ranks)


def test_stopped_at_once_it_has_everyone_walk_to_the_nearest_site(grid):
    free, settings = grid
    ground = Ground(free.mapped, settings)
    best = signposted_plan(ground, free.plan, stop=lambda: True)
    assert best.rank() <= try_out(ground, nearest_site_signs(ground)).rank()
    check_quickest(ground.network, best.plan(free.plan), variant="signposts")


def test_any_moves_leave_a_valid_plan_and_undoing_them_leaves_the_estimate_as_it_was(grid):
    free, settings = grid
    ground, chance = Ground(free.mapped, settings), Random(0)
    signs = signs_of(ground, free.plan)
    estimate = Estimate(Costs(ground, 500, safest=False), signs, Outlook(20))
    mover = Mover(estimate, way_costs_s(ground, signs, chance), chance)
    for turn in range(150):
        before = [list(streams) for streams in estimate.streams], estimate.signs().arrows.tolist()
        if mover.move() and turn % 2:
            estimate.undo()
            assert (estimate.streams, estimate.signs().arrows.tolist()) == before
            afresh = Estimate(estimate.costs, estimate.signs(), estimate.outlook)
            assert estimate.cost_s == pytest.approx(afresh.cost_s)
        elif turn % 5 == 0:
            plan = try_out(ground, estimate.signs()).plan(free.plan)
            check_quickest(ground.network, plan, variant="signposts")


def test_it_keeps_what_the_planner_has_fixed(grid):
    free, settings = grid
    plain = Ground(free.mapped, settings)
    vertex = int(plain.vertex[plain.district == 2, WALK][0])
    ways = np.flatnonzero(plain.origin[WALK] == vertex)
    arrow = int(ways[ways != plain.nearest[WALK, vertex]][0])
    fixed = Fixed(arrows={(WALK, vertex): arrow}, drives={2: False}, sites={1: 0})
    ground = Ground(free.mapped, settings, fixed)
    best = signposted_plan(ground, free.plan, effort=0.1)
    assert best.signs.arrows[WALK, vertex] == arrow
    assert not best.signs.drives[1:].any()
    walked = [route for route in best.plan(free.plan).routes if route.mode == WALK]
    assert {route.site for route in walked if ground.district[route.source] == 1} == {0}
