"""Scenario, network and batch files of the released version open, with every value."""

import json

import pytest
from interfaces import RELEASED, breaks, released
from mixed_evacuation.core.batch import read_jobs
from mixed_evacuation.core.cli import main
from mixed_evacuation.core.model import CAR, CLOSED
from mixed_evacuation.core.network_file import read_network
from mixed_evacuation.core.scenario import load_scenario, scenario_from_dict, scenario_to_dict


def test_a_released_scenario_keeps_every_value():
    scenario = load_scenario(RELEASED / "scenario.json")
    assert scenario_to_dict(scenario, RELEASED) == released("scenario.json")
    assert scenario.roads.path.is_file() and scenario.roads.road_class == "highway"
    changes = [(road.width_m, road.from_s) for road in scenario.what_if.roads]
    assert changes == [(0, None), (2, 600)]


def test_a_released_network_keeps_every_value():
    stored, network = released("network.json"), read_network(RELEASED / "network.json")
    arcs, sources, sites = stored["arcs"], stored["sources"], stored["sites"]
    assert network.roads.width.tolist() == [arc["capacity"] for arc in arcs]
    assert network.roads.transit.tolist() == [
        [[CLOSED if arc[mode] is None else arc[mode]] * 2 for mode in ("walk", "car")]
        for arc in arcs
    ]
    assert network.sources.people.tolist() == [source["people"] for source in sources]
    assert network.sites.capacity.tolist() == [site["capacity"] or float("inf") for site in sites]
    assert (network.sites.access[:, CAR] != CLOSED).tolist() == [site["cars"] for site in sites]


def test_a_released_network_has_the_same_answer(capsys):
    assert main(["solve", str(RELEASED / "network.json"), "--time-only"]) == 0
    before, now = released("network-answer.json"), json.loads(capsys.readouterr().out)
    del before["by_car"]  # With --time-only, any of the equally quick plans is right.
    assert {key: now[key] for key in before} == pytest.approx(before, abs=0.01)


def test_a_released_batch_file_gives_the_runs_of_its_table():
    rows, jobs = released("comparison.json")["rows"], read_jobs([RELEASED / "batch.json"])
    assert [job.name for job in jobs] == [row["name"] for row in rows]
    for job, row in zip(jobs, rows):
        assert list(breaks(job.values, row)) == []
        scenario = scenario_from_dict(job.scenario, RELEASED)
        assert (scenario.settings.step_s, scenario.settings.walk_speed) == (60, row["walk_speed"])
        assert not scenario.questions.today
