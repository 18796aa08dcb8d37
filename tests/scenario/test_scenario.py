import json
from dataclasses import replace

import pytest
from mixed_evacuation.core.errors import InputError
from mixed_evacuation.core.scenario import (
    likely_field,
    load_scenario,
    save_scenario,
    scenario_from_dict,
    scenario_to_dict,
)

LEAST = {"roads": {"path": "道路.shp"}, "population": {"path": "p.shp"}, "sites": {"path": "s.shp"}}


def test_defaults_are_those_of_the_model(tmp_path):
    scenario = scenario_from_dict(LEAST, tmp_path)
    settings = scenario.settings
    assert (settings.walk_speed, settings.car_speed, settings.delay_s) == (1, 3, 300)
    assert settings.step_s is None
    assert scenario.sites.cars is False
    assert scenario.roads.path == tmp_path / "道路.shp"


def test_everything_survives_saving_in_another_folder(tmp_path):
    data = {
        **LEAST,
        "name": "南海 {x}",
        "roads": {"path": "r.gpkg", "class": "kind", "width": 5, "oneway": ""},
        "sites": {"path": "s.csv", "cars": "車", "filter": {"field": "津波", "contains": 1}},
        "exits": {"add": [[135.1, 33.7]]},
        "what_if": {"roads": [{"geometry": "POINT (1 2)", "from_s": 60}], "closed_sites": ["A"]},
        "questions": {"towers": {"count": 3}},
        "settings": {"class_widths_m": {"path": 2}, "rule": "districts"},
    }
    scenario = scenario_from_dict(data, tmp_path)
    (tmp_path / "runs").mkdir()
    save_scenario(scenario, tmp_path / "runs" / "a.json")
    assert load_scenario(tmp_path / "runs" / "a.json") == scenario
    saved = scenario_to_dict(scenario, tmp_path / "runs")["roads"]
    assert saved == {"path": "../r.gpkg", "class": "kind", "width": 5, "oneway": ""}
    assert replace(scenario, name="") != scenario


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp932"])
def test_notepad_encodings(tmp_path, encoding):
    text = json.dumps(LEAST, ensure_ascii=False, indent=1).replace("\n", "\r\n")
    (tmp_path / "a.json").write_bytes(text.encode(encoding))
    assert load_scenario(tmp_path / "a.json").roads.path.name == "道路.shp"


def test_backslashes_separate_folders(tmp_path):
    scenario = scenario_from_dict({**LEAST, "roads": {"path": "data\\roads.shp"}}, tmp_path)
    assert scenario.roads.path == tmp_path / "data" / "roads.shp"


@pytest.mark.parametrize(
    ("change", "said"),
    [
        ({"populaton": {}}, "“populaton”. Did you mean “population”"),
        ({"settings": {"walkspeed": 1}}, "“settings.walkspeed”. Did you mean “walk_speed”"),
        ({"roads": {"path": "r", "clas": "x"}}, "Did you mean “class”"),
        ({"settings": {"walk_speed": 0}}, "settings.walk_speed"),
        ({"settings": {"walk_speed": "fast"}}, "settings.walk_speed"),
        ({"settings": {"step_s": True}}, "settings.step_s"),
        ({"settings": {"delay_s": float("nan")}}, "settings.delay_s"),
        ({"settings": {"car_share_limit": 30}}, "from 0 to 1"),
        ({"settings": {"rule": "lanes"}}, "whole-lanes"),
        ({"sites": None}, "nowhere to go"),
        ({"roads": None}, "needs the key “roads”"),
        ({"roads": {"layer": "a"}}, "roads.path"),
        ({"exits": {"add": [[33.7, 135.1]]}}, r"exits.add\[0\]\[1\]"),
        ({"questions": {"towers": {}}}, "budget"),
        ({"format": "mixevac-scenario/2"}, "mixevac-scenario/1"),
    ],
)
def test_faults_are_named(tmp_path, change, said):
    with pytest.raises(InputError, match=said):
        scenario_from_dict({**LEAST, **change}, tmp_path)


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ('{\n"roads": {"path": "C:\\data"}}', "line 2"),
        ("", "line 1"),
        ("[]", "curly brackets"),
        ('{"name": "a", "name": "b"}', "“name” twice"),
        ('{"roads": {"path": "new\\town.shp"}}', "roads.path"),
    ],
)
def test_broken_files_are_named(tmp_path, text, said):
    (tmp_path / "a.json").write_text(text)
    with pytest.raises(InputError, match=said):
        load_scenario(tmp_path / "a.json")


def test_likely_fields_ignore_case_and_width():
    assert likely_field("population.count", ["id", "ＪＩＮＫＯ"]) == "ＪＩＮＫＯ"
    assert likely_field("population.count", ["id"]) is None
    assert likely_field("no.such", ["id"]) is None
