"""`mixevac replay`, with the real SUMO on a small town."""

import json
import sqlite3
from contextlib import closing

import pytest
from mixed_evacuation.core.cli import main
from mixed_evacuation.core.results import second_opinion
from mixed_evacuation.core.street.sumo.programs import SumoMissingError
from tiny_town import home, plan_town, road, site, write_town

TOWN = {
    "roads": [road((0, 0), (600, 0), 3), road((600, 0), (600, 400), 3)],
    "population": [home((0, 0), 20)],
    "sites": [site((600, 400))],
    "settings": {"rule": "whole-lanes", "cars_per_lane_h": 360},
}
LAST_CAR_S = 1000 / 5 + 9 * 10
"""Ten cars, 10 s apart, drive 1,000 m at 5 m/s."""


@pytest.fixture
def result(tmp_path):
    return plan_town(tmp_path / "町 <&>", **TOWN).folder


def replay(capsys, *arguments):
    status = main(["replay", *map(str, arguments), "--json", "--language", "en"])
    out, error = capsys.readouterr()
    return json.loads(out) if status == 0 else (status, error)


def test_a_result_is_replayed_into_a_georeferenced_export(result, capsys):
    report = replay(capsys, result)
    assert report == json.loads((result / "sumo" / "replay.json").read_text("utf-8"))
    assert (report["format"], report["keep_left"]) == ("mixevac-replay/1", True)
    assert (report["cars"], report["arrived"], report["not_arrived"]) == (10, 20, 0)
    assert report["time_s"] == pytest.approx(LAST_CAR_S, abs=6)
    assert report["time_50_s"] == pytest.approx(LAST_CAR_S - 50, abs=6)
    assert (report["curve"]["time_s"][-1], report["curve"]["by_car"][-1]) == (report["time_s"], 20)
    assert "+proj=tmerc +lat_0=36 +lon_0=136" in (result / "sumo" / "plan.net.xml").read_text()


@pytest.mark.parametrize(("slow_share", "walk_s"), [(0, 130), (0.5, 260)])
def test_slow_walkers_and_stairs_are_replayed(tmp_path, capsys, slow_share, walk_s):
    planned = plan_town(
        tmp_path,
        population=[home((0, 10), 40)],
        sites=[site((100, 20), cars=False)],
        fields={"sites": {"height": 21, "stair_width": 0.25}},
        settings={"slow_share": slow_share, "walkers_per_m_s": 1.2, "step_s": 2},
    )
    report, queue_s = replay(capsys, planned.folder), 39 / (0.25 * 0.9)
    assert (report["arrived"], report["not_arrived"]) == (40, 0)
    # The able keep the stairs busy until the slow come, 130 s after them; then all climb 100 s.
    last_s = 100 + max(130 + queue_s, walk_s + (40 * slow_share - 1) / (0.25 * 0.9))
    assert report["time_s"] == pytest.approx(last_s, rel=0.05)
    assert planned["street"]["time_s"] == pytest.approx(last_s, rel=0.05)


def test_a_scenario_is_planned_first(tmp_path, capsys):
    report = replay(capsys, write_town(tmp_path, **TOWN), "--out", tmp_path / "both")
    assert report["time_s"] == pytest.approx(LAST_CAR_S, abs=6)
    assert {"result.gpkg", "plan.sumocfg"} < {path.name for path in (tmp_path / "both").iterdir()}


def test_a_result_without_exact_times_is_replayed_and_says_so(result, capsys):
    with closing(sqlite3.connect(result / "result.gpkg")) as database:
        for field in ("join_s", "road_s", "leave_s"):
            database.execute(f"ALTER TABLE routes DROP COLUMN {field}")
    report = replay(capsys, result / "result.gpkg")
    assert report["time_s"] == pytest.approx(LAST_CAR_S, abs=6)
    assert "earlier version" in report["warnings"][-1]


def test_without_sumo_it_only_exports_and_leaves_nothing_stale(result, capsys, monkeypatch):
    def missing():
        raise SumoMissingError("Get SUMO.")

    replay(capsys, result)
    monkeypatch.setattr(second_opinion, "find_sumo", missing)
    assert replay(capsys, result)[0] == 2
    assert (result / "sumo" / "plan.net.xml").exists()
    report = replay(capsys, result, "--export-only", "--drive-on", "right")
    assert not report["replayed"] and not report["keep_left"] and "time_s" not in report
    assert "netconvert -c" in report["warnings"][-1]
    assert not (result / "sumo" / "plan.net.xml").exists()


def test_what_is_not_a_result_is_named(tmp_path, capsys):
    status, error = replay(capsys, tmp_path)
    assert status == 2 and "result.gpkg” is missing" in error
    assert not list(tmp_path.iterdir())
