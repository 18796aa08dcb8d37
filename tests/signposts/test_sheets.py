"""The facts on the district sheets, in towns small enough to work out by hand."""

import random
from collections import Counter
from itertools import pairwise

import numpy as np
import pytest
import shapely
from signed_towns import BY_DISTRICT, RULE, random_town
from tiny_town import home, plan_town, road, site

STREET = [road((0, 0), (400, 0)), road((400, 0), (1000, 0))]


def planned(folder, *, settings=None, **town):
    settings = {**RULE, "walkers_per_m_s": 5, **(settings or {})}
    return plan_town(folder, settings=settings, **{"fields": BY_DISTRICT, **town})


def rows(result, table, *fields):
    found = result.layer(table)[list(fields)].astype(object)
    return [tuple(row) for row in found.where(found.notna(), None).to_numpy().tolist()]


def flood(west, east, time_s):
    return shapely.box(west, -50, east, 50), {"time": time_s}


def test_minutes_are_rounded_up_and_the_water_down(tmp_path):
    result = planned(
        tmp_path,
        roads=STREET,
        population=[home((0, 0), 2, district="Far"), home((400, 0), 2, district="Near")],
        sites=[site((1000, 0), cars=False)],
        wave=[flood(-50, 50, 659), flood(350, 450, 1019)],
        settings={"delay_s": 120},
        questions={"street": False},
    )
    # Each is off its flooded piece of road, of 100 m, 220 s after the earthquake.
    assert rows(result, "sheets", "district", "mode", "minutes", "flood_min", "margin_min") == [
        ("Far", "walk", 17, 10, 7),
        ("Near", "walk", 11, 16, 13),
    ]
    assert result.layer("sheets")["time_s"].tolist() == pytest.approx([1000, 600], abs=2)
    far = result.layer("sheet_streets").query("sheet == 1")
    assert far["minutes"].tolist() == [3, 6, 9, 12, 15, 18]
    starts = shapely.get_x(shapely.get_point(far.geometry.to_numpy(), 0))
    assert starts.tolist() == pytest.approx([820, 640, 460, 280, 100, 0], abs=3)


def test_a_district_with_two_sites_and_a_full_one_says_so(tmp_path):
    result = planned(
        tmp_path,
        roads=[road((0, 0), (100, 0)), road((900, 0), (1000, 0))],
        population=[home((100, 0), 8, district="Port"), home((900, 0), 3, district="Port")],
        sites=[site((0, 0), "Tower", 5, cars=False), site((1000, 0), cars=False)],
    )
    assert rows(result, "sheets", "people", "not_safe", "minutes") == [(11, 3, 2)]
    assert rows(result, "sheet_sites", "letter", "site", "people", "not_safe", "bearing") == [
        ("A", "Tower", 8, 3, 270),
        ("B", "Hill", 3, 0, 90),
    ]
    assert result.layer("sheet_unsafe").geometry.x.tolist() == pytest.approx([100])
    assert result["sheets"]["with_warning"] == 1


def test_those_who_must_be_driven_have_a_second_sheet_and_the_far_off_a_warning(tmp_path):
    result = planned(
        tmp_path,
        roads=[road((0, 0), (100, 0), 8)],
        population=[home((0, 0), 10, district="Port"), home((0, 5000), 4, district="Cape")],
        settings={"must_drive_share": 0.2, "car_share_limit": 0.2},
    )
    fields = "district", "mode", "is_second", "people", "must_drive", "car_count", "unplanned"
    assert rows(result, "sheets", *fields, "minutes") == [
        ("Cape", "walk", False, 4, 0, 0, 4, None),
        ("Port", "walk", False, 8, 0, 0, 0, 2),
        ("Port", "car", True, 2, 2, 1, 0, 1),
    ]
    assert rows(result, "car_parks", "site", "car_count", "by_car") == [("Hill", 1, 2)]
    assert rows(result, "street_measures", "measure", "length_m") == [("one_way", 100)]


def test_a_street_whose_people_are_rounded_away_or_too_late_still_has_its_way(tmp_path):
    result = planned(
        tmp_path,
        roads=[*STREET, road((400, 300), (400, 0)), road((400, -200), (400, 0))],
        population=[
            home((400, 300), 0.2, district="Few"),
            home((400, -200), 0.2, district="Few"),
            home((0, 0), 1.7, district="Late"),
            home((1, 0), 0.2, district="Nobody"),
        ],
        sites=[site((1000, 0), cars=False)],
        wave=[flood(100, 200, 60)],
    )
    assert rows(result, "sheets", "district", "people", "not_safe", "has_warning") == [
        ("Few", 1, 0, False),
        ("Late", 2, 2, True),
        ("Nobody", 0, 0, True),
    ]
    assert result.layer("sheets")["minutes"][0] in (15, 16)
    assert_every_home_is_led_to_a_site(result, [[(400, 300), (400, -200)], [(0, 0)], [(0, 0)]])


