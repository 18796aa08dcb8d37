"""The result of towns that can be planned by hand; `tiny_town` gives the arithmetic."""

import json
from dataclasses import replace

import pytest
from mixed_evacuation.core.planning import study
from mixed_evacuation.core.scenario import Settings
from mixed_evacuation.language import set_language
from pytest import approx
from tiny_town import home, plan_town, road, site


@pytest.fixture(scope="module")
def street(tmp_path_factory):
    # By step 11 a metre passes 10 by car or 2 on foot, so 38 people need 3.75 m for cars.
    return plan_town(
        tmp_path_factory.mktemp("street"),
        roads=[road((100, 0), (0, 0))],
        population=[home((0, 0), 38)],
    )


def test_the_summary(street):
    assert (street["time_s"], street["lower_bound_s"], street["proven"]) == (110, 110, True)
    assert (street["people"], street["evacuated"], street["stranded"]) == (38, 38, 0)
    assert street["by_car"] == approx(37.5, abs=0.02)
    assert street["walk_only_time_s"] == 190
    assert street["headline"] == (
        "All 38 people are safe 1 min 50 s after setting out, 98.7 % of them by car. This is "
        "proven to be the quickest. Rehearsed on the street, with queues and giving way, it takes "
        "2 min 20 s. On foot only it takes 3 min 10 s."
    )
    about = dict(street.layer("about").to_numpy())
    assert (about["format"], json.loads(about["summary"])) == ("mixevac-result/1", street)


def test_the_road_shows_its_split_and_direction(street):
    (row,) = street.layer("roads").itertuples()
    assert (row.width, row.walk_width, row.car_width) == approx((4, 0.25, 3.75), abs=0.01)
    eastward = "forward" if row.geometry.coords[0][0] < row.geometry.coords[-1][0] else "backward"
    assert row.car_direction == eastward
    assert getattr(row, f"car_{eastward}") == approx(37.5, abs=0.02)


def test_batches_on_one_path_make_one_route_drawn_from_home_to_site(street):
    routes = street.layer("routes").set_index("mode")
    assert sorted(routes.index) == ["car", "walk"]
    assert routes.loc["car", ["depart_s", "arrive_s", "site"]].tolist() == [0, 110, "Hill"]
    assert [round(x) for x, _ in routes.geometry["car"].coords] == [0, 100]


def test_the_curve_and_the_animation_follow_the_clock(street):
    assert street["curve"]["by_car"] == approx([0, 0, *(3.75 * n for n in range(1, 11))], abs=0.02)
    flows = street.layer("flows")
    assert flows["by_car"].tolist() == approx([3.75, *[7.5] * 9, 3.75], abs=0.02)
    assert (flows["end_time"] - flows["start_time"]).dt.total_seconds().unique().tolist() == [10]


def test_every_assumption_is_listed(street):
    rows = {row["key"]: row["text"] for row in street["assumptions"]}
    assert set(rows) == {"roads", "population", "sites", *vars(Settings())}
    assert (rows["roads"], rows["car_speed"]) == (
        "roads.geojson (Width: from the field “width”)",
        "5 m/s",
    )


def test_everyone_stranded_has_a_place_and_a_reason(tmp_path):
    result = plan_town(
        tmp_path,
        roads=[road((0, 0), (100, 0)), road((0, 900), (100, 900))],
        population=[home((0, 0), 40), home((0, 900), 5), home((3000, 0), 2)],
        sites=[site((100, 0), capacity=30)],
    )
    stranded = result.layer("stranded").set_index("reason")
    assert stranded["people"].to_dict() == approx(
        {"sites_full": 10, "cut_off": 5, "off_network": 2}
    )
    assert stranded.geometry["off_network"].x == approx(3000, abs=1)
    assert result["headline"].startswith("15 of 45 people are stranded")
    assert "Another 2 must leave" in result["headline"]
    assert "For those who can reach a road" in result["headline"]
    assert result.layer("sites")["fullness"].tolist() == approx([1])


def test_a_plan_that_saves_nobody_is_still_a_result(tmp_path):
    result = plan_town(tmp_path, settings={"deadline_s": 10})
    assert result["headline"].startswith("All 40 people are stranded.")
    assert (result["walk_only_time_s"], result["car_share"]) == (None, 0)
    assert result["stranded_by_reason"][0]["reason"] == "too_late"


def test_a_walking_time_that_leaves_people_behind_is_never_shown_as_a_rival(tmp_path):
    # By the deadline, walking saves 4 * 2 people and driving all 40.
    result = plan_town(tmp_path, settings={"deadline_s": 110})
    assert (result["walk_only"]["evacuated"], result["walk_only"]["saves_fewer"]) == (8, True)
    assert result["headline"].endswith(" On foot only, 8 people are saved.")
    assert any("saves 32 fewer people" in warning for warning in result["warnings"])


def test_japanese_results_keep_users_text_as_it_is(tmp_path):
    name = "高台 {people} <b>'; DROP TABLE sites"
    set_language("ja")
    try:
        result = plan_town(tmp_path, sites=[site((100, 0), name)])
    finally:
        set_language("en")
    assert result["headline"].startswith("40 人全員が避難開始から1分50秒で")
    assert result.layer("routes")["site"].tolist() == [name]


@pytest.mark.parametrize(("steps", "warned"), [(8, False), (7, True)])
def test_a_route_that_rounding_made_too_quick_is_reported(tmp_path, monkeypatch, steps, warned):
    build = study.build_network

    def hasty(*arguments, **options):
        mapped = build(*arguments, **options)
        transit = mapped.network.roads.transit.clip(max=steps)
        return replace(mapped, network=mapped.network.with_roads(transit=transit))

    monkeypatch.setattr(study, "build_network", hasty)
    result = plan_town(tmp_path, settings={"car_share_limit": 0})
    doubts = [warning for warning in result["warnings"] if "too quick" in warning]
    assert len(doubts) == warned
    assert all("up to 30 s" in doubt and "really takes 1 min 40 s" in doubt for doubt in doubts)
