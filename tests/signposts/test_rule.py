"""Whole runs under the rule `signposts`, and the checker's part in them."""

from dataclasses import replace
from random import Random

import pytest
import shapely
from mixed_evacuation.core.checker import check_plan
from mixed_evacuation.core.errors import SolverError
from mixed_evacuation.core.model import CAR, WALK
from mixed_evacuation.core.signposts import Ground, Signs, try_out
from signed_towns import BY_DISTRICT, RULE, forks, free_case, random_town
from tiny_town import around, home, plan_town, road, site

LINE = {
    "roads": [road((0, 0), (100, 0)), road((100, 0), (200, 0)), road((200, 0), (500, 0))],
    "population": [home((100, 0), 20, district="Port"), home((200, 0), 20, district="Town")],
    "fields": BY_DISTRICT,
}
ON_FOOT = [site((0, 0), "Tower", 30, cars=False), site((500, 0), cars=False)]


def test_a_catchment_fits_its_site_and_the_detour_gets_a_sign(tmp_path):
    result = plan_town(tmp_path, settings=RULE, sites=ON_FOOT, **LINE)
    assert (result["stranded"], result["street"]["sent_on"]) == (0, 0)
    catchments = result.layer("catchments").set_index("site")
    assert catchments["people"].to_dict() == {"Tower": 20, "Hill": 20}
    assert catchments.contains(shapely.Point(210, 0)).to_dict() == {"Tower": False, "Hill": True}
    signs = result.layer("signs")
    assert list(zip(signs.geometry.x.round(), signs["bearing"], signs["site"])) == [
        (200, 90, "Hill")
    ]
    assert all(line.coords[0][0] > line.coords[-1][0] for line in _arrows_to(result, "Tower"))
    assert not result["proven"]
    assert result["lower_bound_s"] == result["rule_cost"]["unrestricted"]["time_s"]
    assert "unfinished" not in [caveat["code"] for caveat in result["caveats"]]


def _arrows_to(result, name):
    arrows = result.layer("arrows")
    assert name in set(arrows["site"])
    return arrows.geometry[arrows["site"] == name]


def test_only_the_far_district_drives_and_its_cars_are_counted(tmp_path):
    town = {
        "roads": [road((0, 0), (900, 0)), road((900, 0), (1000, 0))],
        "population": [home((0, 0), 9, district="Cape"), home((900, 0), 30, district="Town")],
        "sites": [site((1000, 0))],
    }
    result = plan_town(tmp_path, settings=RULE, fields=BY_DISTRICT, **town)
    assert result["signposts"] == {
        "cars": 5,
        "driving_districts": ["Cape"],
        "driving_areas": 1,
        "signs": 0,
    }
    assert result["street"]["cars"] == result.layer("driving_districts")["car_count"].sum() == 5
    roads = result.layer("roads")
    assert (roads["lanes"].tolist(), set(roads["measure"])) == ([1, 1], {"one_way"})


def test_the_water_on_the_short_way_turns_the_arrows(tmp_path):
    wave = [(shapely.box(30, -10, 60, 10), {"time": 20})]
    sites = [site((0, 0), "Tower", cars=False), site((500, 0), cars=False)]
    result = plan_town(tmp_path, settings=RULE, sites=sites, wave=wave, **LINE)
    assert (result["stranded"], result["street"]["not_safe"]) == (0, 0)
    assert set(result.layer("routes")["site"]) == {"Hill"}


@pytest.mark.parametrize(("goal", "site_name"), [("quickest", "Tower"), ("safest", "Hill")])
def test_the_goal_decides_between_a_short_way_and_a_dry_one(tmp_path, goal, site_name):
    wave = [(shapely.box(30, -10, 60, 10), {"time": 300})]
    sites = [site((0, 0), "Tower", cars=False), site((500, 0), cars=False)]
    result = plan_town(tmp_path, settings={**RULE, "goal": goal}, sites=sites, wave=wave, **LINE)
    assert set(result.layer("routes")["site"]) == {site_name}
    if goal == "safest":
        assert not result["proven"]
        assert "margin of those saved is unlimited" in result["headline"]
        assert "not proven to be the quickest" not in result["headline"]


