"""A valid plan passes, and each way of tampering with it is caught for the right reason."""

from dataclasses import replace

import numpy as np
import pytest
from mixed_evacuation.core.checker import check_plan, check_quickest
from mixed_evacuation.core.errors import SolverError
from mixed_evacuation.core.model import CAR, CLOSED, NEVER, WALK, Plan, Route
from mixed_evacuation.core.network_file import network_from_dict

# 0 ==road 0== 1 --road 1--> 2. Vertex 1 has a building for 2; vertex 2 is open ground.
NETWORK = network_from_dict(
    {
        "q_walk": 2,
        "q_car": 1,
        "arcs": [
            {"from": 0, "to": 1, "capacity": 4, "walk": 2, "car": 1, "two_way": True},
            {"from": 1, "to": 2, "capacity": 4, "walk": 3, "car": 1},
        ],
        "sources": [{"vertex": 0, "people": 7}, {"vertex": 2, "people": 1}],
        "sites": [{"vertex": 1, "capacity": 2}, {"vertex": 2, "cars": True}],
    }
)


def route(source, site, mode, people, legs, arrive):
    roads, directions, enter = np.array(legs, np.int64).reshape(-1, 3).T
    return Route(source, site, mode, people, roads, directions, enter, arrive)


def widths(walk=(1, 0), car=(3, 3)):
    shares = np.zeros((2, 2, 2))
    shares[:, WALK, 0], shares[:, CAR, 0] = walk, car
    return shares


PLAN = Plan(
    steps=3,
    widths=widths(),
    routes=(
        route(0, 0, WALK, 2, [(0, 0, 0)], 2),
        route(0, 1, CAR, 3, [(0, 0, 0), (1, 0, 1)], 2),
        route(0, 1, CAR, 2, [(0, 0, 1), (1, 0, 2)], 3),
        route(1, 1, WALK, 1, [], 0),
    ),
    lower_bound=3,
    most_saved=8,
    proven=True,
)


def with_route(index, plan=PLAN, **changes):
    routes = list(plan.routes)
    changes = {k: np.array(v) if isinstance(v, list) else v for k, v in changes.items()}
    routes[index] = replace(routes[index], **changes)
    return replace(plan, routes=tuple(routes))


def fault(network=NETWORK, plan=PLAN, **options):
    with pytest.raises(SolverError) as caught:
        check_quickest(network, plan, **options)
    return caught.value.details


UNPROVEN = replace(PLAN, proven=False, most_saved=99)
LOOP = route(0, 0, WALK, 2, [(0, 0, 0), (0, 1, 2), (0, 0, 4)], 6)


@pytest.mark.parametrize(
    ("plan", "expected"),
    [
        (with_route(0, people=0.0), "route 0 carries nobody"),
        (with_route(0, people=float("nan")), "route 0 carries nobody"),
        (with_route(1, source=-2), "route 1 names an unknown source"),
        (with_route(1, site=2), "route 1 names an unknown site"),
        (with_route(2, roads=[0, -1]), "route 2 names an unknown road"),
        (with_route(2, enter=[1]), "route 2 has lists of different lengths"),
        (with_route(2, enter=[1.5, 2.5]), "entry steps not whole"),
        (with_route(1, source=1), "route 1 jumps"),
        (with_route(0, site=1), "route 0 jumps"),
        (with_route(0, directions=[1]), "route 0 jumps"),
        (with_route(2, directions=[0, 1]), "route 2 uses a road that is closed"),
        (with_route(0, mode=CAR), "route 0 ends at a site that refuses"),
        (with_route(0, enter=[-1]), "route 0 leaves a vertex before"),
        (with_route(2, enter=[1, 1]), "route 2 leaves a vertex before"),
        (with_route(0, arrive=1), "route 0 leaves a vertex before"),
        (with_route(2, arrive=4), "route 2 arrives after the plan's end"),
        (replace(PLAN, routes=(*PLAN.routes[1:], LOOP)), "route 3 has a loop"),
        (with_route(2, enter=[0, 2]), "more people enter road 0"),
        (with_route(1, enter=[0, 2], arrive=3), "more people enter road 1"),
        (replace(PLAN, widths=widths(walk=(0.9, 0))), "more people enter road 0"),
        (replace(PLAN, widths=widths(walk=(1, 1.1))), "shares of road 1 add up"),
        (replace(PLAN, widths=widths(walk=(1, -1), car=(3, 5))), "road 1 has a negative"),
        (replace(PLAN, widths=widths(walk=(1, np.nan))), "road 1 has a negative or missing"),
        (with_route(3, UNPROVEN, people=1.1), "source 1 sends more"),
        (replace(PLAN, routes=PLAN.routes[:3]), "proven but saves fewer"),
        (replace(PLAN, most_saved=7), "more than its own upper bound"),
        (replace(PLAN, lower_bound=2), "proven but ends after"),
        (replace(PLAN, lower_bound=4), "before its own lower bound"),
        (replace(PLAN, steps=4, lower_bound=4), "claims 4 steps"),
    ],
)
def test_a_tampered_plan_is_refused(plan, expected):
    assert expected in fault(plan=plan)


