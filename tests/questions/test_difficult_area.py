"""The guidelines' reckoning: speed × (arrival − departure − climb), on empty roads."""

import pytest
import shapely
from tiny_town import around, home, plan_town, road, site

QUIET = {"today": False, "longest_delay": False, "street": False}


def street(folder, homes, *, length=3000, sites=None, questions=None, **town):
    """One wide street with a hill at 0, and a home at each distance from it."""
    return plan_town(
        folder,
        roads=[road((0, 0), (length, 0), width=town.pop("width", 50))],
        population=[home((x, 0), people, area=f"at {x}") for x, people in homes.items()],
        sites=sites or [site((0, 0))],
        questions={**QUIET, **(questions or {})},
        fields={"population": {"district": "area"}},
        **town,
    )


def figures(result, *keys):
    return [result["difficult"][key] for key in keys or ("without_buildings", "with_buildings")]


@pytest.mark.parametrize(
    ("speed", "arrival_s", "reach_m"),
    [(1.0, 2460, 2160), (0.5, 300 + 37 * 60, 1110), (0.5, 300 + 17 * 60, 510)],
)
def test_the_worked_distances(tmp_path, speed, arrival_s, reach_m):
    settings = {"walk_speed": speed, "delay_s": 300, "deadline_s": arrival_s, "step_s": 60}
    result = street(tmp_path, {reach_m - 1: 5, reach_m + 1: 7}, settings=settings)
    assert figures(result) == [7, 7]
    assert figures(result, "reach_outside", "saved_by_plan") == [5, 7]  # They can drive.
    area = result.layer("difficult")
    assert area["remain"].tolist() == [7]
    assert area.geometry[0].intersects(shapely.Point(reach_m + 1, 0))


def test_neighbours_are_judged_one_by_one_whatever_the_time_step(tmp_path):
    result = plan_town(
        tmp_path,
        population=[home((0, y), 10, area="Port") for y in (5, 15, 25, 35)],
        fields={"population": {"district": "area"}},
        settings={"deadline_s": 220, "step_s": 200, "slow_share": 0.2},
        questions=QUIET,
    )
    # At 0.5 m/s, 220 s are enough for 110 m.
    assert result.section("difficult_districts")["rows"] == [
        ["Port", "40", "34", "0", "6"],
        ["Port: Able to walk", "32", "32", "0", "0"],
        ["Port: Slow walkers", "8", "2", "0", "6"],
    ]
    assert result.layer("difficult")[["able_remain", "slow_remain"]].sum().tolist() == [0, 6]


def test_a_building_counts_up_to_its_capacity_and_only_for_those_who_need_it(tmp_path):
    sites = [site((0, 0)), site((500, 0), "Tower", capacity=25, cars=False)]
    homes = {350: 100, 600: 20, 700: 10, 1000: 4}
    result = street(tmp_path, homes, sites=sites, settings={"deadline_s": 400})
    assert figures(result) == [34, 9]
    assert result.section("difficult")["rows"] == [["Everyone", "134", "100", "25", "9"]]
    assert result.section("difficult_districts")["rows"] == [
        ["at 700", "10", "0", "5", "5"],
        ["at 1000", "4", "0", "0", "4"],
        ["at 600", "20", "0", "20", "0"],
    ]


def test_a_way_through_earlier_water_does_not_count(tmp_path):
    wave = [
        (shapely.box(90, -9, 110, 9), {"time": 150}),
        (shapely.box(120, -9, 900, 9), {"time": 900}),
    ]
    result = street(tmp_path, {200: 3, 400: 8}, length=800, wave=wave)
    assert figures(result) == [8, 8]


def test_those_who_cannot_walk_are_a_class_of_their_own(tmp_path):
    result = street(tmp_path, {100: 40}, settings={"deadline_s": 600, "must_drive_share": 0.25})
    assert result["difficult"]["by_class"] == {
        "able": {"outside": 30, "building": 0, "caught": 0},
        "cannot_walk": {"outside": 0, "building": 0, "caught": 10},
    }


def test_crowding_loses_people_whom_the_guidelines_count_as_safe(tmp_path):
    # 1 m passes one walker a step, at steps 0 to 10; cars, being quicker, enter until step 18.
    result = street(tmp_path, {100: 30}, length=100, width=1, settings={"deadline_s": 200})
    assert figures(result, "with_buildings", "lost_to_crowding", "saved_by_plan") == [0, 19, 8]


