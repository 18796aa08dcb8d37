from dataclasses import fields

import numpy as np
import pytest
from geopandas.testing import assert_geodataframe_equal
from inputs.sketch import Sketch, grid, line
from mixed_evacuation.core.inputs import read, read_town
from mixed_evacuation.core.inputs.formats import raster
from mixed_evacuation.core.network import build_network, layout
from mixed_evacuation.core.scenario import Settings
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
    for name in ("step_s", "q_walk", "q_car", "lane_width"):
        assert getattr(one.network, name) == getattr(other.network, name)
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


READ_OR_LAID_OUT = {
    "class_widths_m": {"track": 9},
    "default_width_m": 9,
    "lane_width_m": 2,
    "people_per_m2": 1,
    "flood_depth_m": 1,
    "rule": "own-split",
    "snap_m": 0,
    "max_walk_to_road_m": 5000,
    "max_site_to_road_m": 50,
    "min_dry_area_m2": 100,
    "must_drive_share": 0.5,
}
"""Values that are known to change the town below, or its layout."""
OTHER_CHOICES = {"goal": "safest", "slope": "none", "preset": "cabinet-office"}
"""Values of the remaining choices, which need not change the town below."""


@pytest.fixture(scope="module")
def touchy_town(tmp_path_factory):
    """A town that every setting of reading and layout changes, and its network, cached."""
    sketch = Sketch(tmp_path_factory.mktemp("touchy"))
    streets = [line((0, y), (600, y)) for y in (0, 100, 200)]
    sketch.roads(
        [*streets, line((0, 1), (0, 200)), line((0, 200), (0, 300))],
        highway=["track", None, None, None, "footway"],
        lanes=[None, 2, None, None, None],
        walk_width=[1] * 5,
        car_width=[0] * 5,
    )
    people = np.zeros((4, 45))
    people[0, 0], people[2, 2], people[2, 44] = 10, 20, 40  # The last are 3.8 km from a road.
    people[2, 3] = 5  # On a dry patch.
    sketch.set(population=sketch.raster("people.tif", people, -50, 350, 100))
    sketch.hazard((box(-99, -99, 500, 500) - box(210, 40, 460, 400)), (4000, -99, 4600, 400))
    sketch.sites([(100, 0), (200, -80)], floor_area=[10, 10])
    for time_s, depth_m in ((600, 0.5), (900, 2)):
        sketch.raster(f"depth/{time_s}.tif", [[depth_m]], -100, 400, 500)
    return sketch.set(wave="depth"), build(sketch)


def other_value(field):
    """Return a value of a setting that is not its default."""
    if field.name in READ_OR_LAID_OUT:
        return READ_OR_LAID_OUT[field.name]
    if field.name in OTHER_CHOICES:
        return OTHER_CHOICES[field.name]
    if isinstance(field.default, bool):
        return not field.default
    assert not isinstance(field.default, str), "Give another choice in OTHER_CHOICES"
    return field.default / 2 if field.default else 0.5 if field.default == 0 else 700


@pytest.mark.parametrize("field", fields(Settings), ids=lambda field: field.name)
def test_every_setting_gives_the_same_network_cached_and_fresh(touchy_town, field, monkeypatch):
    sketch, before = touchy_town
    monkeypatch.setitem(sketch.data["settings"], field.name, other_value(field))
    fresh = sketch.build()
    assert_same(build(sketch), fresh)
    if field.name in READ_OR_LAID_OUT:
        with pytest.raises(AssertionError):
            assert_same(before, fresh)


def test_a_longer_walk_to_the_road_reads_more_of_a_large_raster(tmp_path, monkeypatch):
    monkeypatch.setattr(raster, "READ_WHOLE_CELLS", 0)
    sketch = Sketch(tmp_path)
    sketch.set(population=sketch.raster("people.tif", [[10, *[0] * 49, 90]], -50, 50, 100))
    assert build(sketch).people == 10
    assert build(sketch.settings(max_walk_to_road_m=5000)).people == 100
