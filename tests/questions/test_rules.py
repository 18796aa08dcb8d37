"""The planner's rules, on towns that can be planned by hand."""

from pytest import approx
from tiny_town import Planned, home, plan_town, road, site, write_town

LANES = {"rule": "whole-lanes"}


def test_whole_lanes_say_what_they_cost_and_which_street_is_one_way(tmp_path):
    # One lane and a metre for walkers: 3 (T - 1) + (T - 9) >= 40 at T = 13, against 11.
    result = plan_town(tmp_path, settings=LANES)
    assert (result["time_s"], result["proven"], result["rule_cost"]["added_s"]) == (130, True, 20)
    assert (
        "Whole lanes and whole people: it takes 20 s longer." in result.section("rule_cost")["text"]
    )
    (row,) = result.layer("roads").itertuples()
    assert (row.lanes, row.car_width, row.walk_width, row.measure) == (1, 3, 1, "one_way")


def test_a_road_narrower_than_a_lane_is_closed_to_cars(tmp_path):
    result = plan_town(tmp_path, roads=[road((0, 0), (100, 0), width=2)], settings=LANES)
    assert (result["time_s"], result["by_car"]) == (290, 0)
    assert result.layer("roads")["measure"].tolist() == ["closed_to_cars"]


def test_fractions_of_people_are_gathered_and_never_dropped(tmp_path):
    result = plan_town(
        tmp_path,
        roads=[road((x, 0), (x + 50, 0)) for x in range(0, 200, 50)],
        population=[home((x, 0), 0.4) for x in range(0, 200, 50)],
        sites=[site((200, 0))],
        settings=LANES,
    )
    assert (result["people"], result["evacuated"]) == (2, 2)
    assert any("from 1.6 to 2" in warning for warning in result["warnings"])


def test_the_planners_own_split_is_kept(tmp_path):
    # 3 m of pavement and 1 m of carriageway: (T - 1) + 3 (T - 9) >= 40 at T = 17.
    result = plan_town(
        tmp_path,
        roads=[road((0, 0), (100, 0), pavement=3, carriageway=1, way="forward")],
        fields={
            "roads": {"walk_width": "pavement", "car_width": "carriageway", "car_direction": "way"}
        },
        settings={"rule": "own-split"},
    )
    assert (result["time_s"], result["by_car"], result["proven"]) == (170, 16, True)


def test_an_earlier_results_roads_can_be_the_split(tmp_path):
    earlier = plan_town(tmp_path / "earlier", settings=LANES)
    path = write_town(tmp_path / "again", settings={"rule": "own-split"})
    roads = '"path": "../earlier/out/result.gpkg", "layer": "roads"'
    path.write_text(path.read_text().replace('"path": "roads.geojson"', roads))
    again = Planned(path, tmp_path / "out")
    assert (again["time_s"], again["by_car"]) == (earlier["time_s"], earlier["by_car"])


def test_each_district_gets_one_instruction(tmp_path):
    # West must drive to be done by step 11; East is 20 m from the hill and can walk.
    result = plan_town(
        tmp_path,
        roads=[road((0, 0), (100, 0)), road((120, 0), (100, 0))],
        population=[home((0, 0), 38, area="West"), home((120, 0), 8, area="East")],
        fields={"population": {"district": "area"}},
        settings={"rule": "districts"},
    )
    table = {
        row["district"]: (row["mode"], row["site"], row["time_s"]) for row in result["districts"]
    }
    assert table == {"West": ("car", "Hill", 110), "East": ("walk", "Hill", 30)}
    assert ["West", "38", "Drive", "Hill", "1 min 50 s", "0"] in result.section("districts")["rows"]


def test_one_site_per_district_costs_the_second_way_out(tmp_path):
    # Both ways: 8 (T - 1) >= 40 at T = 6. One way: T = 11.
    result = plan_town(
        tmp_path,
        roads=[road((0, 0), (100, 0)), road((0, 0), (-100, 0))],
        population=[home((0, 0), 40, area="All")],
        sites=[site((100, 0), "East"), site((-100, 0), "West")],
        fields={"population": {"district": "area"}},
        settings={"rule": "district-sites"},
    )
    assert (result["rule_cost"]["unrestricted"]["time_s"], result["time_s"]) == (60, 110)
    assert sorted(result.layer("sites")["arrivals"]) == approx([0, 40])


def test_a_district_told_to_walk_still_drives_those_who_cannot(tmp_path):
    settings = {"rule": "districts", "must_drive_share": 0.1, "car_share_limit": 0.5}
    (row,) = plan_town(tmp_path, settings=settings)["districts"]
    assert (row["mode"], row["by_walk"], row["by_car"], row["stranded"]) == ("walk", 36, 4, 0)


def test_those_whom_only_the_rule_strands_are_marked_so(tmp_path):
    # By step 11 one lane passes 30 and the last metre 2.
    result = plan_town(tmp_path, settings={**LANES, "deadline_s": 110})
    assert [(row["reason"], row["people"]) for row in result["stranded_by_reason"]] == [("rule", 8)]
    assert (result["rule_cost"]["fewer_saved"], result["rule_cost"]["added_s"]) == (8, None)


def test_a_search_that_is_cut_short_still_has_the_bound_of_the_plan_with_no_rule(tmp_path):
    path = write_town(tmp_path, settings=LANES)
    stages = []
    result = Planned(
        path,
        tmp_path / "out",
        listener=lambda update: stages.append(update.stage),
        stop=lambda: "plan" in stages,
    )
    assert (result["proven"], result["lower_bound_s"]) == (False, 110)
