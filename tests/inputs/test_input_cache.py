from dataclasses import fields

import numpy as np
import pytest
from geopandas.testing import assert_geodataframe_equal
from inputs.sketch import Sketch, grid
from mixed_evacuation.core.inputs import read, read_town
from mixed_evacuation.core.network import build_network, layout
from shapely import box


@pytest.fixture(params=["raster", "polygons"])
def sketch(tmp_path, request):
    sketch = Sketch(tmp_path).roads(grid(4, 7), name=["通り"] * 11)
    sketch.people([box(0, 0, 300, 400), None], [500, 1]).hazard((-50, -50, 350, 250))
    sketch.layer("sites", [(100, 100)], {"capacity": 30}).set(questions={"towers": {"count": 1}})
    if request.param == "raster":
        return sketch.set(wave=sketch.raster("w.tif", [[900], [600]], -50, 250, 200))
    return sketch.layer("wave", [box(-50, -50, 350, 150)], time=[700])


def build(sketch):
    cache = sketch.folder / "cache"
    scenario = sketch.scenario()
    return build_network(read_town(scenario, cache_dir=cache), scenario, cache_dir=cache)


def assert_same(one, other):
    for part in ("roads", "sources", "sites"):
        for field in fields(getattr(one.network, part)):
            values = (getattr(getattr(m.network, part), field.name) for m in (one, other))
            np.testing.assert_array_equal(*values)
    for table in ("vertices", "roads", "sites", "sources", "unplaced", "hazard", "districts"):
        assert_geodataframe_equal(getattr(one, table), getattr(other, table), check_dtype=False)
    assert one.notes == other.notes


def test_a_second_run_does_no_geometry_even_with_other_speeds(sketch, monkeypatch):
    build(sketch)
    fresh = sketch.settings(walk_speed=0.5, delay_s=60).build()
    monkeypatch.setattr(read, "_read", None)
    monkeypatch.setattr(layout, "_lay_out", None)
    assert_same(build(sketch), fresh)


def test_a_changed_file_or_setting_is_noticed(sketch):
    build(sketch)
    assert build(sketch.people([(0, 0), (-40, 0)], [7, 2])).people == 9
    assert build(sketch.settings(default_width_m=9)).network.roads.width.min() == 9
    assert build(sketch.settings(max_walk_to_road_m=10)).unplaced["people"].sum() == 2


def test_a_damaged_cache_only_costs_time(sketch):
    first = build(sketch)
    for path in (sketch.folder / "cache").iterdir():
        path.write_bytes(path.read_bytes()[:-200])
    assert_same(build(sketch), first)
