"""The planner's own choices, and today's routes, in whole runs."""

import json

import pytest
import shapely
from mixed_evacuation.core.errors import InputError
from mixed_evacuation.core.pipeline import check_scenario
from mixed_evacuation.core.planning.rehearsed import Rehearsed
from mixed_evacuation.core.questions.street import HABITS, OnTheStreet
from mixed_evacuation.core.scenario import load_scenario, scenario_from_dict, scenario_to_dict
from pyproj import Transformer
from signed_towns import BY_DISTRICT, RULE, forks
from tiny_town import CRS, Planned, around, home, plan_town, road, site, write_town

place = Transformer.from_crs(CRS, 4326, always_xy=True).transform
# Tower - Port - Town - - Hill, with a footpath from Town that ends nowhere.
LINE = {
    "roads": [
        road((0, 0), (100, 0)),
        road((100, 0), (200, 0)),
        road((200, 0), (600, 0)),
        road((200, 0), (200, 80), 2, highway="footway"),
    ],
    "population": [home((100, 0), 4, district="Port"), home((200, 0), 4, district="Town")],
    "sites": [site((0, 0), "Tower", cars=False), site((600, 0), cars=False)],
    "fields": BY_DISTRICT,
    "settings": RULE,
    "questions": {"today": False},
}
CAPE = {
    **LINE,
    "roads": [road((0, 0), (900, 0)), road((900, 0), (1000, 0))],
    "population": [home((0, 0), 4, district="Cape"), home((900, 0), 4, district="Town")],
    "sites": [site((1000, 0))],
}


def arrow(at, towards, mode="walk"):
    return {"at": place(*at), "towards": place(*towards), "mode": mode}


def arrivals(result):
    return result.layer("routes").groupby("site")["people"].sum().to_dict()


@pytest.fixture(scope="module")
def first(tmp_path_factory):
    result = plan_town(tmp_path_factory.mktemp("first"), **LINE)
    assert arrivals(result) == {"Tower": 8}
    return result


@pytest.mark.parametrize(
    "choice",
    [
        {"arrows": [arrow((203, 4), (240, 3))]},
        {"districts": [{"name": "town", "site": "Hill", "at": place(200, 0)}]},
    ],
)
def test_a_choice_is_rehearsed_on_the_earlier_plan_and_worded(tmp_path, first, choice):
    result = plan_town(tmp_path, choices={**choice, "earlier": str(first.folder)}, **LINE)
    assert arrivals(result) == {"Tower": 4, "Hill": 4}
    assert forks(result.layer("routes")) == []
    assert result["choices"]["before"]["time_s"] == first["street"]["time_s"]
    assert result["choices"]["after"]["time_s"] == result["street"]["time_s"] >= 400
    assert not result["proven"]
    assert "only rehearsed" in result["headline"]
    words = [row["text"] for row in result["assumptions"] if row["key"].startswith("choices.")]
    assert words[0].startswith(("Walkers at", "“town” walks to “Hill”"))
    assert str(first.folder) not in json.dumps(result)
    scenario = load_scenario(tmp_path / "scenario.json")
    assert scenario_from_dict(scenario_to_dict(scenario, tmp_path), tmp_path) == scenario


def test_a_choice_is_played_once_and_also_when_the_street_is_not_asked(
    tmp_path, first, monkeypatch
):
    choices = {"arrows": [arrow((203, 4), (240, 3))], "earlier": str(first.folder)}
    played, play = [], Rehearsed.of
    monkeypatch.setattr(Rehearsed, "of", lambda *a, **k: played.append(a) or play(*a, **k))
    asked = plan_town(tmp_path / "asked", choices=choices, **LINE)
    assert len(played) == 1 + len(HABITS)
    town = {**LINE, "questions": {"today": False, "street": False}}
    unasked = plan_town(tmp_path / "unasked", choices=choices, **town)
    assert unasked["choices"] == asked["choices"]

    # With no answer from the street, as after Stop, the choices and the sheets share one.
    played.clear()
    monkeypatch.setattr(OnTheStreet, "solve", lambda *_: None)
    unanswered = plan_town(tmp_path / "unanswered", choices=choices, **LINE)
    assert (len(played), unanswered["choices"]) == (1 + len(HABITS), asked["choices"])


def test_a_rehearsal_keeps_a_poor_earlier_plan_and_planning_again_mends_it(tmp_path):
    poor = plan_town(tmp_path / "poor", choices={"arrows": [arrow((100, 0), (150, 0))]}, **LINE)
    assert arrivals(poor) == {"Hill": 8}
    earlier = {"earlier": str(poor.folder / "result.gpkg")}
    same = plan_town(tmp_path / "same", choices=earlier, **LINE)
    assert (arrivals(same), same["street"]["time_s"]) == ({"Hill": 8}, poor["street"]["time_s"])
    kept = {"districts": [{"name": "Town", "site": "Hill"}], "plan_again": True}
    again = plan_town(tmp_path / "again", choices={**earlier, **kept}, **LINE)
    assert arrivals(again) == {"Tower": 4, "Hill": 4}


