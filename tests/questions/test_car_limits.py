"""Parking and the limit on who may drive, as bottlenecks and as reasons for being stranded."""

import pytest
from pytest import approx
from tiny_town import Planned, home, plan_town, road, site

ASK = {"bottlenecks": 3}
PARKING = {"sites": {"parking": "spaces"}}


def reasons(result):
    return {row["reason"]: approx(row["people"]) for row in result["stranded_by_reason"]}


def gains(result):
    keys = ("kind", "extra", "saved_s", "people_saved")
    return [tuple(row[key] for key in keys) for row in result["bottlenecks"]]


def test_one_more_parking_space_spares_the_last_their_walk(tmp_path):
    # Three fit in the one car. The fourth walks for 100 s where a car takes 20 s.
    result = plan_town(
        tmp_path,
        population=[home((0, 0), 4)],
        sites=[site((100, 0), spaces=1)],
        fields=PARKING,
        settings={"people_per_car": 3},
        questions=ASK,
    )
    assert gains(result) == [("parking", 1, 80, 0)]
    assert result.layer("bottleneck_sites")["kind"].tolist() == ["parking"]
    assert "Hill (parking spaces: 1 more)" in result.section("bottlenecks")["text"][0]


def test_those_who_must_be_driven_are_stranded_by_parking_and_saved_by_more(tmp_path):
    result = plan_town(
        tmp_path,
        sites=[site((100, 0), spaces=5)],
        fields=PARKING,
        settings={"must_drive_share": 0.4},
        questions=ASK,
    )
    assert reasons(result) == {"parking_full": 6}
    assert gains(result) == [("parking", 1, None, approx(2))]


def test_a_site_without_any_parking_is_not_said_to_have_no_road(tmp_path):
    result = plan_town(
        tmp_path,
        sites=[site((100, 0), spaces=0)],
        fields=PARKING,
        settings={"must_drive_share": 0.4},
    )
    assert reasons(result) == {"parking_full": 16}


def test_a_full_site_is_not_blamed_on_its_parking(tmp_path):
    result = plan_town(
        tmp_path,
        sites=[site((100, 0), capacity=30, spaces=50)],
        fields=PARKING,
        settings={"must_drive_share": 1},
        questions=ASK,
    )
    assert reasons(result) == {"sites_full": 10}
    assert [row[:2] for row in gains(result)] == [("site", 3)]


@pytest.mark.parametrize("share", [0, 0.25])
def test_those_whom_only_a_car_saves_in_time_are_stranded_by_the_limit(tmp_path, share):
    result = plan_town(tmp_path, settings={"car_share_limit": share, "deadline_s": 90})
    assert reasons(result) == {"car_limit": 40 * (1 - share)}


def test_a_car_is_not_missed_where_it_would_be_too_late_as_well(tmp_path):
    result = plan_town(tmp_path, settings={"car_share_limit": 0.25, "deadline_s": 10})
    assert reasons(result) == {"too_late": 40}


def test_the_limit_on_driving_is_one_bottleneck_for_the_whole_town(tmp_path):
    result = plan_town(
        tmp_path,
        roads=[road((0, 0), (100, 0), 9), road((200, 0), (100, 0), 9)],
        population=[home((0, 0), 40), home((200, 0), 40)],
        settings={"car_share_limit": 0.5, "deadline_s": 90},
        questions=ASK,
    )
    assert gains(result) == [("car_limit", 4, None, approx(4))]
    assert result.layer("bottleneck_roads").empty and result.layer("bottleneck_sites").empty


def test_a_rule_that_bars_the_way_is_not_called_a_full_site(tmp_path):
    # Cars do not fit on the road, and without the rule ten would find no place.
    result = plan_town(
        tmp_path,
        roads=[road((0, 0), (100, 0), 2)],
        sites=[site((100, 0), capacity=30)],
        settings={"must_drive_share": 1, "rule": "whole-lanes"},
    )
    assert reasons(result) == {"rule": 40}


def test_the_shared_cases_name_the_parking(shared, tmp_path):
    slow, short = (
        Planned(shared / "cases" / name / "scenario.json", tmp_path / name)
        for name in ("parking-bottleneck", "parking-called-full")
    )
    assert gains(slow) == [("parking", 1, 80, 0)]
    assert reasons(short) == {"parking_full": 6}
