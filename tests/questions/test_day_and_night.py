"""Cases of who is where. See `tiny_town.py`: on foot, 4 n people take 90 + 10 n seconds."""

import json

import pytest
import shapely
from geopandas import GeoDataFrame
from mixed_evacuation.core.errors import InputError
from mixed_evacuation.core.inputs import read_town
from mixed_evacuation.core.network import build_network
from mixed_evacuation.core.scenario import (
    RULES,
    load_scenario,
    scenario_from_dict,
    scenario_to_dict,
)
from pytest import approx
from tiny_town import CRS, Planned, home, plan_town, road, site, write_town

NO_CARS = [site((100, 0), cars=False)]
AREAS = ((0, 10, "Homes"), (50, 0, "Offices"))
NIGHT, DAY = {"name": "Night", "schools": 0}, {"name": "Day", "population": 0.5}


def layer(folder, name, *features, **keys):
    shapes, fields = zip(*features)
    GeoDataFrame(list(fields), geometry=list(shapes), crs=CRS).to_file(folder / f"{name}.gpkg")
    return {"path": str(folder / f"{name}.gpkg"), **keys}


def with_school(folder, **parts):
    school = layer(folder, "schools", home((0, 0), 100, evening=8))
    return {"sites": NO_CARS, "schools": school, "cases": [NIGHT, DAY], **parts}


def network_of(folder, **town):
    scenario = load_scenario(write_town(folder, **town))
    return build_network(read_town(scenario), scenario)


def figures(result, *keys):
    return [[row[key] for key in keys] for row in result["cases"]["rows"]]


def test_each_case_is_planned_and_the_worst_is_named_with_a_way_to_show_it(tmp_path):
    evening = {"name": "Evening", "schools": "evening"}
    town = with_school(tmp_path, cases=[NIGHT, DAY, evening])
    cache = {"cache_dir": tmp_path / "cache"}
    night = Planned(write_town(tmp_path, **town), tmp_path / "night", **cache)
    assert figures(night, "people", "time_s", "proven") == [
        [40, 190, True],
        [120, 390, True],
        [48, 210, True],
    ]
    assert (night["people"], night["cases"]["shown"], night["cases"]["worst"]) == (
        40,
        "Night",
        "Day",
    )
    assert "maps are for the case “Night”. The worst case is “Day”." in night["headline"]
    assert night.section("cases")["columns"] == ["Case", "Night (on the maps)", "Day", "Evening"]
    assumed = {row["key"]: row["text"] for row in night["assumptions"]}
    assert assumed["cases[2]"] == "Evening: At home 100 %, Schools “evening”"
    assert night["found_fields"]["schools.count"] == "people"

    (remedy,) = [each["changes"] for each in night["caveats"] if each["code"] == "worse_case"]
    day = Planned(write_town(tmp_path, **town, **remedy), tmp_path / "day", **cache)
    assert (day["people"], day["time_s"], day["cases"]["rows"]) == (
        120,
        390,
        night["cases"]["rows"],
    )
    assert "No other case is worse." in day["headline"]
    assert "worse_case" not in [each["code"] for each in day["caveats"]]


@pytest.mark.parametrize("shown", ["Day", "Night"])
def test_night_slows_and_delays_once_and_stranding_outweighs_time(tmp_path, shown):
    result = plan_town(
        tmp_path,
        population=[home((0, 0), 4)],
        sites=NO_CARS,
        cases=[{"name": "Day", "population": 10}, {"name": "Night", "night": True}],
        shown_case=shown,
        settings={"deadline_s": 420, "preset": "fdma"},
    )
    # 100 m take 125 s at night, and only 120 s are left.
    assert figures(result, "delay_s", "stranded", "difficult") == [[0, 0, 0], [300, 4, 4]]
    assert result["cases"]["worst"] == "Night"
    assumed = {row["key"]: row for row in result["assumptions"]}
    speeds = [assumed[key]["value"] for key in ("walk_speed", "slow_walk_speed")]
    assert speeds == ([0.8, 0.4] if shown == "Night" else [1, 0.5])
    assert assumed["preset"]["text"].endswith("with your own: Set out after")