def test_a_district_that_may_not_drive_walks(tmp_path):
    free = plan_town(tmp_path / "free", **CAPE)
    assert free["signposts"]["driving_districts"] == ["Cape"]
    same = plan_town(tmp_path / "same", choices={"earlier": str(free.folder)}, **CAPE)
    assert same["street"] == free["street"]
    choices = {"districts": [{"name": "Cape"}], "earlier": str(free.folder), "plan_again": True}
    walks = plan_town(tmp_path / "walks", choices=choices, **CAPE)
    assert (walks["by_car"], walks["stranded"]) == (0, 0)
    assert walks["street"]["time_s"] >= 1000


@pytest.mark.parametrize(
    "danger",
    [
        {"wave": [(shapely.box(400, -10, 450, 10), {"time": 20})]},
        {"sites": [site((0, 0), "Tower", cars=False), site((600, 0), "Hill", 1, cars=False)]},
    ],
)
def test_a_choice_that_strands_people_says_so(tmp_path, first, danger):
    choices = {"districts": [{"name": "Town", "site": "Hill"}], "earlier": str(first.folder)}
    result = plan_town(tmp_path, choices=choices, **{**LINE, **danger})
    assert result["choices"]["lost"] == result["stranded"] == (4 if "wave" in danger else 3)
    assert "choices_strand" in [caveat["code"] for caveat in result["caveats"]]
    assert f"Not safe on the street: {result['stranded']:.0f}, against 0" in result["headline"]


def test_the_earlier_plan_is_quoted_as_it_was_reported(tmp_path):
    wave = [(shapely.box(400, -10, 450, 10), {"time": 20})]
    choices = {"districts": [{"name": "Town", "site": "Hill"}]}
    lost = plan_town(tmp_path / "lost", choices=choices, wave=wave, **LINE)
    back = plan_town(tmp_path / "back", choices={"earlier": str(lost.folder)}, wave=wave, **LINE)
    assert "Not safe on the street: 0, against 4" in back["headline"]


def test_choices_hold_in_a_what_if_and_its_base_case(tmp_path, first):
    what_if = {"roads": [{"geometry": around(50, 0)}]}
    choices = {"districts": [{"name": "Town", "site": "Hill"}], "earlier": str(first.folder)}
    result = plan_town(tmp_path, choices=choices, what_if=what_if, **LINE)
    assert arrivals(result) == {"Hill": 8}
    assert 400 <= result["what_if"]["base"]["time_s"] < result["time_s"]


@pytest.mark.parametrize(
    ("choices", "message"),
    [
        ({"arrows": [arrow((400, 0), (450, 0))]}, "no junction within 30 m"),
        ({"arrows": [arrow((200, 0), (200, -50))]}, "No road leaves"),
        ({"arrows": [arrow((200, 0), (200, 50), "car")]}, "closed to cars"),
        ({"arrows": [arrow((200, 0), (200, 50))]}, "dead end"),
        ({"arrows": [arrow((100, 0), (150, 0)), arrow((200, 0), (150, 0))]}, "loop"),
        ({"arrows": [arrow((100, 0), (150, 0)), arrow((100, 0), (50, 0))]}, "same junction"),
        ({"districts": [{"name": "Prt"}]}, "No district.*“Port”"),
        ({"districts": [{"name": "Port", "at": place(500, 0)}]}, "somewhere else"),
        ({"districts": [{"name": "Port", "site": "Hil"}]}, "No site is named.*“Hill”"),
        ({"districts": [{"name": "Port", "site": "Hill", "drives": True}]}, "takes no cars"),
        ({"districts": [{"name": "Port", "drives": True}]}, "Nobody there has both"),
        ({"districts": [{"name": "Port"}, {"name": "Port", "site": "Hill"}]}, "same district"),
        (
            {"districts": [{"name": "Port", "site": "Hill"}, {"name": "Town", "site": "Tower"}]},
            "“Town” walks to “Tower”. Another choice leads",
        ),
        ({"earlier": "roads.geojson"}, "not a plan to announce"),
    ],
)
def test_what_cannot_be_kept_is_refused_before_any_search(tmp_path, choices, message):
    with pytest.raises(InputError, match=message):
        check_scenario(load_scenario(write_town(tmp_path, choices=choices, **LINE)))


def test_an_earlier_plan_is_neither_overwritten_nor_rehearsed_in_another_town(tmp_path, first):
    choices = {"earlier": str(first.folder)}
    with pytest.raises(InputError, match="other roads"):
        plan_town(tmp_path, choices=choices, **CAPE)
    before = (first.folder / "result.gpkg").read_bytes()
    with pytest.raises(InputError):
        Planned(write_town(tmp_path, choices=choices, **LINE), first.folder)
    assert (first.folder / "result.gpkg").read_bytes() == before


