"""The stress test on towns small enough to check by hand, one disturbance at a time."""

import pytest
import shapely
from mixed_evacuation.core.errors import InputError
from pytest import approx
from tiny_town import Planned, around, home, plan_town, road, site, write_town

CALM = {
    "runs": 20,
    "departures": "together",
    "speed_deviation": 0,
    "collapsed_share": 0,
    "driving_share": 0,
}
WIDE = {"walkers_per_m_s": 100, "car_share_limit": 0}
"""Everyone walks and nobody queues, so the 100 m take 100 s."""
DRIVEN = {"must_drive_share": 1, "cars_per_lane_h": 600, "walkers_per_m_s": 1.2}
"""A lane passes a car every 6 s, and the 100 m take 20 s."""
LANE = [road((0, 0), (100, 0), 3)]


def stressed(folder, settings, stress, **town):
    return plan_town(folder, settings=settings, questions={"stress": {**CALM, **stress}}, **town)


def words(result):
    return " ".join(result.section("stress")["text"])


def test_it_is_off_unless_asked_for(tmp_path):
    result = plan_town(tmp_path)
    assert "stress" not in result
    assert "stress" not in str(result["assumptions"]) + result["headline"]


def test_with_nothing_disturbed_every_day_is_the_rehearsal(tmp_path):
    result = stressed(tmp_path, {**DRIVEN, "deadline_s": 300}, {}, roads=LANE)
    assert set(result["stress"]["time_s"].values()) == {result["street"]["time_s"]}
    assert "In the stress test nobody is caught on any day." in result["headline"]
    assert "stress" not in [caveat["code"] for caveat in result["caveats"]]
    assert result.layer("stress_roads")["chance"].tolist() == [0]


def test_those_who_leave_late_are_caught_and_call_for_drills(tmp_path):
    settings = {**WIDE, "delay_s": 300, "deadline_s": 950}
    result = stressed(tmp_path, settings, {"departures": "tokyo"}, population=[home((0, 0), 400)])
    stress = result["stress"]
    # The 30 % who leave at 900 s need until 1,000 s.
    assert stress["caught"]["median"] == approx(120, abs=16)
    assert stress["caught"]["median"] < stress["caught"]["bad"] < 200
    assert (stress["loses_most"], stress["time_s"]["median"]) == (["late"], approx(700, abs=2))
    assert result.layer("stress_roads")["chance"].tolist() == approx([0.3], abs=0.03)
    (caveat,) = (each for each in result["caveats"] if each["code"] == "stress")
    assert "drills" in caveat["remedy"]
    assumed = {row["key"]: row["text"] for row in result["assumptions"]}
    assert "Tokyo" in assumed["stress.departures"]


def test_those_who_wait_for_the_water_are_caught_at_home(tmp_path):
    wave = [(shapely.box(-10, -10, 10, 10), {"time": 3000})]
    town = {"wave": wave, "population": [home((0, 0), 400)]}
    result = stressed(tmp_path, WIDE, {"departures": "cabinet-office"}, **town)
    assert result["stress"]["causes"]["late"]["not_safe"] == approx(120, abs=12)


def test_slow_walkers_are_caught_and_call_for_towers(tmp_path):
    # To need over 125 s is to be a deviation slow, which 15.9 % are.
    town = {"population": [home((0, 0), 400)]}
    result = stressed(tmp_path, {**WIDE, "deadline_s": 125}, {"speed_deviation": 0.2}, **town)
    assert result["stress"]["causes"]["slow"]["not_safe"] == approx(0.159 * 400, abs=10)
    assert "Spend on towers" in words(result)


def test_rubble_stops_cars_and_calls_for_walls(tmp_path):
    result = stressed(tmp_path, {**DRIVEN, "deadline_s": 300}, {"collapsed_share": 1}, roads=LANE)
    assert (result["stranded"], result["stress"]["caught"]["median"]) == (0, 40)
    assert result["stress"]["time_s"]["median"] is None
    assert result.layer("stress_roads")[["chance", "blocked"]].values.tolist() == [[1, 1]]
    assert "Spend on walls" in words(result)


def test_walkers_pass_rubble_in_single_file(tmp_path):
    settings = {**WIDE, "walkers_per_m_s": 1}
    result = stressed(tmp_path, settings, {"collapsed_share": 1}, roads=LANE)
    assert result["stress"]["time_s"]["bad"] == approx(100 + 39, abs=1)


