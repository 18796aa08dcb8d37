"""The planner's questions, on towns that can be planned by hand."""

import pytest
import shapely
from pytest import approx
from tiny_town import around, home, plan_town, road, site

# The second way out is 200 m long and 2 m wide.
TWO_WAYS = {
    "roads": [road((0, 0), (100, 0)), road((0, 0), (-200, 0), width=2)],
    "sites": [site((100, 0), "East"), site((-200, 0), "West")],
}


def wave_at(time_s):
    return [(shapely.box(-50, -50, 90, 50), {"time": time_s})]


def test_the_margin_and_the_longest_delay(tmp_path):
    # The street must be clear by 305 s. Leaving it takes 110 s, so 195 s can be lost.
    result = plan_town(tmp_path, wave=wave_at(305), settings={"delay_s": 60})
    assert (result["evacuated"], result["time_s"]) == (40, 110)
    assert result["wave"]["least_margin_s"] == 135
    assert result.layer("vertices")["margin_s"].tolist() == [135]
    assert (result["wave"]["longest_delay_s"], result["wave"]["longest_delay_proven"]) == (
        190,
        True,
    )


def test_a_late_start_saves_those_who_can_clear_the_street(tmp_path):
    result = plan_town(tmp_path, wave=wave_at(305), settings={"delay_s": 240})
    assert (result["evacuated"], result["proven"]) == (approx(4 * 5), True)
    assert result.layer("stranded")["reason"].tolist() == ["too_late"]
    assert result["wave"]["longest_delay_s"] == 190


@pytest.mark.parametrize(("deadline_s", "longest_s"), [(300, 190), (110, 0), (100, None)])
def test_a_deadline_gives_a_longest_delay_too(tmp_path, deadline_s, longest_s):
    result = plan_town(tmp_path, settings={"deadline_s": deadline_s, "delay_s": 50})
    assert result["wave"]["longest_delay_s"] == longest_s


def test_the_longest_delay_is_for_those_whom_time_could_save(tmp_path):
    result = plan_town(tmp_path, sites=[site((100, 0), capacity=20)], settings={"deadline_s": 300})
    assert (result["wave"]["longest_delay_s"], result["wave"]["longest_delay_saves"]) == (240, 20)
    assert "The other 20 are stranded whatever the delay." in result.section("wave")["text"]


@pytest.mark.parametrize(
    ("what_if", "time_s"),
    [
        ({"roads": [{"geometry": around(50, 0)}]}, 230),  # 2 (T - 3) >= 40
        ({"closed_sites": ["East"]}, 230),
        ({"roads": [{"geometry": around(50, 0), "width_m": 1}]}, 160),  # (T - 1) + 2 (T - 3)
    ],
)
def test_a_what_if_is_compared_with_the_base_case(tmp_path, what_if, time_s):
    result = plan_town(tmp_path, **TWO_WAYS, what_if=what_if)
    assert result["what_if"]["base"]["time_s"] == 90  # 4 (T - 1) + 2 (T - 3) >= 40
    assert (result["time_s"], result["what_if"]["added_s"]) == (time_s, time_s - 90)
    (row,) = result.layer("affected").itertuples()
    assert (row.people, row.effect, row.later_s) == (40, "rerouted", time_s - 90)


def test_a_what_if_that_strands_people_compares_people_and_not_times(tmp_path):
    # Only those who have left the street by 65 s get away: five batches of 4.
    result = plan_town(tmp_path, what_if={"roads": [{"geometry": around(50, 0), "from_s": 65}]})
    assert result["what_if"]["added_s"] is None
    assert result["what_if"]["fewer_saved"] == approx(20)
    assert result.layer("affected")["effect"].tolist() == ["stranded"]


def test_the_trade_off_between_time_and_drivers(tmp_path):
    # With d drivers, T is the least step at which d / (T - 1) + (40 - d) / (T - 9) <= 4.
    result = plan_town(tmp_path, questions={"car_tradeoff": True})
    curve = {point["allowed_share"]: point["time_s"] for point in result["car_tradeoff"]}
    assert curve == {0: 190, 0.1: 190, 0.25: 180, 0.5: 170, 0.75: 150, 1: 110}
    # To finish by T, cars need w = (40 - 4 (T - 9)) / 8 metres, and carry w (T - 1).
    needed = {point["time_s"]: point["by_car"] for point in result["cars_needed"]}
    assert needed == approx({110: 40, 120: 38.5, 130: 36, 150: 28, 190: 0}, abs=0.02)