def test_another_rule_says_that_it_did_not_use_the_choices(tmp_path):
    town = {**LINE, "settings": {}}
    result = plan_town(tmp_path, choices={"districts": [{"name": "Town", "site": "Hill"}]}, **town)
    assert "choices_unused" in [caveat["code"] for caveat in result["caveats"]]
    assert not [row for row in result["assumptions"] if row["key"].startswith("choices.")]


def _with_routes(folder, *routes, **town):
    features = [
        {
            "type": "Feature",
            "geometry": shape.__geo_interface__,
            "properties": dict(zip(("site", "mode"), values)),
        }
        for shape, *values in routes
    ]
    crs = {"type": "name", "properties": {"name": CRS}}
    text = json.dumps({"type": "FeatureCollection", "crs": crs, "features": features})
    (folder / "today.geojson").write_text(text)
    return plan_town(folder, todays_routes="today.geojson", **{**LINE, "settings": {}, **town})


def test_todays_catchments_are_rehearsed_and_those_outside_them_counted(tmp_path):
    result = _with_routes(tmp_path, (shapely.box(150, -50, 250, 50), "Hill"))
    today = result["todays_routes"]
    assert (today["safe"], today["unguided"]) == (8, 4)
    assert today["time_s"] == pytest.approx(400, abs=15)
    assert result["street"]["time_s"] < 230


@pytest.mark.parametrize(
    "routes",
    [
        [
            (shapely.box(-50, -50, 950, 50), "Hill", "徒歩"),
            (shapely.box(-9, -9, 9, 9), "Hill", "車"),
        ],
        [
            (shapely.LineString([(900, 0), (1000, 0)]), None, "walk"),
            (shapely.LineString([(0, 0), (1000, 0)]), None, "Car"),
        ],
    ],
)
@pytest.mark.parametrize(("with_car", "cars", "time_s"), [(1, 2, 207), (0.5, 1, 1000)])
def test_todays_routes_for_cars_are_driven_by_those_who_have_one(
    tmp_path, routes, with_car, cars, time_s
):
    town = {**CAPE, "settings": {"car_share_limit": with_car}}
    today = _with_routes(tmp_path, *routes, **town)["todays_routes"]
    assert (today["safe"], today["cars"], today["walk_instead"]) == (8, cars, 4 - 2 * cars)
    assert today["time_s"] == pytest.approx(time_s, abs=15)


def test_the_catchments_of_a_result_serve_as_todays(tmp_path, first):
    routes = {"path": str(first.folder / "result.gpkg")}
    today = plan_town(tmp_path, todays_routes=routes, **LINE)["todays_routes"]
    assert (today["time_s"], today["unguided"]) == (first["street"]["time_s"], 0)


@pytest.mark.parametrize("way", [1, -1])
def test_todays_lines_are_followed_whichever_way_they_were_drawn(tmp_path, way):
    corners = [(100, 0), (100, 200), (0, 200), (0, 0)]
    roads = [*LINE["roads"], *map(road, corners, corners[1:])]
    line = shapely.LineString([(x + 4, y + 4) for x, y in [(200, 0), *corners]][::way])
    far = shapely.LineString([(300, 300), (400, 300)])
    result = _with_routes(tmp_path, (line, None), (far, None), roads=roads)
    assert result["todays_routes"]["time_s"] == pytest.approx(600, abs=15)
    assert any("follow no road" in warning for warning in result["warnings"])


@pytest.mark.parametrize(
    ("route", "message"),
    [
        ((shapely.box(150, -50, 250, 50), "Hil"), "No site is named"),
        ((shapely.box(150, -50, 250, 50), None), "names no site"),
        ((shapely.box(150, 500, 250, 550), "Hill"), "None of its features"),
        ((shapely.box(150, -50, 250, 50), "Hill", "car"), "which takes none"),
        ((shapely.box(150, -50, 250, 50), "Hill", "bicycle"), "but holds: “?bicycle"),
        ((shapely.Point(0, 0), "Hill"), "either lines or polygons"),
    ],
)
def test_todays_routes_that_cannot_be_used_are_refused(tmp_path, route, message):
    with pytest.raises(InputError, match=message):
        _with_routes(tmp_path, route)


def test_a_rehearsal_that_strands_people_speaks_of_no_search(tmp_path, first):
    small = [site((0, 0), "Tower", 5, cars=False), LINE["sites"][1]]
    result = plan_town(tmp_path, choices={"earlier": str(first.folder)}, **{**LINE, "sites": small})
    assert result["headline"].startswith("These signs do not save 3 of 8 people.")
    assert "with the others in the queues too, the 5 who are saved" in result["headline"]
    assert [(row["reason"], row["people"]) for row in result["stranded_by_reason"]] == [
        ("signs", 3)
    ]
