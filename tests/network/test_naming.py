"""Names for the districts and exits that the data leave unnamed."""

import numpy as np
import pytest
from inputs.sketch import Sketch, line
from mixed_evacuation.core.errors import InputError
from mixed_evacuation.core.network.naming import letters
from mixed_evacuation.core.pipeline import check_scenario
from mixed_evacuation.core.scenario import load_scenario
from mixed_evacuation.core.signposts.choices import ground_with
from shapely import box
from tiny_town import write_town

STREETS = [line((0, 10), (600, 10)), line((600, 10), (3000, 10)), line((600, 10), (600, 900))]
NAMES = ["Quay", "", "['Hill Lane', 'High Street']"]


def test_columns_are_lettered_as_in_a_spreadsheet():
    assert [letters(n) for n in (0, 25, 26, 51, 702)] == ["A", "Z", "AA", "AZ", "AAA"]


def test_districts_take_their_streets_and_their_square_in_any_order(tmp_path):
    homes = [(10 + n, 20) for n in range(60)] + [(560, 20), (610, 90), (2010, 20)]
    people = [1] * 60 + [2, 5, 1]
    sketch = Sketch(tmp_path).roads(STREETS, name=NAMES).settings(rule="districts")
    expected = {"Quay (A1)": 60, "High Street / Hill Lane / Quay (C1)": 7, "Block I1": 1}
    for order in (1, -1):
        districts = sketch.people(homes[::order], people[::order]).build().districts
        assert dict(zip(districts["name"], districts["people"])) == expected


def test_only_polygons_without_a_name_take_their_street(tmp_path):
    areas = [box(0, 0, 100, 50), box(100, 0, 200, 50), box(2000, 0, 2100, 50)]
    sketch = Sketch(tmp_path).roads(STREETS, name=NAMES)
    districts = sketch.people(areas, [5, 5, 5], name=["Port", "", ""]).build().districts
    assert districts["name"].tolist() == ["Port", "Quay (District 2)", "District 3"]


def test_a_choice_may_name_a_district_by_its_number(tmp_path):
    sketch = Sketch(tmp_path).people([(0, 0), (300, 0)], [3, 4]).settings(rule="signposts")
    for name in ("Area 2", "Block B1"):
        sketch.set(choices={"districts": [{"name": name, "drives": True}]})
        scenario = sketch.scenario()
        assert ground_with(scenario.choices, sketch.build(), scenario.settings).told == {1: True}


def test_exits_are_named_apart_and_still_answer_to_their_numbers(tmp_path):
    rows = (0, 50, 300, 900)
    roads = [line((-2000, y), (2000, y)) for y in rows] + [line((0, 0), (0, 900))]
    sketch = Sketch(tmp_path).roads(roads, name=["Quay", "", "", "", ""])
    sketch.hazard((-3000, -3000, 500, 3000))
    sites = sketch.build().sites
    sites = sites.iloc[np.argsort(sites.geometry.y.to_numpy())]
    assert sites["name"].tolist() == [
        *("Exit on Quay", "Exit near Quay (1)", "Exit near Quay (2)", "Exit in block C1")
    ]
    numbered = sites["numbered_name"].iloc[0]
    assert numbered == f"Exit {sites.index[0] + 1} (Quay)"
    closed = sketch.set(what_if={"closed_sites": [numbered]}).build().sites
    assert closed["name"][closed["closed"]].tolist() == ["Exit on Quay"]


def test_a_blank_name_does_not_close_every_site_that_has_no_number(tmp_path):
    town = write_town(tmp_path, what_if={"closed_sites": [" "]})
    with pytest.raises(InputError, match="no site in use has that name"):
        check_scenario(load_scenario(town))
