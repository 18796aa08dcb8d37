"""Full sites, blocked roads and the water, each case worked by hand."""

import random

import numpy as np
import pytest
from drawn_streets import CENTRE, CROSSROADS, EAST, NORTH, SOUTH, WEST, Drawing
from pytest import approx

THROUGH = (WEST, CENTRE, EAST)
INF = np.inf
STEPS = ((20, 0), (0, 30))


def test_a_full_site_takes_part_of_a_group_and_sends_the_rest_on():
    town = Drawing(CROSSROADS, [CENTRE, NORTH]).with_sites(capacity=[3, INF])
    outcome = town.walk(WEST, CENTRE, people=4).play()
    rows = zip(outcome.party, outcome.people, outcome.site, outcome.sent_on)
    assert list(rows) == [(0, 1, 1, True), (0, 3, 0, False)]
    assert outcome.arrive_s == approx([200, 100], abs=1.3)


def test_a_full_car_park_sends_cars_on():
    town = Drawing(CROSSROADS, [CENTRE, NORTH]).with_sites(parking=[1, INF])
    outcome = town.drive(WEST, CENTRE, times=2).play()
    assert outcome.site.tolist() == [0, 1]
    assert outcome.arrive_s == approx([20, 46])


def test_with_nowhere_to_park_those_who_can_walk_do_and_the_others_are_stuck():
    town = Drawing(CROSSROADS, [CENTRE]).with_sites(parking=[1])
    outcome = town.drive(WEST, CENTRE, times=2).drive(WEST, CENTRE, can_walk=False).play()
    assert outcome.arrive_s == approx([20, 26, INF])
    assert (outcome.safe, outcome.stuck, outcome.in_gridlock.any()) == (4, 2, False)


def test_stairs_take_time_and_let_few_in_at_once():
    town = Drawing(CROSSROADS, [CENTRE]).with_sites(entry_per_s=[0.1], climb_s=[50])
    assert town.walk(WEST, CENTRE, times=3).play().arrive_s == approx([150, 160, 170])


def test_cars_that_are_not_counted_take_the_road_but_no_place():
    town = Drawing(CROSSROADS, [EAST]).with_sites(parking=[1], capacity=[2])
    town.drive(*THROUGH, times=2, people=0).drive(*THROUGH)
    outcome = town.drive(*THROUGH, people=0, depart_s=900.0).play()
    assert (outcome.safe, outcome.time_s) == (2, approx(52))


@pytest.mark.parametrize("by", ["rubble", "what-if"])
def test_a_shut_road_is_found_only_on_getting_there(by):
    far = (-100, 150)
    town = Drawing([*CROSSROADS, (WEST, far)], [EAST, far]).walk(*THROUGH).drive(*THROUGH)
    blocked = np.zeros((5, 2), bool)
    if by == "rubble":
        blocked[1, 0] = True
    else:
        town.with_roads(closes_s=[INF, 60, INF, INF, INF])
    assert town.play(blocked=blocked).arrive_s == approx([100 + 100 + 150, 40])


def test_walkers_who_queue_for_a_road_do_not_enter_it_once_it_is_shut():
    # One a second gets onto the bridge, from 100 s until it falls.
    town = Drawing(CROSSROADS, [EAST], walk_width_m=[100, 1 / 1.2, 2, 2])
    town.with_roads(closes_s=[INF, 110.5, INF, INF]).walk(*THROUGH, times=30)
    outcome = town.play(conflicts=False)
    assert (outcome.safe, outcome.stuck, outcome.in_gridlock.any()) == (11, 19, False)


def test_cars_that_wait_for_a_road_do_not_enter_it_once_it_is_shut():
    # Two streams merge from 20 s, a car every 6 s: at 20, 26 and 32 s, and no more.
    town = Drawing(CROSSROADS, [EAST]).with_roads(closes_s=[INF, 33, INF, INF])
    outcome = town.drive(*THROUGH, times=5).drive(SOUTH, CENTRE, EAST, times=5).play()
    assert (outcome.safe, outcome.stuck, outcome.in_gridlock.any()) == (6, 14, False)


def test_a_car_that_is_not_counted_passes_a_closed_site():
    town = Drawing(CROSSROADS, [CENTRE, EAST]).with_sites(capacity=[0, INF])
    assert town.drive(CENTRE, people=0, site=-1).play().site.tolist() == [1]


def test_a_caught_car_that_a_site_refuses_is_no_gridlock():
    town = Drawing(CROSSROADS, [CENTRE]).with_roads(flood_s=[10, INF, INF, INF])
    outcome = town.with_sites(access_s=[[0, INF]], parking=[0]).drive(WEST, CENTRE).play()
    assert (outcome.caught, outcome.time_s) == (2, 20)


def test_the_water_catches_the_slow_and_the_time_does_not_gain_by_it():
    town = Drawing(CROSSROADS, [EAST]).with_roads(flood_s=[500, 150, INF, INF])
    outcome = town.walk(*THROUGH).drive(*THROUGH).play()
    assert outcome.margin_s == approx([-50, 110])
    assert (outcome.caught, outcome.road[0], outcome.caught_s[0]) == (1, 1, 150)
    assert (outcome.time_s, outcome.safe_by_s(0.5), outcome.safe_by_s(1)) == (200, 40, INF)


def test_the_water_catches_cars_in_a_queue_at_home_and_at_the_door():
    town = Drawing(CROSSROADS, [CENTRE]).with_roads(flood_s=[35, INF, INF, INF])
    town.with_sites(flood_s=[99]).drive(WEST, CENTRE, times=5).walk(SOUTH, CENTRE)
    outcome = town.drive(NORTH, CENTRE, depart_s=10.0, latest_s=8.0).play()
    assert outcome.margin_s == approx([15, 9, 3, -3, -9, -1, -2])


@pytest.mark.parametrize("seed", range(30))
def test_nobody_is_created_or_lost_and_no_site_is_overfilled(seed):
    dice = random.Random(seed)
    places = [(20 * x, 30 * y) for x in range(4) for y in range(4)]
    roads = [(a, b) for a in places for b in places if (b[0] - a[0], b[1] - a[1]) in STEPS]
    sites = dice.sample(places, 3)
    town = Drawing(roads, sites, walk_width_m=0.3)
    town.with_sites(capacity=[dice.randint(0, 150) for _ in sites], parking=[5, 20, 0])
    town.with_roads(flood_s=[dice.choice([INF] * 9 + [200]) for _ in roads])
    for _ in range(120):
        way, goal = [dice.choice(places)], dice.choice(sites)
        while way[-1] != goal:
            (x, y), axis = way[-1], dice.choice([a for a in (0, 1) if way[-1][a] != goal[a]])
            sign = 1 if goal[axis] > way[-1][axis] else -1
            way.append((x, y + 30 * sign) if axis else (x + 20 * sign, y))
        dice.choice([town.walk, town.drive])(*way, people=dice.randint(1, 3))
    blocked = np.array([[dice.random() < 0.1, dice.random() < 0.2] for _ in roads])

    outcome = town.play(blocked=blocked)
    assert np.bincount(outcome.party, outcome.people).tolist() == town.parties.people.tolist()
    assert outcome.stuck == outcome.people[np.isinf(outcome.arrive_s) & ~outcome.is_caught].sum()
    inside = np.bincount(outcome.site[outcome.is_safe], outcome.people[outcome.is_safe], 3)
    assert (inside <= town.streets.sites.capacity).all()
    assert town.play(blocked=blocked).arrive_s.tolist() == outcome.arrive_s.tolist()
