"""The rehearsal's constants for junctions, held to single junctions in the real SUMO."""

import random

import pytest
from drawn_streets import CENTRE, CROSSROADS, EAST, NORTH, SOUTH, WEST, Drawing
from mixed_evacuation.core.model import CAR
from mixed_evacuation.core.street import Script
from mixed_evacuation.core.street.sumo.replay import replay_traffic
from mixed_evacuation.core.street.sumo.roads import RoadRules
from mixed_evacuation.core.street.sumo.traffic import traffic_of


def crossroads():
    """Cars go 3 m/s, as they do by default."""
    town = Drawing(CROSSROADS, [EAST, NORTH])
    return town.with_roads(seconds=[[[100, 100], [100 / 3, 100 / 3]]] * 4)


def assert_the_last_cars_agree(town, folder):
    """One road has priority, which for crossing cars is the slower of SUMO's two rules."""
    traffic = traffic_of(Script(town.streets, town.lanes, town.parties))
    theirs = replay_traffic(traffic, folder, rules=RoadRules(take_turns=False))
    ours_s = town.play().arrive_s[town.parties.mode == CAR].max()
    assert ours_s == pytest.approx(theirs.safe_s[theirs.by_car].max(), rel=0.1)


@pytest.mark.parametrize("other_goal", [EAST, NORTH], ids=["merge", "crossing"])
def test_two_queues_of_cars(tmp_path, other_goal):
    town = crossroads().drive(WEST, CENTRE, EAST, times=30)
    assert_the_last_cars_agree(town.drive(SOUTH, CENTRE, other_goal, times=30), tmp_path)


@pytest.mark.parametrize("walkers_per_s", [0.05, 0.15, 0.3])
def test_a_queue_of_cars_and_walkers_who_cross_at_random(tmp_path, walkers_per_s):
    town, dice = crossroads().drive(WEST, CENTRE, EAST, times=50, depart_s=100.0), random.Random(1)
    depart_s = 0.0
    while depart_s < 900:
        depart_s += dice.expovariate(walkers_per_s)
        town.walk(SOUTH, CENTRE, NORTH, depart_s=depart_s)
    assert_the_last_cars_agree(town, tmp_path)