def test_parking_and_people_who_cannot_walk(tmp_path):
    # Five cars hold 10 people, but 16 cannot walk.
    result = plan_town(
        tmp_path, fields={"sites": {"parking": 5}}, settings={"must_drive_share": 0.4}
    )
    assert (result["by_car"], result["stranded"]) == approx((10, 6))
    assert result["walk_only"]["evacuated"] == approx(24)


def test_the_narrow_road_is_the_bottleneck(tmp_path):
    # 2 (T - 3) >= 60 at T = 33, and 3 (T - 3) >= 60 at T = 23.
    result = plan_town(
        tmp_path,
        roads=[road((0, 0), (100, 0), 9, name="Wide"), road((100, 0), (200, 0), 2, name="Narrow")],
        population=[home((0, 0), 60)],
        sites=[site((200, 0))],
        questions={"bottlenecks": 2},
    )
    first = result["bottlenecks"][0]
    assert (first["name"].split()[0], first["extra"], first["saved_s"]) == ("Narrow", 1, 100)
    assert result.layer("bottleneck_roads").geometry[0].centroid.x == approx(150, abs=1)


def tower_town(folder, towers):
    # Two hamlets of 4 walk 300 m and 200 m to the hill, or step into a tower.
    return plan_town(
        folder,
        roads=[road((-300, 0), (0, 0)), road((200, 0), (0, 0))],
        population=[home((-300, 0), 4), home((200, 0), 4)],
        sites=[site((0, 0), cars=False)],
        candidates=[site((-300, 0), "Far", 4, cost=70), site((200, 0), "Near", 4, cost=30)],
        questions={"towers": towers},
    )


def test_towers_by_number(tmp_path):
    result = tower_town(tmp_path, {"count": 1})
    assert (result["towers"]["chosen"], result["towers"]["proven"]) == (["Far"], True)
    assert [point["time_s"] for point in result["towers"]["curve"]] == [300, 200]
    assert (result["time_s"], result["today"]["time_s"]) == (200, 300)
    assert "It counts on towers not yet built: 1." in result["headline"]
    assert sorted(result.layer("sites")["name"]) == ["Far", "Hill"]
    assert dict(result.layer("towers")[["name", "arrivals"]].to_numpy()) == {"Far": 4, "Near": 0}


def test_towers_by_budget_never_include_one_that_does_not_help(tmp_path):
    curve = tower_town(tmp_path, {"budget": 100})["towers"]["curve"]
    assert [(point["budget"], point["cost"], point["time_s"]) for point in curve] == [
        (0, 0, 300),
        (25, 0, 300),
        (50, 0, 300),
        (75, 70, 200),
        (100, 100, 0),
    ]


def test_todays_practice_fills_the_nearest_site_and_then_the_next(tmp_path):
    # The 28 who find no room go west: 2 (T - 19) >= 28 at T = 33.
    sites = [site((100, 0), "East", capacity=12), site((-200, 0), "West")]
    result = plan_town(tmp_path, roads=TWO_WAYS["roads"], sites=sites)
    today = result["today"]
    assert (result["evacuated"], today["evacuated"], today["time_s"]) == (40, 40, 330)
    assert today["longest_walk_s"] == approx(100, abs=0.1)
    # The ways to the two sites meet 150 m from each.
    assert result.layer("walk_minutes")["minutes"].max() == approx(2.5, abs=0.01)


def test_a_wave_that_misses_everyone_gives_no_longest_delay(tmp_path):
    wave = plan_town(tmp_path, wave=[(shapely.box(0, 20, 90, 50), {"time": 305})])["wave"]
    assert (wave["least_margin_s"], wave["longest_delay_s"]) == (None, None)
    assert wave["longest_delay_unlimited"]
