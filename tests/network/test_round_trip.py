"""The roads layer of one result is the input of the next."""

import geopandas as gpd
import pytest
from inputs.sketch import Sketch, exits, grid
from mixed_evacuation.core.pipeline import plan_scenario


def test_an_earlier_result_gives_its_split_and_its_exits(tmp_path):
    sketch = Sketch(tmp_path).roads(grid(3, 8), width=[5] * 11).hazard((-50, -30, 250, 450))
    sketch.people([(0, 0), (200, 0), (100, 100)], [300, 200, 100]).set(questions={"today": False})
    first = plan_scenario(sketch.settings(rule="whole-lanes").scenario(), tmp_path / "first")
    before = exits(sketch.build())

    sketch.set(roads={"path": "first/result.gpkg", "layer": "roads"}).settings(rule="own-split")
    assert exits(sketch.build()) == before
    again = plan_scenario(sketch.scenario(), tmp_path / "again").summary
    assert again["evacuated"] == 600
    assert again["time_s"] == pytest.approx(first.summary["time_s"], abs=10)

    roads = gpd.read_file(tmp_path / "first/result.gpkg", layer="roads")
    roads.assign(car_width=0.0, walk_width=5.0).to_file(tmp_path / "edited.gpkg")
    edited = plan_scenario(sketch.set(roads="edited.gpkg").scenario(), tmp_path / "edited").summary
    assert (edited["evacuated"], edited["by_car"]) == (600, 0)
    assert edited["time_s"] > again["time_s"]