def test_with_too_few_places_the_rest_are_counted_as_stranded(tmp_path):
    sites = [site((0, 0), "Tower", 15), site((500, 0), "School", 12)]
    result = plan_town(tmp_path, settings=RULE, sites=sites, **LINE)
    assert (result["evacuated"], result["stranded"]) == (27, 13)


def test_signs_that_save_fewer_do_not_borrow_the_bound_on_the_time(tmp_path):
    result = plan_town(
        tmp_path, settings=RULE, sites=[site((0, 0), "A", 25), site((100, 0), "B", 15)]
    )
    assert (result["evacuated"], result["most_saved"], result["lower_bound_s"]) == (25, 40, 0)


@pytest.mark.parametrize("change", [{"width_m": 0}, {"width_m": 2, "from_s": 60}])
def test_no_fork_in_the_routes_layer_with_a_what_if_and_people_who_must_drive(tmp_path, change):
    town = random_town(Random(3), columns=3, rows=2)
    start = town["roads"][0][0].coords[0]
    lane_end = (start[0], start[1] - 40)
    town["roads"].append(road(start, lane_end, 2, highway="footway"))
    town["population"].append(home(lane_end, 10, district="Ward 0"))
    what_if = {"roads": [{"geometry": around(*town["roads"][2][0].centroid.coords[0]), **change}]}
    settings = {**RULE, "must_drive_share": 0.2, "car_share_limit": 0.6}
    result = plan_town(tmp_path, settings=settings, what_if=what_if, **town)
    routes = result.layer("routes")
    assert set(routes["mode"]) == {"walk", "car"}
    assert forks(routes) == []
    assert (routes["people"] % 1 == 0).all()
    told = {row[0] for row in result.section("districts")["rows"] if row[2] == "Drive"}
    assert told == set(result["signposts"]["driving_districts"])


def test_the_count_of_forks_finds_those_of_a_plan_with_no_rule(tmp_path):
    assert forks(plan_town(tmp_path, sites=ON_FOOT, **LINE).layer("routes"))


def test_the_checker_refuses_a_fork_and_a_district_that_is_told_two_things(tmp_path):
    town = {**LINE, "population": [home((x, 0), 4, district="Port") for x in (100, 200)]}
    free, settings = free_case(tmp_path, sites=[site((0, 0)), site((500, 0))], **town)
    ground = Ground(free.mapped, settings)

    def plan(site, drives):
        arrows = ground.nearest.copy()
        arrows[WALK], arrows[CAR] = (ground.quickest_arrows(m, site=site) for m in (WALK, CAR))
        return try_out(ground, Signs(arrows, ground.district[:1] * 0 + drives > 0)).plan(free.plan)

    def fault(one, other):
        routes = [r for at, each in enumerate((one, other)) for r in each.routes if r.source == at]
        widths = (one.widths + other.widths) / 2
        widths[:, CAR] = (widths[:, CAR] > 0) * 3
        widths[:, WALK] = (widths[:, WALK] > 0) * 1
        network = replace(ground.network, q_walk=100).with_roads(
            width=ground.network.roads.width * 2
        )
        joined = replace(one, routes=tuple(routes), widths=widths, steps=100, proven=False)
        check_plan(network, joined, variant="whole-lanes")
        with pytest.raises(SolverError) as error:
            check_plan(network, joined, variant="signposts")
        return error.value.details

    assert "two ways on" in fault(plan(1, False), plan(0, False))
    assert "both to walk and to drive" in fault(plan(0, False), plan(0, True))


def test_those_with_no_way_on_foot_are_named_where_their_district_walks(tmp_path):
    result = plan_town(
        tmp_path,
        settings=RULE,
        roads=[road((0, 0), (100, 0), 8), road((100, 0), (1500, 0), 8, foot="no")],
        population=[home((100, 0), 5, district="Port"), home((1500, 0), 3, district="Cape")],
        sites=[site((0, 0))],
        fields=BY_DISTRICT,
    )
    (caveat,) = (each for each in result["caveats"] if each["code"] == "driven_unannounced")
    assert (result["stranded"], caveat["people"]) == (0, 3)
    assert caveat["text"].endswith("They live in: Cape.")
    assert "Cape" not in result["signposts"]["driving_districts"]