def test_the_sheets_add_up_to_the_plan_and_follow_its_arrows(tmp_path):
    town = random_town(random.Random(1), columns=3)
    result = plan_town(tmp_path, settings={**RULE, "car_share_limit": 0.5}, **town)
    sheets, sites = result.layer("sheets"), result.layer("sheet_sites")
    assert sheets["people"].sum() == sites["people"].sum() == result["people"]
    assert sheets["not_safe"].sum() == result["street"]["not_safe"]
    assert sheets["minutes"].max() == np.ceil(result["street"]["time_s"] / 60)
    assert sheets["car_count"].sum() == result.layer("car_parks")["car_count"].sum()
    assert sheets["car_count"].sum() == result["signposts"]["cars"]
    drawn = result.layer("sheet_streets").merge(sheets[["sheet", "mode"]])
    for _, lines in drawn[drawn["minutes"].notna()].groupby("sheet"):
        assert not forks_in(lines.geometry)
    for arrow in result.layer("arrows").itertuples():
        middle = arrow.geometry.interpolate(0.5, normalized=True)
        there = drawn[(drawn["mode"] == arrow.mode) & (drawn.distance(middle) < 0.01)]
        just_before = arrow.geometry.interpolate(0.499, normalized=True)
        assert len(there)
        assert (there.project(just_before) <= there.project(middle)).all()


def test_one_who_cannot_walk_is_led_out_of_a_street_that_is_closed_to_cars(tmp_path):
    result = planned(
        tmp_path,
        roads=[road((-100, 0), (0, 0), 8), road((0, 0), (100, 0), 8), road((0, 100), (0, 0), 8)],
        population=[home((-100, 0), 5, district="West"), home((0, 100), 5, district="North")],
        settings={"must_drive_share": 0.1, "car_share_limit": 0.1},
    )
    by_car = result.layer("sheets").query("mode == 'car'")
    assert sorted(by_car["people"]) == [0, 1]
    assert not by_car["has_warning"].any()
    assert by_car["minutes"].tolist() == [1, 1]
    assert "closed_to_cars" in result.layer("street_measures")["measure"].tolist()


def test_a_street_between_two_ways_makes_no_fork(tmp_path):
    corners = [(0, 0), (100, 0), (100, 100), (5, 100), (0, 0)]
    result = planned(
        tmp_path,
        roads=[*map(road, corners, corners[1:]), road((100, 100), (200, 100))],
        population=[
            home(place, 2, district="Port") for place in ((200, 100), (100, 95), (50, 100))
        ],
        sites=[site((0, 0), cars=False)],
    )
    lines = result.layer("sheet_streets").geometry
    assert lines.distance(shapely.Point(100, 50)).min() < 1
    assert lines.distance(shapely.Point(50, 100)).min() < 1
    assert not forks_in(lines)


def forks_in(lines):
    """Return the places that a line comes to, and that more than one leaves."""
    steps = {step for line in lines for step in pairwise(map(tuple, np.round(line.coords, 1)))}
    leaving = Counter(here for here, ahead in steps if here != ahead)
    return [ahead for _, ahead in steps if leaving[ahead] > 1]


def assert_every_home_is_led_to_a_site(result, homes_by_sheet):
    for sheet, homes in enumerate(homes_by_sheet, 1):
        lines, goals = (
            result.layer(name).query(f"sheet == {sheet}").geometry
            for name in ("sheet_streets", "sheet_sites")
        )
        onward = {tuple(np.round(line.coords[0])): line.coords[-1] for line in lines}
        for place in homes:
            while place in onward:
                place = tuple(np.round(onward[place]))
            assert goals.distance(shapely.Point(place)).min() < 1


def test_a_tower_that_is_not_there_is_never_printed_as_if_it_were(tmp_path):
    result = planned(
        tmp_path,
        roads=STREET,
        population=[home((0, 0), 8, district="Port")],
        sites=[site((1000, 0), cars=False)],
        candidates=[site((400, 0), "Quay tower", 50, cost=1)],
        questions={"towers": {"count": 1}},
    )
    assert rows(result, "sheet_sites", "site") == [("Quay tower (not yet built)",)]
