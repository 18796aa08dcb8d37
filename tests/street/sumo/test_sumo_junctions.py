"""The real SUMO, on roads and junctions that can be checked by hand."""

import re
import subprocess
from collections import Counter
from dataclasses import replace

import numpy as np
import pytest
from mixed_evacuation.core.street.parties import NO_SITE
from mixed_evacuation.core.street.sumo import replay
from mixed_evacuation.core.street.sumo.programs import SumoMissingError, find_sumo
from mixed_evacuation.core.street.sumo.replay import ReplayStoppedError, replay_traffic
from sumo_sketch import EAST, MIDDLE, NORTH, SOUTH, WEST, cars, sketch, walkers

ZIGZAG = [(0, 0), (60, 0), (64, 0), (64, 56), (124, 56), (124, 116)]
"""240 m, with a road too short for SUMO."""


def test_alone_they_take_length_over_speed_also_in_the_export_run_by_hand(tmp_path):
    folder = tmp_path / "避難 計画"
    folder.mkdir()
    arrivals = replay_traffic(sketch(cars(1, *ZIGZAG) + walkers(1, *ZIGZAG)), folder)
    assert arrivals.safe_s == pytest.approx([80, 240], rel=0.03)

    moved = folder.rename(tmp_path / "moved")
    subprocess.run([find_sumo().sumo, "-c", moved / "plan.sumocfg"], check=True)
    trips = (moved / "plan.tripinfo.xml").read_text()
    seconds = re.findall(r'<(?:tripinfo|personinfo) .* duration="([\d.]+)"', trips)
    car_s, walker_s = map(float, seconds)
    assert car_s == pytest.approx(80, rel=0.03)
    # The footway is on the inside of two of the three corners. The replay gives those metres back.
    assert 240 - 15 < walker_s <= 240 <= arrivals.safe_s[1]


@pytest.mark.parametrize(("headway_s", "lanes"), [(6, 1), (6, 2), (2, 1)])
def test_a_lane_passes_the_scenarios_cars_per_hour(tmp_path, headway_s, lanes):
    traffic = sketch(cars(40, WEST, MIDDLE, EAST), headway_s=headway_s, lanes=lanes)
    expected_s = 100 + (40 / lanes - 1) * headway_s
    assert replay_traffic(traffic, tmp_path).time_s() == pytest.approx(expected_s, rel=0.03)


def test_merging_cars_take_turns_and_share_one_lane(tmp_path):
    traffic = sketch(cars(20, WEST, MIDDLE, EAST) + cars(20, SOUTH, MIDDLE, EAST))
    safe_s = replay_traffic(traffic, tmp_path).safe_s
    assert [safe_s[:20].max(), safe_s[20:].max()] == pytest.approx([100 + 39 * 6] * 2, rel=0.1)


def test_cars_wait_for_a_file_of_walkers_and_walkers_do_not_wait(tmp_path):
    file = walkers(100, SOUTH, MIDDLE, NORTH, every_s=2)  # At the junction from 150 to 348 s.
    arrivals = replay_traffic(sketch(file + cars(1, WEST, MIDDLE, EAST, start_s=110)), tmp_path)
    assert arrivals.safe_s[arrivals.by_car] == pytest.approx(348 + 50, abs=15)
    assert arrivals.time_s() == pytest.approx(198 + 300, abs=10)


def test_those_who_never_arrive_are_counted(tmp_path, monkeypatch):
    traffic = sketch(cars(20, WEST, MIDDLE, EAST))
    lost = next(iter(traffic.travellers))._replace(way=(), site=NO_SITE, people=1)
    traffic = replace(traffic, travellers=traffic.travellers + Counter([lost]))
    assert replay_traffic(traffic, tmp_path).not_arrived == 1

    monkeypatch.setattr(replay, "GRIDLOCK_S", -50)  # Give up before the first car is through.
    arrivals = replay_traffic(traffic, tmp_path)
    assert (arrivals.not_arrived, arrivals.time_s(0.5), arrivals.time_s()) == (41, None, None)
    assert np.all(np.array(arrivals.curve()["safe"]) == 0)


def test_a_replay_can_be_stopped(tmp_path):
    heard = []
    with pytest.raises(ReplayStoppedError):
        replay_traffic(
            sketch(cars(99, WEST, EAST)),
            tmp_path,
            listener=heard.append,
            stop=lambda: heard[-1].fraction > 0.3,
        )
    assert heard[-1].fraction < 0.5


def test_sumo_is_found_by_its_home_or_on_the_path_or_is_said_to_be_missing(monkeypatch):
    sumo = find_sumo()
    monkeypatch.setattr("sys.path", [])
    monkeypatch.setenv("PATH", "")
    monkeypatch.setenv("SUMO_HOME", str(sumo.sumo.parent.parent))
    assert find_sumo() == sumo
    monkeypatch.delenv("SUMO_HOME")
    with pytest.raises(SumoMissingError, match="pip install eclipse-sumo"):
        find_sumo()
    monkeypatch.setenv("PATH", str(sumo.sumo.parent))
    assert find_sumo() == sumo