def test_without_cases_the_layers_are_added_and_join_the_districts_of_the_homes(tmp_path):
    areas = [(shapely.box(x, -9, x + 50, 9), {"people": n, "area": name}) for x, n, name in AREAS]
    mapped = network_of(
        tmp_path,
        population=areas,
        fields={"population": {"district": "area"}},
        schools=layer(tmp_path, "schools", home((20, 0), 30), slow=1),
        workplaces=layer(tmp_path, "work", home((70, 0), 7, beds=2), must_drive="beds"),
    )
    assert mapped.homes.groupby(["district", "class"])["people"].sum().to_dict() == approx(
        {("Homes", "able"): 10, ("Homes", "slow"): 30}
        | {("Offices", "able"): 5, ("Offices", "cannot_walk"): 2}
    )


@pytest.mark.parametrize(
    ("part", "expected"),
    [(0.5, {"able": 8, "slow": 12}), ("pop_noon", {"slow": 10}), (2, {"able": 56, "slow": 24})],
)
def test_the_slow_are_the_last_to_be_away_from_home(tmp_path, part, expected):
    mapped = network_of(
        tmp_path,
        population=[home((0, 0), 40, old=12, pop_noon=10)],
        fields={"population": {"slow": "old"}},
        cases=[{"name": "Day", "population": part}],
    )
    assert mapped.homes.groupby("class")["people"].sum().to_dict() == approx(expected)
    assert ("field_unused" in {note.code for note in mapped.notes}) == (part != "pop_noon")


def test_visitors_are_all_over_their_beach_and_named_where_the_hazard_misses_them(tmp_path):
    beach = layer(tmp_path, "beach", (shapely.box(-10, -100, 10, 0), {"people": 50}))
    hazard = layer(tmp_path, "hazard", (shapely.box(-50, -60, 500, 50), {"depth": 2}))
    cases = [{"name": "Winter", "visitors": 0}, {"name": "Summer", "population": 0}]
    result = plan_town(tmp_path, sites=NO_CARS, visitors=beach, hazard=hazard, cases=cases)
    # Ten stand at each of 10, 30 and 50 m from the road, and twenty beyond the hazard.
    assert figures(result, "people") == [[40], [approx(30)]]
    assert result["cases"]["rows"][1]["time_s"] >= 50 + 100 + 20
    (caveat,) = [each for each in result["caveats"] if each["code"] == "visitors_outside"]
    assert caveat["people"] == approx(20) and "“Summer”" in caveat["text"]


@pytest.mark.parametrize("given", [False, True], ids=["proposed", "candidates"])
def test_every_case_has_the_towers_chosen_for_the_one_shown(tmp_path, given):
    towers = [site((x, 0), f"At {x}", 500, cost=1) for x in (0, 400)]
    result = plan_town(
        tmp_path,
        roads=[road((0, 0), (100, 0)), road((100, 0), (400, 0))],
        population=[home((0, 0), 4)],
        sites=NO_CARS,
        schools=layer(tmp_path, "schools", home((400, 0), 4)),
        cases=[NIGHT, {"name": "Day"}, {**NIGHT, "name": "Dawn"}],
        questions={"towers": {"count": 1}},
        **({"candidates": towers} if given else {}),
    )
    assert figures(result, "time_s") == [[0], [300], [0]]


@pytest.mark.parametrize("rule", RULES[1:])
def test_every_case_obeys_the_rule(tmp_path, rule):
    roads = [road((0, 0), (100, 0), 2, walk_width=2, car_width=0)]  # Too narrow for a lane.
    town = with_school(tmp_path, roads=roads, sites=[site((100, 0))], settings={"rule": rule})
    in_lanes = not rule.startswith("district")
    assert figures(plan_town(tmp_path, **town), "time_s")[1] == [690 if in_lanes else 610]


