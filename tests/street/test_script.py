"""A plan becomes whole people in whole cars on whole lanes, and nobody is created or lost."""

from dataclasses import replace

import numpy as np
import pytest
from mixed_evacuation.core.inputs import read_town
from mixed_evacuation.core.model import CAR, WALK
from mixed_evacuation.core.network import build_network
from mixed_evacuation.core.scenario import load_scenario
from mixed_evacuation.core.solver import quickest_plan
from mixed_evacuation.core.street import (
    Scene,
    nearest_site_script,
    rehearse,
    script_of,
    streets_of,
    whole_lanes,
)
from mixed_evacuation.core.street.gathering import Trip, gather
from mixed_evacuation.core.street.parties import NO_SITE
from tiny_town import around, home, road, site, write_town


def built(folder, **town):
    scenario = load_scenario(write_town(folder, **town))
    return build_network(read_town(scenario), scenario), scenario.settings


@pytest.fixture(scope="module")
def fork(tmp_path_factory):
    """Homes between two sites, each with room for 10.5 people and 3 cars."""
    return built(
        tmp_path_factory.mktemp("fork"),
        roads=[road((-100, 0), (0, 0), 7), road((0, 0), (0, 100), 7)],
        population=[home((0, 0), 20)],
        sites=[site((-100, 0), "West", 10.5, parking=3), site((0, 100), "North", 10.5, parking=3)],
        fields={"sites": {"parking": "parking"}},
    )


def gathered(fork, *trips, **options):
    mapped, settings = fork
    sites = streets_of(mapped, settings).sites
    return gather([Trip(0, *trip) for trip in trips], mapped, settings, sites=sites, **options)


def test_each_party_of_a_plan_has_an_unbroken_way_from_its_home_to_its_site(fork):
    mapped, settings = fork
    script = script_of(mapped, quickest_plan(mapped.network), settings)
    parties, ends = script.parties, script.streets.ends.ravel()
    assert parties.people.sum() == 20
    assert np.bincount(parties.site, parties.people).tolist() == [10, 10]
    for row, way in enumerate(parties.way):
        goal = script.streets.sites.vertex[parties.site[row], parties.mode[row]]
        assert [*ends[list(way)], goal] == [parties.vertex[row], *ends[np.array(way) ^ 1]]


def test_fractions_are_gathered_into_the_same_number_of_people_in_full_cars(fork):
    parties = gathered(fork, (CAR, 0, (0,), 2.4), (CAR, 0, (2,), 1.7), (WALK, 1, (1,), 5.9))
    assert parties.people[parties.mode == CAR].tolist() == [2, 2]
    assert parties.people[parties.mode == WALK].tolist() == [3, 3]


def test_whole_people_keep_their_own_cars_unless_those_would_not_fit_the_car_park(fork):
    two = [(CAR, 0, (0,), 1), (CAR, 0, (2,), 3)]
    assert gathered(fork, *two).people.tolist() == [1, 1, 2]
    assert gathered(fork, *two, full_cars=True).people.tolist() == [2, 2]
    assert gathered(fork, (CAR, 0, (0,), 3), (CAR, 0, (2,), 3)).people.tolist() == [2, 2, 2]


def test_someone_for_whom_only_two_half_places_are_left_is_not_dropped(fork):
    parties = gathered(fork, (WALK, 0, (0,), 10.5), (WALK, 1, (1,), 10.5))
    by_site = {s: parties.people[parties.site == s].sum() for s in (0, 1, NO_SITE)}
    assert by_site == {0: 10, 1: 10, NO_SITE: 1}


@pytest.mark.parametrize(
    ("car_m", "lanes", "walk_m", "rounded"),
    [(0.4, 1, 7, True), (2, 1, 4, True), (3, 1, 4, False), (4.4, 1, 4, True), (4.6, 2, 1, True)],
)
def test_lanes_are_the_nearest_whole_ones_but_never_none(fork, car_m, lanes, walk_m, rounded):
    widths_m = np.zeros((2, 2, 2))
    widths_m[0, :, 0] = 7 - car_m, car_m
    found = whole_lanes(streets_of(*fork), gathered(fork, (CAR, 0, (0,), 2)), widths_m)
    assert found.count.tolist() == [[lanes, 0], [0, 0]]
    assert found.walk_width_m.tolist() == pytest.approx([walk_m, 7])
    assert found.rounded.tolist() == [rounded, False]


def test_the_streets_keep_exact_times_counted_from_setting_out(tmp_path):
    mapped, settings = built(
        tmp_path,
        roads=[road((0, 0), (0, 103))],
        sites=[site((0, 103))],
        settings={"delay_s": 60},
        what_if={"roads": [{"geometry": around(0, 50), "from_s": 93}]},
    )
    streets = streets_of(mapped, replace(settings, deadline_s=500))
    assert streets.seconds.sum(axis=0)[:, 0] == pytest.approx([103, 20.6], rel=1e-3)
    assert streets.closes_s.min() == 33
    assert streets.flood_s == pytest.approx(440)
    assert np.sort(streets.bearing[0]) == pytest.approx([-np.pi / 2, np.pi / 2], abs=0.02)


@pytest.mark.parametrize(("share", "walkers", "cars"), [(0, 15, 3), (0.4, 9, 6), (1, 0, 10)])
def test_with_no_plan_all_make_for_the_nearest_site_however_small(tmp_path, share, walkers, cars):
    mapped, settings = built(
        tmp_path,
        roads=[road((-100, 0), (0, 0)), road((0, 0), (0, 200))],
        population=[home((0, 0), 20)],
        sites=[site((-100, 0), "Near", 1), site((0, 200), "Far")],
        settings={"must_drive_share": 0.25},
    )
    scene = Scene(streets_of(mapped, settings))
    parties = nearest_site_script(mapped, settings, scene, driving_share=share).parties
    assert set(mapped.sites["name"][parties.site]) == {"Near"}
    assert parties.people[parties.mode == WALK].sum() == walkers
    assert (parties.people.sum(), (parties.mode == CAR).sum()) == (20, cars)


def test_without_conflicts_a_plan_in_whole_lanes_keeps_its_promise(tmp_path):
    mapped, settings = built(
        tmp_path,
        roads=[road(end, (0, 0)) for end in ((-300, 0), (400, 0), (0, -200), (0, 500))],
        population=[home((-300, 0), 300), home((0, -200), 200), home((0, 0), 41)],
        sites=[site((400, 0), "East"), site((0, 500), "North")],
        settings={"cars_per_lane_h": 720, "walkers_per_m_s": 0.3},
    )
    plan = quickest_plan(mapped.network, variant="whole-lanes")
    outcome = rehearse(script_of(mapped, plan, settings, full_cars=True), conflicts=False)
    assert 0 < plan.by_car < outcome.safe == 541
    assert outcome.time_s == pytest.approx(plan.steps * 10, rel=0.1)
