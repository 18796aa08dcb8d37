"""The headline says what it rests on, and a clean town has nothing to say."""

import json
from dataclasses import replace

import pytest
from inputs.sketch import Sketch
from mixed_evacuation.core import solver
from mixed_evacuation.core.batch.jobs import BatchJob
from mixed_evacuation.core.batch.table import make_row
from mixed_evacuation.core.cli.terminal import describe_batch, describe_check, describe_plan
from mixed_evacuation.core.pipeline import check_scenario
from mixed_evacuation.core.planning import study
from mixed_evacuation.core.scenario import load_scenario
from mixed_evacuation.core.text.summaries import warnings_at
from shapely import box
from tiny_town import Planned, home, plan_town, road, site, write_town

HILL = [site((100, 0), capacity=1000)]


def caveats(summary):
    return {caveat["code"]: caveat for caveat in summary["caveats"]}


def batch_table(summary, folder):
    return describe_batch([make_row(BatchJob("town", "town", {}), summary)], folder)


def test_a_clean_town_has_no_caveat_and_its_repairs_are_routine(tmp_path):
    result = plan_town(tmp_path, sites=HILL, roads=[road((0, 0), (50, 0)), road((51, 0), (100, 0))])
    assert result["caveats"] == []
    assert warnings_at(result, "routine") == result["warnings"] != []
    assert check_scenario(load_scenario(tmp_path / "scenario.json")).summary["caveats"] == []


def test_no_destination_for_cars_and_its_remedy(tmp_path):
    path = write_town(tmp_path, sites=HILL, fields={"sites": {"cars": False}})
    walking, check = Planned(path, tmp_path / "out"), check_scenario(load_scenario(path)).summary
    (caveat,) = walking["caveats"]
    assert (caveat["code"], caveat["people"]) == ("no_car_destination", 40)
    assert caveat["changes"] == {"sites.cars": True}
    assert check["caveats"] == [caveat]
    assert caveat["text"] in describe_plan(walking, None, None).split("\n\n")[1]
    assert caveat["remedy"] in describe_check(check, None, None)
    driving = plan_town(tmp_path, sites=HILL, fields={"sites": {"cars": True}})
    assert (driving["caveats"], driving["time_s"] < walking["time_s"]) == ([], True)


def test_a_town_that_bans_cars_is_not_told_that_none_can_drive(tmp_path):
    fields, settings = {"sites": {"cars": False}}, {"car_share_limit": 0}
    assert plan_town(tmp_path, sites=HILL, fields=fields, settings=settings)["caveats"] == []


def test_only_unlimited_sites_that_are_used_count_and_caveats_are_ranked(tmp_path):
    roads = [road((0, 0), (100, 0)), road((100, 0), (400, 0))]
    people = [home((0, 0), 40), home((0, 2000), 15)]
    for room, expected in ((10, [30, 15]), (35, [15, 5]), (40, [15])):
        sites = [site((100, 0), capacity=room), site((400, 0), "Far")]
        result = plan_town(tmp_path, roads=roads, sites=sites, population=people)
        found = [c for c in result["caveats"] if c["code"] != "slow_few"]
        assert [c["people"] for c in found] == pytest.approx(expected, abs=0.02)
        assert ("unlimited_sites" in caveats(result)) == (room < 40)


def test_people_beyond_the_roads_are_counted_but_not_called_stranded(tmp_path):
    people = [home((0, 0), 40, area="Port"), home((0, 2000), 15, area="Cape")]
    result = plan_town(
        tmp_path,
        sites=HILL,
        population=people,
        fields={"population": {"district": "area"}},
        settings={"rule": "districts"},
    )
    assert [result[key] for key in ("people", "stranded", "people_unplanned")] == [55, 15, 15]
    assert list(caveats(result)) == ["far_from_road"]
    assert result["headline"].startswith("The 40 people within reach of the roads are safe")
    assert "Another 15" in result["headline"]
    assert "stranded" not in " ".join([result["headline"], *result["warnings"]])
    assert result.section("districts")["rows"][0][:3] == ["Cape", "15", "Beyond the road data"]
    assert result.section("districts")["columns"][-1] == "Stranded or not planned for"
    assert result.section("rule_cost")["rows"][0][3] == "0 (and 15 not planned for)"
    assert "0 (and 15 not planned for)" in batch_table(result, tmp_path)


def test_people_beyond_the_roads_do_not_lose_the_race_with_the_water(tmp_path):
    people = [home((0, 0), 40), home((0, 2000), 15)]
    result = plan_town(tmp_path, sites=HILL, population=people, settings={"deadline_s": 1000})
    text = " ".join(result.section("wave")["text"])
    assert "40 people are saved and 0 are not" in text
    assert "The 15 who live beyond the data" in text
    assert "stranded" not in text


