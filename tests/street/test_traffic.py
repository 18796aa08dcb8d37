"""Walkers and cars on roads and at junctions, each case worked by hand."""

import numpy as np
import pytest
from drawn_streets import CENTRE, CROSSROADS, EAST, NORTH, SOUTH, WEST, Drawing
from mixed_evacuation.core.street import RehearsalStoppedError
from mixed_evacuation.core.street.driving import WALKER_CROSSING_S
from mixed_evacuation.core.street.scene import CROSSING_HEADWAYS, MERGE_HEADWAYS
from mixed_evacuation.core.street.walking import crowd_speed
from pytest import approx

STREET = [(WEST, CENTRE), (CENTRE, EAST)]
THROUGH, ACROSS = (WEST, CENTRE, EAST), (SOUTH, CENTRE, NORTH)


def test_a_lone_walker_and_a_lone_car_take_length_over_speed():
    town = Drawing(STREET, [EAST]).with_sites(access_s=[[7, 9]])
    outcome = town.walk(*THROUGH, access_s=3.0).drive(*THROUGH, access_s=4.0).play()
    assert outcome.arrive_s == approx([3 + 200 + 7, 4 + 40 + 9])
    assert not town.delays(outcome)


def test_a_late_and_slow_walker_is_slow_off_the_road_too_and_is_overtaken():
    town = Drawing(STREET, [EAST]).walk(*THROUGH, depart_s=5.0, access_s=10.0, speed_factor=0.5)
    assert town.walk(*THROUGH, depart_s=30.0).play().arrive_s == approx([5 + 20 + 400, 230])


def test_a_further_mode_goes_on_foot_at_its_own_times_in_each_direction():
    town = Drawing([(WEST, CENTRE)], [WEST, CENTRE])
    town.with_roads(seconds=[[[100, 100], [20, 20], [300, 200]]])
    outcome = town.walk(WEST, CENTRE, mode=2).walk(CENTRE, WEST, mode=2).play()
    assert outcome.arrive_s == approx([300, 200])


def test_cars_queue_where_two_lanes_become_one():
    town = Drawing(STREET, [EAST], lanes=[2, 1]).drive(*THROUGH, times=10)
    outcome = town.play()
    assert outcome.arrive_s == approx(40 + 6 * np.arange(10))
    # Car k loses 3k seconds before the two lanes and 3k more before the one.
    assert town.delays(outcome) == approx({(WEST, "narrow"): 270, (CENTRE, "narrow"): 270})
    assert [outcome.safe_by_s(share) for share in (0.5, 0.95, 1)] == approx([64, 94, 94])