def limits(slack):
    """Every limit, just wide enough for PLAN when `slack` is 0."""
    last_entry = np.full((2, 2, 2), NEVER)
    last_entry[1, CAR, 0] = 2 + slack
    return {
        "site 0 takes more": NETWORK.with_sites(capacity=np.array([2.0 + slack, np.inf])),
        "park at site 1": NETWORK.with_sites(parking=np.array([0, 5.0 + slack])),
        "drive from source 0": NETWORK.with_sources(car_limit=np.array([5.0 + slack, 0])),
        "route 2 reaches its site too late": NETWORK.with_sites(
            last_arrival=np.array([2, 3 + slack])
        ),
        "route 2 enters a road after": NETWORK.with_roads(last_entry=last_entry),
        "route 2 is at a flooded": replace(NETWORK, last_dry=np.array([1 + slack, 2, 3])),
        "route 0 is at a flooded": replace(NETWORK, last_dry=np.array([1, 2 + slack, 3])),
        "more people enter road 1": NETWORK.with_roads(
            narrow_from=np.array([NEVER, 2 + slack]), narrow_factor=np.array([1, 0.7])
        ),
        "route 1 leaves a vertex before": NETWORK.with_sources(
            start=np.array([[0, -slack], [0, 0]])
        ),
        "route 0 leaves a vertex before": NETWORK.with_sites(
            access=np.array([[-slack, CLOSED], [0, 0]])
        ),
        "route 1 uses a mode": NETWORK.walking_only() if slack else NETWORK,
    }


@pytest.mark.parametrize("expected", limits(0))
def test_each_limit_binds_exactly(expected):
    check_quickest(limits(0)[expected], PLAN)
    assert expected in fault(limits(-1)[expected])


def test_the_tolerance_cannot_be_had_once_a_step():
    trickle = tuple(route(0, 0, WALK, 0.01, [(0, 0, step)], step + 2) for step in range(100))
    plan = replace(UNPROVEN, steps=101, routes=trickle, widths=widths(walk=(0, 0)))
    assert "more people enter road 0" in fault(plan=plan)


@pytest.mark.parametrize(
    ("steps", "is_valid"), [((1, 3), True), ((0, 3), False), ((1, 2), False), ((3, 3), False)]
)
def test_a_whole_person_needs_two_steps_of_a_road_that_passes_half_a_one(steps, is_valid):
    routes = tuple(route(0, 0, WALK, 1, [(0, 0, step)], step + 2) for step in steps)
    plan = replace(UNPROVEN, steps=5, routes=routes, widths=widths(walk=(0.25, 0)))
    if is_valid:
        check_quickest(NETWORK, plan)
    else:
        assert "more people enter road 0" in fault(plan=plan)


def test_a_horizon_may_be_later_than_the_last_arrival():
    later = replace(PLAN, steps=9)
    check_plan(NETWORK, later)
    assert "claims 9 steps" in fault(plan=later)


def test_saving_nobody_is_a_valid_plan_but_not_a_proven_one():
    empty = Plan(0, np.zeros((2, 2, 2)), (), 0, 8, proven=False)
    check_quickest(NETWORK, empty)
    assert "saves fewer" in fault(plan=replace(empty, proven=True))


GIVEN = NETWORK.with_roads(split=widths())
HALF = with_route(2, UNPROVEN, people=1.5)
DRIVERS = replace(UNPROVEN, routes=PLAN.routes[1:3])
TWO_SITES = replace(
    UNPROVEN,
    steps=6,
    widths=widths(walk=(1, 1)),
    routes=(PLAN.routes[0], route(0, 1, WALK, 1, [(0, 0, 1), (1, 0, 3)], 6)),
)


@pytest.mark.parametrize(
    ("variant", "good", "bad", "expected"),
    [
        ("integral", PLAN, replace(PLAN, widths=widths(walk=(1, 0.5))), "fractional share"),
        ("integral", PLAN, HALF, "source 0 sends a fraction"),
        ("fixed-split", PLAN, HALF, "source 0 sends a fraction"),
        ("fixed-split", PLAN, replace(PLAN, widths=widths(car=(3, 4))), "keep to the given"),
        ("own-split", PLAN, replace(PLAN, widths=widths(car=(3, 4))), "keep to the given"),
        ("own-split", PLAN, HALF, "route 2 carries a fraction"),
        ("whole-lanes", PLAN, HALF, "route 2 carries a fraction"),
        ("whole-lanes", PLAN, replace(PLAN, widths=widths(car=(3, 4))), "part of a lane"),
        ("unsplittable", DRIVERS, PLAN, "source 0 uses both"),
        ("unsplittable", DRIVERS, replace(UNPROVEN, routes=PLAN.routes[1:]), "site 1 serves both"),
        ("districts", TWO_SITES, PLAN, "district 0 is told both"),
        ("district-sites", DRIVERS, TWO_SITES, "district 0 is sent to more than one"),
    ],
)
def test_each_variant_adds_its_conditions(variant, good, bad, expected):
    check_quickest(GIVEN, good, variant=variant)
    check_quickest(GIVEN, bad)
    assert expected in fault(GIVEN, bad, variant=variant)


def test_a_district_binds_all_of_its_sources():
    plan = replace(UNPROVEN, routes=PLAN.routes[1:])
    check_quickest(NETWORK.with_sources(district=np.array([0, 1])), plan, variant="districts")
    together = NETWORK.with_sources(district=np.array([4, 4]))
    assert "district 4 is told both" in fault(together, plan, variant="districts")