def test_those_who_drive_although_told_to_walk_queue(tmp_path):
    settings = {**WIDE, "cars_per_lane_h": 60, "deadline_s": 300}
    result = stressed(tmp_path, settings, {"driving_share": 1}, roads=LANE)
    # Of 20 cars a minute apart, five arrive by 300 s.
    assert result["stress"]["caught"] == {"median": 30, "bad": 30, "worst": 30}
    assert result["stress"]["loses_most"] == ["driving"]


def test_nobody_drives_where_no_site_takes_cars_and_it_says_so(tmp_path):
    stress = {"driving_share": 1, "outside_cars": 5}
    result = stressed(tmp_path, WIDE, stress, sites=[site((100, 0), cars=False)])
    assert (result["stress"]["causes"], result["stress"]["outside_cars"]) == ({}, 0)
    assert "40 walkers have no way by car" in words(result)


def test_without_water_it_reports_times_and_cars_from_outside_add_to_them(tmp_path):
    stress = {"outside_cars": 100, "departures": "rayleigh", "spread_s": 1}
    result = stressed(tmp_path, DRIVEN, stress, roads=LANE)
    stress = result["stress"]
    # All 120 cars queue in a random order, and the last of the town's 20 is near the end.
    assert 600 < stress["time_s"]["median"] <= stress["time_s"]["bad"] <= 20 + 119 * 6 + 2
    assert (stress["people"], stress["not_safe"]["worst"], stress["loses_most"]) == (40, 0, [])
    assert "can catch nobody. Time under stress: " in result["headline"]


def test_the_stranded_are_counted_on_every_day_and_on_the_map(tmp_path):
    result = stressed(tmp_path, WIDE, {}, sites=[site((100, 0), capacity=30)])
    assert set(result["stress"]["not_safe"].values()) == {10}
    assert result["stress"]["loses_most"] == ["plan"]
    assert result.layer("stress_roads")["chance"].tolist() == [0.25]


def test_a_plan_that_saves_nobody(tmp_path):
    result = plan_town(tmp_path, settings={"deadline_s": 5}, questions={"stress": {"runs": 2}})
    assert result["stress"]["not_safe"]["median"] == 40
    assert result.layer("stress_roads")["chance"].tolist() == [1]


def test_with_a_rule_and_a_what_if_the_causes_add_up(tmp_path):
    result = plan_town(
        tmp_path,
        roads=[road((0, 0), end, 4) for end in ((100, 0), (0, 100), (-150, 0))],
        sites=[site((100, 0), "A"), site((0, 100), "B", 30), site((-150, 0), "C")],
        what_if={"roads": [{"geometry": around(50, 0)}]},
        settings={
            "rule": "district-sites",
            "delay_s": 600,
            "deadline_s": 1000,
            "car_share_limit": 0.5,
        },
        questions={"stress": {"runs": 10, "outside_cars": 9}, "street": False},
    )
    stress, roads = result["stress"], result.layer("stress_roads")
    added = sum(cause["not_safe"] for cause in stress["causes"].values())
    mean = stress["undisturbed"]["not_safe"] + added
    assert mean == approx(40 * roads["chance"].max(), abs=0.05)
    assert mean > 0
    assert len(stress["causes"]) == 5


def test_one_seed_gives_one_answer(tmp_path):
    first, again, other = (
        plan_town(tmp_path / str(at), questions={"stress": {"runs": 4, "seed": seed}})["stress"]
        for at, seed in enumerate((1, 1, 2))
    )
    assert first == again
    assert first["causes"] != other["causes"]


@pytest.mark.parametrize(("days", "said"), [(0, "no time for the stress"), (3, "after 3 of 20")])
def test_stop_gives_fewer_days_and_says_so(tmp_path, days, said):
    stages = []
    result = Planned(
        write_town(tmp_path, questions={"stress": {"runs": 20}}),
        tmp_path / "out",
        listener=lambda update: stages.append(update.stage),
        stop=lambda: stages.count("stress") > days,
    )
    assert result.get("stress", {"runs": 0})["runs"] == days
    assert said in result["headline"]


def test_a_bad_setting_is_named(tmp_path):
    with pytest.raises(InputError, match="collapsed_share"):
        plan_town(tmp_path, questions={"stress": {"runs": 5, "collapsed_share": 30}})