def test_a_case_that_cannot_be_planned_leaves_the_worst_unknown(tmp_path):
    far = layer(tmp_path, "schools", home((0, 900), 5))
    result = plan_town(tmp_path, schools=far, cases=[NIGHT, {"name": "Day", "population": 0}])
    assert result["cases"]["worst"] is None and "No other case" not in result["headline"]
    (caveat,) = [each for each in result["caveats"] if each["code"] == "case_not_planned"]
    assert "“Day” has no plan" in caveat["text"] and "within 500 m of a road" in caveat["text"]


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"cases": [NIGHT, NIGHT]}, "a name of its own"),
        ({"cases": [{"name": "Day", "population": 40}]}, r"cases\[0\].population.* 0 to 10"),
        ({"cases": [{"name": "Day", "school": 1}]}, "Did you mean “schools”"),
        ({"cases": [{"name": "Day", "visitors": 0.5}]}, "“Beach and visitors”, but no such layer"),
        ({"cases": [{**NIGHT, "population": 0}]}, "“Night” has nobody"),
        ({"cases": [NIGHT, {**DAY, "schools": "pupils"}]}, "schools.*no field “pupils”"),
        ({"shown_case": "Noon"}, "no case “Noon”.*Night, Day"),
        (
            {"cases": [{**NIGHT, "night": True}], "settings": {"preset": "cabinet-office-night"}},
            "slow people twice",
        ),
    ],
)
def test_cases_that_make_no_sense_are_refused_before_any_planning(tmp_path, keys, message):
    with pytest.raises(InputError, match=message):
        network_of(tmp_path, **with_school(tmp_path, **keys))


def test_a_school_is_never_taken_for_one_person(tmp_path):
    school = layer(tmp_path, "schools", (shapely.Point(0, 0), {"児童数": 300}))
    with pytest.raises(InputError, match="schools.gpkg: Choose the field that counts its people"):
        network_of(tmp_path, schools=school)


def test_cases_survive_saving(tmp_path):
    scenario = load_scenario(write_town(tmp_path, **with_school(tmp_path, shown_case="Day")))
    assert scenario_from_dict(json.loads(json.dumps(scenario_to_dict(scenario))), "/") == scenario


def test_where_only_those_in_need_are_at_home_nobody_is_able(tmp_path):
    result = plan_town(
        tmp_path,
        population=[home((0, 0), 7, old=2.8, beds=1)],
        fields={"population": {"slow": "old", "must_drive": "beds"}},
        cases=[{"name": "Day", "population": 0.4}, {"name": "Night"}],
        settings={"deadline_s": 600},
    )
    assert set(result["classes"]) == {"slow", "cannot_walk"}
    assert figures(result, "difficult") == [[1], [1]]


def test_those_whom_a_rehearsal_loses_make_a_case_worse(tmp_path):
    """Both plans save everyone, the crowd's sooner; but only the crowd counts on part of a lane."""
    result = plan_town(
        tmp_path,
        roads=[road((0, 0), (100, 0)), road((100, 0), (700, 0))],
        population=[home((700, 0), 1)],
        schools=layer(tmp_path, "schools", home((0, 0), 40)),
        cases=[{"name": "Calm", "schools": 0}, {"name": "Crowd", "population": 0}],
        settings={"deadline_s": 120},
    )
    assert figures(result, "stranded", "street_not_safe") == [[0, 0], [0, 8]]
    assert result["cases"]["worst"] == "Crowd"
    assert "“Crowd”. 8 people whom the plan counts as safe are not so" in result["headline"]


def test_no_case_keeps_its_losses_or_its_doubts_to_itself(tmp_path):
    result = plan_town(
        tmp_path,
        roads=[road((0, 0), (100, 0)), road((0, 900), (100, 900))],
        sites=[site((100, 0), capacity=50), site((100, 900), "Park")],
        schools=layer(tmp_path, "schools", home((0, 900), 30)),
        cases=[
            NIGHT,
            {"name": "Day", "population": 1.5},
            {**NIGHT, "name": "Fair", "population": 2},
        ],
    )
    said = {each["code"]: each["text"] for each in result["caveats"]}
    assert "“Fair”. Its plan leaves 30 of 80 people not safe." in result["headline"]
    assert said["case_not_safe"] == "In the case “Day”: Its plan leaves 10 of 90 people not safe."
    assert said["unlimited_sites"].startswith("In the case “Day”: 30 people go to sites with no")


def test_a_square_of_the_grid_is_the_same_place_in_every_case(tmp_path):
    town = {
        "roads": [road((-600, 10), (100, 10))],
        "population": [home((10, 10), 4)],
        "schools": layer(tmp_path, "schools", home((-600, 10), 9)),
        "cases": [NIGHT, DAY],
        "settings": {"rule": "districts"},
    }
    night, day = (network_of(tmp_path, **town, shown_case=name) for name in ("Night", "Day"))
    assert night.districts["name"].tolist() == ["Block D1"]
    people = day.districts.set_index("name")["people"].to_dict()
    assert people == {"Block D1": 4 * DAY["population"], "Block A1": 9}
