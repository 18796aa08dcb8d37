"""Arrivals and margins are no better than the exact lengths of the routes allow."""

from dataclasses import replace

import pytest
import shapely
from mixed_evacuation.core.planning import study
from pytest import approx
from tiny_town import Planned, home, plan_town, road, site

WALKING = {"car_share_limit": 0}


def caveat_people(result):
    return {caveat["code"]: caveat["people"] for caveat in result["caveats"]}


def test_a_road_that_is_rounded_to_no_time_still_takes_its_time(tmp_path):
    # The first road takes 55 s but no step, and floods after 70 s.
    result = plan_town(
        tmp_path,
        roads=[road((0, 0), (55, 0), name="a"), road((55, 0), (60, 0), width=3, name="b")],
        population=[home((0, 0), 4)],
        sites=[site((60, 0), cars=False)],
        wave=[(shapely.box(45, -5, 54, 5), {"time": 70})],
        settings={"step_s": 60},
    )
    assert result["wave"]["least_margin_s"] == approx(15, abs=0.05)
    for name in ("routes", "vertices"):
        assert result.layer(name)["margin_s"].tolist() == [result["wave"]["least_margin_s"]]
    assert (result["time_s"], result["last_arrival_s"]) == (60, approx(60, abs=0.05))


def test_the_shared_case_of_an_overstated_margin(shared, tmp_path):
    result = Planned(shared / "cases/margin-overstated/scenario.json", tmp_path)
    assert 0 < result["wave"]["least_margin_s"] <= 16


@pytest.fixture
def hasty(monkeypatch):
    """Round the street's 100 s to 80 s."""
    build = study.build_network

    def too_quick(*arguments, **options):
        mapped = build(*arguments, **options)
        transit = mapped.network.roads.transit.clip(max=8)
        return replace(mapped, network=mapped.network.with_roads(transit=transit))

    monkeypatch.setattr(study, "build_network", too_quick)


def test_a_route_that_ends_after_the_plan_is_told_beside_the_time(tmp_path, hasty):
    # Four set out at each of ten steps. The last wait 90 s and walk 100 s.
    result = plan_town(tmp_path, settings=WALKING)
    assert (result["time_s"], result["last_arrival_s"]) == (170, approx(190))
    assert result["walk_only"]["last_arrival_s"] == approx(190)
    for name, field in ("routes", "arrive_s"), ("vertices", "safe_s"), ("sites", "last_s"):
        assert result.layer(name)[field].tolist() == [approx(190)]
    assert result["headline"].count("8 people need up to 3 min 10 s") == 1


def test_one_who_ends_after_the_plan_is_a_person(tmp_path, hasty):
    result = plan_town(tmp_path, population=[home((0, 0), 1)], settings=WALKING)
    assert "1 person needs up to 1 min 40 s" in result["headline"]


@pytest.mark.parametrize(("deadline_s", "late"), [(175, 8), (185, 4), (195, None)])
def test_those_whom_only_rounding_saves_are_counted(tmp_path, hasty, deadline_s, late):
    result = plan_town(tmp_path, settings={**WALKING, "deadline_s": deadline_s})
    assert (result["evacuated"], result["wave"]["least_margin_s"]) == (40, approx(deadline_s - 190))
    assert caveat_people(result).get("negative_margin") == (late and approx(late))
