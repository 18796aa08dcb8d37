"""Slow walkers, from the scenario to the layers. See `tiny_town.py` for the arithmetic."""

import pytest
import shapely
from geopandas import GeoDataFrame
from mixed_evacuation.core.errors import InputError
from mixed_evacuation.core.inputs import read_town
from mixed_evacuation.core.network import build_network
from mixed_evacuation.core.results.played import read_stored_plan
from mixed_evacuation.core.scenario import RULES, load_scenario
from pytest import approx
from tiny_town import CRS, home, plan_town, road, site, write_town

NO_CARS = [site((100, 0), cars=False)]
FEW = [home((0, 0), 4)]


def network_of(folder, **town):
    scenario = load_scenario(write_town(folder, **town))
    return build_network(read_town(scenario), scenario)


def people_by_class(mapped):
    return mapped.homes.groupby("class")["people"].sum().to_dict()


def test_a_slow_walker_takes_twice_as_long_in_the_plan_and_on_the_street(tmp_path):
    result = plan_town(tmp_path, population=FEW, sites=NO_CARS, settings={"slow_share": 0.25})
    assert (result["time_s"], result["proven"]) == (200, True)
    assert "quickest. That is among plans that give slow walkers a strip" in result["headline"]
    routes = result.layer("routes").set_index("class")
    assert set(routes["mode"]) == {"walk"}
    assert routes["road_s"].to_dict() == approx({"able": 100, "slow": 200}, abs=0.1)
    assert result["classes"]["slow"]["last_arrival_s"] == approx(200, abs=0.1)
    assert result["street"]["time_s"] == approx(200, abs=10)
    assert result["street"]["all_walk"]["time_s"] == approx(200, abs=10)
    assert result["today"]["longest_walk_s"] == approx(200, abs=0.1)
    for name in ("roads", "sites", "vertices"):
        assert result.layer(name)[["by_walk", "slow_by_walk"]].max().tolist() == approx([4, 1])
    assert result.layer("flows")["by_walk"].iloc[-1] > 0
    parties = read_stored_plan(result.folder / "result.gpkg").script.parties
    assert parties.people[parties.speed_factor == 0.5].sum() == 1


def test_the_rehearsal_the_stress_test_and_todays_practice_report_each_class(tmp_path):
    # Setting out 15 min after the earthquake, as some do under stress, is too late for the slow.
    stress = {"runs": 9, "speed_deviation": 0, "collapsed_share": 0}
    result = plan_town(
        tmp_path,
        population=[home((0, 0), 8)],
        sites=NO_CARS,
        settings={"slow_share": 0.25, "must_drive_share": 0.125, "deadline_s": 1070},
        questions={"stress": stress},
    )
    for rehearsal in (result["street"], result["street"]["all_walk"]):
        able, slow, carried = rehearsal["by_class"].values()
        assert [each["safe"] for each in (able, slow, carried)] == [5, 2, 0]
        assert [each["not_safe"] for each in (able, slow, carried)] == [0, 0, 1]
        assert 100 <= able["time_s"] < 150 and 200 <= slow["time_50_s"] <= slow["time_s"]
    assert result.section("street")["rows"][2][0] == "This plan: Slow walkers"
    worst = {code: each["not_safe"]["worst"] for code, each in result["stress_classes"].items()}
    assert worst == {"able": 0, "slow": 2, "cannot_walk": 1}
    assert result["stress"]["not_safe"]["worst"] == 3
    assert result["classes"]["slow"]["today"]["last_arrival_s"] >= 200


def test_those_who_share_a_car_are_each_counted_in_their_own_class(tmp_path):
    homes = [home((x, 0), 3) for x in (0, 20, 40)]
    result = plan_town(tmp_path, population=homes, settings={"slow_share": 1 / 3})
    assert (result["by_car"], result["street"]["cars"]) == (approx(9), 6)
    by_class = result["street"]["by_class"]
    assert {code: each["safe"] for code, each in by_class.items()} == {"able": 6, "slow": 3}


