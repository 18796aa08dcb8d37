"""The fictional town has the paper's dimensions and teaches the paper's lesson."""

import json
import re

import pyogrio
import pytest
from mixed_evacuation.core.inputs import read_town
from mixed_evacuation.core.network import build_network
from mixed_evacuation.core.pipeline import check_scenario
from mixed_evacuation.core.scenario import load_scenario, scenario_from_dict
from source_tree import ROOT
from tiny_town import Planned

EXAMPLE = ROOT / "resources" / "example"
MANUAL = (ROOT / "docs" / "questions.md").read_text(encoding="utf-8")


def test_it_has_the_papers_dimensions():
    roads, people, sites = (
        pyogrio.read_dataframe(EXAMPLE / f"{name}.geojson")
        for name in ("roads", "population", "buildings")
    )
    junctions = {line.coords[end] for line in roads.geometry for end in (0, -1)}
    assert (len(junctions), len(roads)) == pytest.approx((860, 1106), abs=2)
    assert people["population"].sum() == 4745
    assert sites["capacity"].tolist() == [1472, 2000, 1128, 3014, 654, 454]


def test_driving_halves_its_evacuation_time(tmp_path):
    result = Planned(EXAMPLE / "scenario.json", tmp_path)
    assert "fictional" in result["name"]
    assert (result["evacuated"], result["proven"]) == (4745, True)
    assert result["time_s"] < 0.6 * result["walk_only_time_s"]
    assert 0.2 < result["car_share"] < 0.45


def test_its_hills_and_stairs_raise_no_doubt_and_cost_time():
    flat, hilly = (
        build_network(read_town(scenario), scenario)
        for scenario in (load_scenario(EXAMPLE / name) for name in ("scenario.json", "hills.json"))
    )
    assert {note.code for note in hilly.notes} <= {note.code for note in flat.notes}
    assert hilly.sites["ground_m"].between(1, 30).all()
    assert hilly.vertices["walk_s"].mean() > flat.vertices["walk_s"].mean() + 20
    assert set(flat.homes["class"]) == {"able"} and hilly.people == flat.people
    assert 0.15 < hilly.homes.groupby("class")["people"].sum()["slow"] / hilly.people < 0.3


@pytest.mark.parametrize("keys", re.findall(r"```json\n(.*?)```", MANUAL, re.DOTALL))
def test_the_manuals_examples_are_valid_scenarios(keys):
    data = {**json.loads((EXAMPLE / "scenario.json").read_bytes()), **json.loads(keys)}
    summary = check_scenario(scenario_from_dict(data, EXAMPLE)).summary
    assert (summary["people"], summary["people_off_network"]) == (4745, 0)