@pytest.mark.parametrize("group", [1, 4])
def test_walkers_queue_at_a_narrow_way_alone_or_in_groups(group):
    town = Drawing(STREET, [EAST], walk_width_m=[10, 0.5])
    outcome = town.walk(*THROUGH, times=60 // group, people=group).play(conflicts=False)
    assert outcome.time_s == approx(200 + 59 / 0.6)


def test_a_crowd_walks_slower_but_passes_as_many():
    assert crowd_speed(1.75) * 1.75 == approx(1.22, abs=0.01)  # Weidmann's greatest flow
    town = Drawing([(WEST, CENTRE)], [CENTRE], walk_width_m=1.0).walk(WEST, CENTRE, times=1200)
    last_sets_off_s = 1199 / 1.2
    assert town.play(conflicts=False).time_s == approx(last_sets_off_s + 100)
    # 1.2 a second is 1.43 people per m² at 0.84 m/s.
    assert town.play().time_s == approx(last_sets_off_s + 100 / 0.84, abs=3)


def test_opposing_walkers_share_the_width():
    town = Drawing([(WEST, CENTRE)], [WEST, CENTRE], walk_width_m=1.0)
    town.walk(WEST, CENTRE, times=120).walk(CENTRE, WEST, times=120)
    # Either stream alone would end at 200 s. The last keep some width for those still coming.
    assert 100 + 240 / 1.2 <= town.play(conflicts=False).time_s < 100 + 1.1 * 240 / 1.2


def test_merging_cars_take_turns():
    town = Drawing(CROSSROADS, [EAST]).drive(*THROUGH, times=3).drive(SOUTH, CENTRE, EAST, times=3)
    turns = np.array([0, 2, 4, 1, 3, 5])
    assert town.play().arrive_s == approx(40 + 6 * MERGE_HEADWAYS * turns)
    assert town.play(conflicts=False).arrive_s == approx(40 + 6 * turns)
    assert {key for key in town.delays(town.play()) if key[0] == CENTRE} == {(CENTRE, "merge")}


def test_crossing_cars_take_turns():
    town = Drawing(CROSSROADS, [EAST, NORTH]).drive(*THROUGH, times=3).drive(*ACROSS, times=3)
    assert town.play().arrive_s == approx(40 + 6 * CROSSING_HEADWAYS * np.array([0, 2, 4, 1, 3, 5]))
    assert town.play(conflicts=False).arrive_s == approx([40, 46, 52] * 2)
    assert {key for key in town.delays(town.play()) if key[0] == CENTRE} == {(CENTRE, "crossing")}


@pytest.mark.parametrize(
    "ways", [(THROUGH, THROUGH[::-1]), ((WEST, CENTRE, NORTH), (EAST, CENTRE, SOUTH))]
)
def test_cars_whose_paths_do_not_cross_do_not_wait(ways):
    town = Drawing(CROSSROADS, [WEST, EAST, SOUTH, NORTH]).drive(*ways[0]).drive(*ways[1])
    assert town.play().arrive_s == approx([40, 40])


def test_a_car_gives_way_to_walkers_who_cross_until_there_is_a_gap():
    town = Drawing(CROSSROADS, [EAST, NORTH]).drive(*THROUGH, depart_s=81.0)
    for depart_s in (0.0, 2.0, 4.0, 30.0):
        town.walk(*ACROSS, depart_s=depart_s)
    outcome = town.play()
    assert outcome.arrive_s == approx([104 + WALKER_CROSSING_S + 20, 200, 202, 204, 230])
    assert town.delays(outcome) == approx({(CENTRE, "walkers"): 2 * (3 + WALKER_CROSSING_S)})
    assert town.play(conflicts=False).arrive_s[0] == approx(121)


def test_walkers_beside_a_car_do_not_hold_it():
    town = Drawing(CROSSROADS, [EAST]).drive(*THROUGH, depart_s=81.0).walk(*THROUGH, times=2)
    assert town.play().arrive_s[0] == approx(121)


@pytest.mark.parametrize(("length_m", "leaves_junction_s"), [(15, 212), (150, 50)])
def test_a_queue_blocks_the_junction_behind_it_if_its_road_is_short(length_m, leaves_junction_s):
    neck, far = (length_m, 0), (300, 0)
    town = Drawing([(WEST, CENTRE), (CENTRE, neck), (neck, far), (CENTRE, NORTH)], [far, NORTH])
    town.with_roads(narrows_s=[np.inf, np.inf, 0, np.inf], narrow_factor=[1, 1, 0.1, 1])
    outcome = town.drive(WEST, CENTRE, neck, far, times=6).drive(WEST, CENTRE, NORTH).play()
    # Cars pass the neck at 23, 83, 143 and 203 s. 15 m hold two, so the sixth gets in when the
    # fourth's place has rippled back, 9 s later. The car for the north is 6 s behind it.
    assert outcome.arrive_s[-1] == approx(leaves_junction_s + 6 + 20)
    assert max(town.delays(outcome).items(), key=lambda item: item[1])[0] == (neck, "narrow")


def test_a_queue_of_walkers_backs_up_too():
    neck, far = (2, 0), (50, 0)
    roads = [(WEST, CENTRE), (CENTRE, neck), (neck, far)]
    town = Drawing(roads, [far], walk_width_m=[10, 2, 0.5]).walk(WEST, CENTRE, neck, far, times=100)
    outcome = town.with_roads(flood_s=[150, np.inf, np.inf]).play(conflicts=False)
    # By 150 s, 29 have passed the neck and 22 stand on the 4 m² before it.
    assert outcome.caught == 100 - 29 - 22


def test_a_gridlock_ends_the_run_and_has_no_time():
    ring = [(0, 0), (15, 0), (15, 15), (0, 15)]
    town = Drawing(list(zip(ring, ring[1:] + ring[:1])), ring)
    for corner in range(4):
        town.drive(*(ring[corner:] + ring[:corner]), times=10)
    outcome = town.play()
    assert outcome.time_s == outcome.safe_by_s(1) == np.inf
    assert outcome.stuck == outcome.people[outcome.in_gridlock].sum() == 80 - outcome.safe > 0
    flooded = town.with_roads(flood_s=[9000] * 4).play()
    assert (flooded.caught, flooded.stuck) == (outcome.stuck, 0)


def test_a_stopped_rehearsal_has_no_outcome():
    with pytest.raises(RehearsalStoppedError):
        Drawing(STREET, [EAST]).walk(*THROUGH).play(stop=lambda: True)