def test_before_and_after_a_tower(tmp_path):
    result = street(
        tmp_path,
        {1000: 30},
        settings={"deadline_s": 150},
        candidates=[(shapely.Point(900, 0), {"name": "New", "capacity": 20, "cost": 1})],
        questions={"towers": {"count": 1}},
    )
    assert figures(result) == [30, 10]
    assert result["difficult"]["before"]["with_buildings"] == 30


@pytest.mark.parametrize("rule", ["continuous", "whole-lanes"])
def test_before_and_after_a_closed_road(tmp_path, rule):
    what_if = {"roads": [{"geometry": around(200, 0)}]}
    settings = {"deadline_s": 600, "rule": rule}
    result = street(tmp_path, {100: 2.5, 400: 6.25}, settings=settings, what_if=what_if)
    assert figures(result, "with_buildings", "reach_outside") == [6.25, 2.5]
    assert result["difficult"]["before"]["with_buildings"] == 0


def test_the_least_speed_is_set_by_the_water_on_the_way(tmp_path):
    wave = [
        (shapely.box(1, -9, 99, 9), {"time": 200}),
        (shapely.box(101, -9, 300, 9), {"time": 900}),
    ]
    result = plan_town(
        tmp_path,
        roads=[road((0, 0), (100, 0), width=5), road((100, 0), (300, 0))],
        population=[home((300, 0), 1)],
        sites=[site((0, 0))],
        wave=wave,
        questions=QUIET,
    )
    roads = result.layer("least_speed")
    roads = roads[roads.geometry.centroid.x > 20]
    # From the middle of each piece, all of the first 100 m must be behind one within 200 s.
    assert roads["speed_m_s"].to_numpy() == pytest.approx(roads.geometry.centroid.x / 200, abs=0.06)
    assert (roads["speed_m_s"] >= (roads.geometry.centroid.x - 10) / 200).all()


@pytest.mark.parametrize(("deadline_s", "speed"), [(125, 50 / 25), (300, 50 / 200), (90, None)])
def test_walking_faster_does_not_shorten_the_climb(tmp_path, deadline_s, speed):
    result = plan_town(
        tmp_path,
        population=[home((0, 0), 1)],
        fields={"sites": {"height": 21}},
        settings={"deadline_s": deadline_s},
        questions=QUIET,
    )
    (found,) = result.layer("least_speed")["speed_m_s"].fillna(0)
    assert found == pytest.approx(speed or 0, abs=0.011)


def test_without_a_wave_or_a_deadline_there_is_no_difficult_area(tmp_path):
    assert "difficult" not in street(tmp_path, {100: 1})


def test_someone_both_in_difficulty_and_lost_to_crowding_is_counted_once(tmp_path):
    # The walk ends after the home floods, but stays ahead of the water if the road has room.
    wave = [(shapely.box(250, -9, 310, 9), {"time": 200})]
    result = street(tmp_path, {300: 30}, length=300, width=1, wave=wave)
    difficult, crowding, saved = figures(
        result, "with_buildings", "lost_to_crowding", "saved_by_plan"
    )
    assert (difficult, crowding) == (30, 0)
    assert saved == pytest.approx(result["evacuated"], abs=0.001)


def test_the_classes_add_up_to_everyone_in_whole_people(tmp_path):
    result = street(tmp_path, {50: 5, 900: 5}, settings={"deadline_s": 400, "slow_share": 0.3})
    everyone, *classes = ([*map(int, row[1:])] for row in result.section("difficult")["rows"])
    assert everyone == [*map(sum, zip(*classes))] == [10, 5, 0, 5]


def test_rounding_up_those_at_risk_saves_nobody(tmp_path):
    # In 10 s the road passes 4 of the 4.3 who are near enough, and the 0.3 are too far.
    result = street(
        tmp_path,
        {100: 4.3, 900: 0.3},
        width=4,
        sites=[site((0, 0), cars=False)],
        settings={"deadline_s": 105},
    )
    assert figures(result, "with_buildings", "lost_to_crowding", "saved_by_plan") == [0.3, 0.3, 0]
    assert "Of all these, this plan saves at least 0." in result.section("difficult")["text"]


def test_a_sliver_of_a_person_spoils_no_figure(tmp_path):
    result = street(tmp_path, {50: 1e-10, 200: 5, 900: 7}, settings={"deadline_s": 400})
    assert figures(result, "with_buildings", "lost_to_crowding") == [7, 0]