def test_the_one_parking_space_goes_to_the_slow(tmp_path):
    result = plan_town(
        tmp_path,
        population=FEW,
        sites=[site((100, 0), spaces=1)],
        fields={"sites": {"parking": "spaces"}},
        settings={"slow_share": 0.5},
    )
    assert (result["time_s"], result["walk_only_time_s"]) == (100, 200)
    assert [result["classes"][code]["by_car"] for code in ("able", "slow")] == approx([0, 2])


def test_the_walks_to_and_from_the_road_are_slow_too(tmp_path):
    places = {"population": [home((0, 30), 1)], "sites": [site((100, 20))]}
    result = plan_town(tmp_path, **places, settings={"slow_share": 1})
    assert (result["time_s"], result["walk_only_time_s"]) == (60 + 20 + 40, 60 + 200 + 40)


def test_the_climb_is_added_once_and_is_the_same_for_the_slow(tmp_path):
    result = plan_town(
        tmp_path,
        population=[home((0, 0), 1)],
        sites=NO_CARS,
        fields={"sites": {"height": 21}},
        settings={"slow_share": 1},
    )
    assert result["time_s"] == 200 + 100
    assert result["street"]["time_s"] == approx(300, abs=2)


@pytest.mark.parametrize("speed", [1, 1.5])
def test_slow_walkers_at_the_usual_speed_change_nothing(tmp_path, speed):
    town = {"population": [home((0, 0), 40), home((50, 0), 30)], "sites": NO_CARS}
    settings = {"slow_share": 0.3, "slow_walk_speed": speed}
    plain = plan_town(tmp_path / "plain", **town)
    slow = plan_town(tmp_path / "slow", **town, settings=settings)
    for key in ("time_s", "evacuated", "by_car", "proven", "walk_only_time_s"):
        assert slow[key] == approx(plain[key])
    assert slow["classes"]["slow"]["people"] == approx(21)
    assert "classes" not in plain and "strip" not in slow["headline"]
    assert network_of(tmp_path, **town, settings=settings).network.mode_count == 2


def test_the_deadline_strands_the_slow_and_the_result_says_so(tmp_path):
    settings = {"slow_share": 0.25, "deadline_s": 150}
    result = plan_town(tmp_path, population=FEW, sites=NO_CARS, settings=settings)
    assert [result["classes"][code]["stranded"] for code in ("able", "slow")] == approx([0, 1])
    assert result.layer("stranded")[["class", "reason"]].values.tolist() == [["slow", "too_late"]]
    assert result["difficult"]["by_class"]["slow"]["caught"] == approx(1)
    assert result["difficult"]["by_class"]["able"]["caught"] == 0


def test_the_widest_margin_is_that_of_the_slow(tmp_path):
    settings = {"slow_share": 0.25, "deadline_s": 300, "goal": "safest"}
    result = plan_town(tmp_path, population=FEW, sites=NO_CARS, settings=settings)
    assert (result["evacuated"], result["proven"]) == (4, True)
    assert result["wave"]["least_margin_s"] == approx(100, abs=0.1)


@pytest.mark.parametrize("rule", [rule for rule in RULES if rule != "own-split"])
def test_every_rule_saves_both_kinds_of_a_mixed_district(tmp_path, rule):
    result = plan_town(
        tmp_path,
        population=[home((0, 0), 8, area="Port")],
        sites=NO_CARS,
        fields={"population": {"district": "area"}},
        settings={"slow_share": 0.25, "rule": rule},
    )
    assert (result["evacuated"], result["time_s"]) == (8, 200)
    assert result.layer("districts")[["mode", "slow_mode"]].values.tolist() == [["walk", "walk"]]


def test_the_slow_of_a_district_may_be_told_to_drive_while_the_others_walk(tmp_path):
    result = plan_town(
        tmp_path,
        population=[home((0, 0), 4, area="Port")],
        sites=[site((100, 0), spaces=1)],
        fields={"population": {"district": "area"}, "sites": {"parking": "spaces"}},
        settings={"slow_share": 0.5, "rule": "districts"},
    )
    assert result.section("districts")["rows"][0][:4] == ["Port", "4", "Walk", "Drive"]


