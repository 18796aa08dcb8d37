"""The dice of the stress test, against figures worked by hand."""

import numpy as np
import pytest
from drawn_streets import CENTRE, EAST, NORTH, WEST, Drawing
from mixed_evacuation.core.planning.stressed import best_measures, leaders, median_and_bad
from mixed_evacuation.core.street.departures import draw_departures_s, draw_speed_factors
from mixed_evacuation.core.street.rubble import Rubble, blocking_chance
from pytest import approx

MANY = 20_000


def departures(pattern, *, water_s=np.inf, delay_s=300):
    dice = np.random.default_rng(0)
    return draw_departures_s(dice, pattern, np.full(MANY, water_s), delay_s=delay_s, spread_s=600)


def test_tokyos_formulas():
    chance = blocking_chance(np.array([3.4, 3.5, 5.5, 13]), 0.2)
    assert chance == approx([0.37863, 0.20217, 0.029554, 0])
    assert blocking_chance(np.array([3.0, 6.0]), 0.01) == approx([0.207459, 0])
    assert blocking_chance(np.array([3.0]), 1) == [1]
    assert blocking_chance(np.array([3.0]), 0) == [0]


def test_a_stretch_has_one_chance_however_it_is_cut_and_a_bridge_none():
    pieces = [(WEST, (-90, 0)), ((-90, 0), (-50, 0)), (CENTRE, (-50, 0))]
    town = Drawing([*pieces, (CENTRE, EAST), (CENTRE, NORTH)], [EAST])
    streets = town.with_roads(width_m=[8, 3, 8, 3, 3]).streets
    rubble, dice = Rubble(streets, np.arange(5) == 4, 0.2), np.random.default_rng(0)
    days = np.array([rubble.draw(dice) for _ in range(4000)])
    assert days[:, :3].sum(axis=1).max() == 1
    assert days.mean(axis=0) == approx(0.37863 * np.array([0.1, 0.4, 0.5, 1, 0]), abs=0.02)


@pytest.mark.parametrize(
    ("pattern", "given", "shares"),
    [
        ("tokyo", {}, {0: 0.7, 600: 0.3}),
        ("tokyo", {"delay_s": 0}, {300: 0.7, 900: 0.3}),
        ("tokyo", {"delay_s": 600}, {0: 0.7, 300: 0.3}),
        ("cabinet-office", {"water_s": 2000.0}, {0: 0.2, 600: 0.5, 2000: 0.3}),
        ("cabinet-office", {}, {0: 0.2, 600: 0.8}),
        ("together", {}, {0: 1}),
    ],
)
def test_departures_count_from_the_plans_start_and_never_precede_it(pattern, given, shares):
    times_s, counts = np.unique(departures(pattern, **given), return_counts=True)
    assert dict(zip(times_s, counts / MANY)) == approx(shares, abs=0.01)


def test_nearly_all_have_left_when_a_gradual_departure_is_over():
    assert (departures("rayleigh") <= 600).mean() == approx(0.99, abs=0.003)


def test_speeds_spread_around_the_planned_one_and_nobody_stands_still():
    dice = np.random.default_rng(0)
    speeds = 1.22 * draw_speed_factors(dice, MANY, walk_speed=1.22, deviation=0.2)
    assert (speeds.mean(), speeds.std()) == approx((1.22, 0.2), abs=0.01)
    assert 0.5 * draw_speed_factors(dice, MANY, walk_speed=0.5, deviation=0.2).min() == approx(0.2)


def test_the_median_and_the_bad_case_err_on_the_bad_side():
    assert median_and_bad([7]) == (7, 7)
    assert median_and_bad(range(1, 21)) == (11, 20)
    assert median_and_bad(range(1, 101)) == (51, 96)


def test_a_lead_that_may_be_luck_is_not_called_one():
    assert leaders({"a": [1, 2, 1, 2], "b": [9, 8, 9, 9], "c": [0, 0, 0, 0]}) == ["b"]
    assert leaders({"a": [0, 9, 0, 9], "b": [10, 0, 10, 0]}) == ["b", "a"]
    assert leaders({"a": [0, 0], "b": [-1, 0]}) == []


def test_two_causes_that_drills_answer_can_outweigh_the_worst_one():
    added = {"late": [100, 100], "driving": [100, 100], "rubble": [150, 150], "plan": [9, 9]}
    assert (leaders(added), best_measures(added)) == (["rubble"], ["drills"])
