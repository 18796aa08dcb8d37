"""The rehearsal as a question: its summary, its headline and its layers."""

from types import SimpleNamespace

import pytest
import shapely
from mixed_evacuation.core.batch.table import make_row
from tiny_town import Planned, home, plan_town, road, site, write_town

LANE = {"cars_per_lane_h": 600, "walkers_per_m_s": 1.2, "must_drive_share": 1}
"""Everyone is driven. A lane passes a car every 6 s, and 100 m take 20 s."""
CROSSROADS = {
    "roads": [
        road(end, (0, 0), 3, name=name)
        for end, name in (((-100, 0), "A"), ((100, 0), "A"), ((0, -100), "B"), ((0, 100), "B"))
    ],
    "population": [home((-100, 0), 60), home((0, -100), 60)],
    "sites": [site((100, 0), "East", 60), site((0, 100), "North", 60)],
}


def test_the_street_time_stands_beside_the_proven_one(tmp_path):
    result = plan_town(tmp_path, roads=[road((0, 0), (100, 0), 3)], settings=LANE)
    street = result["street"]
    # 20 cars, of which the 10th, the 19th and the last leave after 54, 108 and 114 s.
    times = [street[key] for key in ("time_50_s", "time_95_s", "time_100_s", "time_s")]
    assert times == pytest.approx([74, 128, 134, 134], abs=1)
    assert (street["cars"], street["safe"], street["not_safe"]) == (20, 40, 0)
    assert (street["curve"]["time_s"][-1], street["curve"]["safe"][-1]) == (street["time_s"], 40)
    assert (
        "Rehearsed on the street, with queues and giving way, it takes 2 min 1"
        in result["headline"]
    )
    assert result.layer("street_caught").empty
    row = make_row(SimpleNamespace(name="", values={}), result)
    assert (row["street_time_s"], row["street_lost"]) == (street["time_s"], 0)


def test_it_can_be_switched_off(tmp_path):
    result = plan_town(tmp_path, questions={"street": False})
    assert "street" not in result
    assert "ehears" not in result["headline"]


def test_a_run_that_is_stopped_says_that_it_was_not_rehearsed(tmp_path):
    stages = []
    result = Planned(
        write_town(tmp_path),
        tmp_path / "out",
        listener=lambda update: stages.append(update.stage),
        stop=lambda: "street" in stages,
    )
    assert "street" not in result
    assert "not rehearsed" in result["headline"]


def test_todays_habits_are_rehearsed_too(tmp_path):
    result = plan_town(
        tmp_path,
        roads=[road((0, 0), (100, 0), 2.9)],
        settings={"walkers_per_m_s": 1.2, "cars_per_lane_h": 600},
    )
    walking, driving = result["street"]["all_walk"], result["street"]["some_drive"]
    assert walking["time_s"] == pytest.approx(100 + 39 / (1.2 * 2.9), abs=1)
    # 22 drive in 11 cars, and the 18 who walk are left the edge of the road.
    assert (driving["cars"], driving["time_s"]) == (11, pytest.approx(100 + 17 / 1.2, abs=1))
    assert len(result.section("street")["rows"]) == 3


def test_the_costly_junction_is_named_with_its_conflict(tmp_path):
    result = plan_town(tmp_path, **CROSSROADS, settings={**LANE, "rule": "whole-lanes"})
    worst = result.layer("street_junctions").iloc[0]
    assert worst.geometry.distance(shapely.Point(0, 0)) < 1
    assert (worst["rank"], sorted(worst["name"].split(" / "))) == (1, ["A", "B"])
    assert worst["conflict"] in ("crossing", "merge")
    assert result["street"]["time_s"] == pytest.approx(40 + 59 * 6, abs=1)
    assert result["street"]["rounded_roads"] == 0


@pytest.mark.parametrize(
    ("threat", "words"),
    [
        ({"wave": [(shapely.box(-110, -110, 5, 5), {"time": 300})]}, "the water catches"),
        ({"settings": {**LANE, "deadline_s": 300}}, "are too late"),
    ],
)
def test_the_headline_names_those_caught_and_the_time_does_not_gain(tmp_path, threat, words):
    result = plan_town(tmp_path, **{**CROSSROADS, "settings": LANE, **threat})
    street, caught = result["street"], result.layer("street_caught")
    assert result["stranded"] == 0
    assert street["caught"] == street["not_safe"] == caught["people"].sum() > 0
    assert street["time_s"] == pytest.approx(40 + 59 * 6, abs=1)
    assert street["time_100_s"] is None
    assert street["least_margin_s"] < 0
    assert words in result["headline"]
    assert f" {street['caught']} whom the plan counts as safe" in result["headline"]
    assert set(caught["fate"]) == {"caught"}
    assert set(caught["time_s"]) == {300}


def test_those_whom_the_plan_strands_are_not_safe_on_the_street_either(tmp_path):
    result = plan_town(tmp_path, sites=[site((100, 0), capacity=30)])
    street = result["street"]
    assert (street["people"], street["safe"], street["not_safe"]) == (30, 30, 10)
    assert (street["all_walk"]["stuck"], street["all_walk"]["not_safe"]) == (10, 10)


def test_the_street_time_says_whom_it_holds_for_if_some_are_stranded(tmp_path):
    result = plan_town(tmp_path, sites=[site((100, 0), capacity=30)])
    assert "without the others, the 30 who are saved take" in result["headline"]


def test_the_street_time_counts_the_saved_as_the_plan_does(tmp_path):
    result = plan_town(tmp_path, population=[home((0, 0), 30.2), home((3000, 0), 5)])
    assert result["street"]["safe"] == 31
    assert result["headline"].startswith("The 31 people within reach")
    assert "without the others, the 31 who are saved take" in result["headline"]