def test_both_kinds_divide_the_footway_of_the_planners_own_split(tmp_path):
    # Of 3 m, the 4 slow need 1 m until step 23, and the 20 able 2 m until step 19; or 2 m until
    # step 21, and 1 m until step 29.
    result = plan_town(
        tmp_path,
        roads=[road((0, 0), (100, 0), 6, walk_width=3, car_width=3)],
        population=[home((0, 0), 24)],
        sites=NO_CARS,
        settings={"slow_share": 1 / 6, "rule": "own-split"},
    )
    assert (result["time_s"], result["proven"]) == (230, True)
    assert result.layer("roads")["walk_width"].tolist() == approx([3])


def test_keeping_the_cars_for_those_in_need_has_its_cost(tmp_path):
    settings = {"slow_share": 0.5, "cars_only_in_need": True}
    result = plan_town(tmp_path, population=FEW, settings=settings)
    assert [result["classes"][code]["by_car"] for code in ("able", "slow")] == approx([0, 2])
    cost = result["who_drives"]
    assert (result["time_s"], cost["anyone"]["time_s"], cost["added_s"]) == (100, 20, 80)


def test_the_able_who_cannot_walk_out_in_time_may_drive_too(tmp_path):
    result = plan_town(
        tmp_path,
        population=[home((0, 0), 2), home((50, 0), 1)],
        settings={"cars_only_in_need": True, "deadline_s": 70},
    )
    assert (result["evacuated"], result["by_car"], result["time_s"]) == (3, approx(2), 50)


@pytest.mark.parametrize(
    ("slow", "values", "expected"),
    [("old", [4, None], 4 + 2), ("old", [0.5, 0], 5), ("old", [1, 0], 1), (0.2, [9, 9], 6)],
)
def test_a_place_gives_a_count_or_a_share_and_else_the_setting_holds(
    tmp_path, slow, values, expected
):
    mapped = network_of(
        tmp_path,
        population=[home((0, 0), 10, old=values[0]), home((50, 0), 20, old=values[1])],
        fields={"population": {"slow": slow}},
        settings={"slow_share": 0.1},
    )
    assert people_by_class(mapped) == approx({"slow": expected, "able": 30 - expected})


def test_more_slow_walkers_than_people_are_refused(tmp_path):
    with pytest.raises(InputError, match="more than all its people"):
        network_of(
            tmp_path, population=[home((0, 0), 3, old=4)], fields={"population": {"slow": "old"}}
        )


def test_a_limit_on_drivers_serves_those_who_cannot_walk_and_then_the_slow(tmp_path):
    settings = {"slow_share": 0.25, "must_drive_share": 0.1, "car_share_limit": 0.3}
    mapped = network_of(tmp_path, settings=settings)
    limits = dict(zip(mapped.sources["class"], mapped.network.sources.car_limit))
    assert limits == approx({"cannot_walk": 4, "slow": 8, "able": 0})
    assert people_by_class(mapped) == approx({"cannot_walk": 4, "slow": 10, "able": 26})


def test_the_older_people_of_the_census_are_offered_but_not_taken(tmp_path):
    mapped = network_of(tmp_path, population=[home((0, 0), 9, T001082019=5, T001082020=2)])
    (offer,) = [note.message for note in mapped.notes if note.code == "older_people_known"]
    assert "“T001082019” (65 and over), “T001082020” (75 and over)" in offer
    assert people_by_class(mapped) == {"able": 9}


def test_slow_walkers_count_among_those_whom_todays_routes_do_not_guide(tmp_path):
    path = tmp_path / "catchments.gpkg"
    GeoDataFrame({"to": ["Hill"]}, geometry=[shapely.box(60, -10, 110, 10)], crs=CRS).to_file(path)
    elsewhere = {"path": str(path), "site": "to"}
    homes = [*FEW, home((80, 0), 8)]
    settings = {"slow_share": 0.25}
    result = plan_town(
        tmp_path, population=homes, sites=NO_CARS, todays_routes=elsewhere, settings=settings
    )
    assert result["todays_routes"]["unguided"] == approx(4)