def test_a_guess_at_where_people_live_does_not_fold_away(tmp_path):
    result = plan_town(tmp_path, sites=HILL, population=[(box(0, 20, 30, 50), {"people": 40})])
    assert any("no road inside" in warning for warning in warnings_at(result, "warning"))


@pytest.mark.parametrize(
    ("deadline_s", "expected"), [(120, [("thin_margin", 40), ("lost_in_rehearsal", 8)]), (1000, [])]
)
def test_a_thin_margin(tmp_path, deadline_s, expected):
    result = plan_town(tmp_path, sites=HILL, settings={"deadline_s": deadline_s})
    assert [(c["code"], c["people"]) for c in result["caveats"]] == expected


@pytest.mark.parametrize(("far_people", "few"), [(2, True), (20, False)])
def test_a_time_set_by_a_few_names_their_district(tmp_path, far_people, few):
    result = plan_town(
        tmp_path,
        roads=[road((-3000, 0), (0, 0), 40), road((0, 0), (100, 0), 40)],
        sites=HILL,
        population=[home((0, 0), 98, area="Port"), home((-3000, 0), far_people, area="Cape")],
        fields={"population": {"district": "area"}},
    )
    assert [(c["code"], c["people"]) for c in result["caveats"]] == [("slow_few", 2)] * few
    assert all(c["text"].endswith("start in “Cape”.") for c in result["caveats"])


def test_people_on_a_dry_patch_leave_if_asked_to_also_from_the_cache(tmp_path):
    town = Sketch(tmp_path).people([(0, 0), (250, 0), (900, 0)], [10, 3, 5])
    town.hazard(box(-500, -500, 500, 500).difference(box(200, -50, 300, 50)))
    for _ in ("fresh", "cached"):
        before = check_scenario(town.scenario(), cache_dir=tmp_path / "cache").summary
        (caveat,) = before["caveats"]
        assert (caveat["code"], caveat["people"], before["people"]) == ("dry_patch", 3, 10)
        assert caveat["changes"] == {"settings.evacuate_dry_patches": True}
    town.settings(evacuate_dry_patches=True)
    after = check_scenario(town.scenario(), cache_dir=tmp_path / "cache").summary
    assert (after["caveats"], after["people"], after["people_outside"]) == ([], 13, 5)


@pytest.mark.parametrize(
    ("options", "default_s", "words", "changes"),
    [
        ({"stop": lambda: True}, 100, "“Stop”", {}),
        ({"time_limit_s": 0}, 100, "your limit", {"settings.time_limit_s": 600}),
        ({}, 0, "default limit", {"settings.time_limit_s": 600}),
        ({}, 100, "its own limit", {}),
    ],
)
def test_an_unfinished_search_names_its_limit_and_strands_nobody_for_good(
    tmp_path, monkeypatch, options, default_s, words, changes
):
    solve = solver.quickest_plan

    def finds_nothing(network, **keys):
        plan = solve(network, **keys)
        return replace(plan, routes=(), steps=0, lower_bound=0, proven=False, fewest_cars=False)

    monkeypatch.setattr(solver, "quickest_plan", finds_nothing)
    monkeypatch.setattr(study, "RULE_LIMIT_S", default_s)
    path = write_town(tmp_path, sites=HILL, settings={"rule": "districts"})
    result = Planned(path, tmp_path / "out", **options)
    (caveat,) = result["caveats"]
    assert (caveat["code"], caveat["changes"]) == ("unfinished", changes)
    assert words in caveat["text"]
    assert result["headline"].startswith("The search ended with no way found for 40 of 40")
    assert result.section("districts")["rows"][0][2] == "No way found yet"
    assert result.section("rule_cost")["rows"][1][3] == "up to 40"
    assert "up to 40" in batch_table(result, tmp_path)
    assert "No way out" not in json.dumps(result)
    assert "stranded" not in " ".join([result["headline"], *result["warnings"]])


@pytest.mark.parametrize(("width_m", "part_of_a_lane"), [(4, True), (3, False)])
def test_cars_lost_in_the_rehearsal_are_explained(tmp_path, width_m, part_of_a_lane):
    """On 4 m the plan counts on a lane and a third. On 3 m only the last car is late."""
    settings = {"deadline_s": 120, "must_drive_share": 1}
    result = plan_town(tmp_path, roads=[road((0, 0), (100, 0), width_m)], settings=settings)
    (caveat,) = (each for each in result["caveats"] if each["code"] == "lost_in_rehearsal")
    assert f"in cars: {caveat['people']:.0f}." in caveat["text"]
    assert ("no car can use: 1." in caveat["text"]) == part_of_a_lane
    assert "giving way" not in caveat["text"]
    assert caveat["changes"] == {"settings.rule": "signposts"}
