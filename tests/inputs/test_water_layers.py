"""Polygons and meshes of points as the hazard and as the wave."""

import math

import numpy as np
import pytest
import shapely
from mixed_evacuation.core.errors import InputError
from mixed_evacuation.core.inputs import read_town
from mixed_evacuation.core.inputs.depths import parse_depth
from mixed_evacuation.core.inputs.formats import large_table
from mixed_evacuation.core.network import build_network
from mixed_evacuation.core.scenario import load_scenario
from mixed_evacuation.core.scenario.field_names import fold
from pyproj import Transformer
from shapely import Point, box
from sketch import CORNER, CRS, Sketch, counts, placed

STRIPS = [box(x, -100, x + 200, 100) for x in (0, 200, 400)]
MIDDLES = placed(np.array([Point(x, 0) for x in (100, 300, 500)]))
MESH_HEADER = "経度,緯度,浸水深（m）,到達時間_01cm（秒）,到達時間_30cm（秒）,到達時間_01m（秒）"


def flooded(town):
    return shapely.intersects(town.hazard, MIDDLES).astype(int).tolist()


def strips(folder, role="hazard", keys=None, **fields):
    return Sketch(folder).layer(role, STRIPS, keys, **fields).town()


def text_of(town, code):
    return " ".join(note.message for note in town.notes if note.code == code)


@pytest.mark.parametrize(
    ("text", "least", "most"),
    [
        ("0.01～0.3m", 0.01, 0.3),
        ("０．３ｍ以上 ～ １．０ｍ未満", 0.3, 1),
        ("～0.3m未満", 0.15, 0.3),
        ("～0.3", 0.15, 0.3),
        ("20m以上 〜", 20, math.inf),
        ("5m～", 5, math.inf),
        ("0.2 m or more", 0.2, math.inf),
        ("over 2 ft", 0.6096, math.inf),
        ("5 m <", 5, math.inf),
        ("30-50㎝", 0.3, 0.5),
        ("50cm以上1m未満", 0.5, 1),
        ("1: 5m以上", 5, math.inf),
        ("0,5", 0.5, 0.5),
        ("-9999", math.nan, math.nan),
        ("level 2 of 5", math.nan, math.nan),
    ],
)
def test_a_class_has_two_bounds(text, least, most):
    assert parse_depth(fold(text)) == pytest.approx((least, most), nan_ok=True)


@pytest.mark.parametrize("named", [False, True])
@pytest.mark.parametrize(
    ("field", "values", "min_depth_m", "expected", "code"),
    [
        ("浸水深", [2.0, 0.1, 0.0], None, [1, 1, 0], "shallow"),
        ("depth_min_m", [1.0, 0.3, 0.0], None, [1, 1, 1], None),
        ("depth_min_m", [1.0, 0.3, 0.01], 0.5, [1, 1, 0], "shallow"),
        ("depth_min_m", [1.0, 0.3, 0.01], 5, [1, 0, 0], "shallow"),
        ("A40_003", ["5m以上", "0.3m以下", "0.01～0.3m"], 0.3, [1, 1, 0], "product"),
        ("A40_003", ["3", "2", "1"], 2.5, [1, 1, 1], "depth_ranks"),
        ("浸水深ランク", [2, 1, 0], None, [1, 1, 1], "depth_ranks"),
        ("最大浸水深（cm）", [200, 30, 29], 0.3, [1, 1, 0], "shallow"),
        ("MaxDepthFt", [2, 1, 0.9], 0.3, [1, 1, 0], "shallow"),
        ("depth", [200, 30, 10], 0.3, [1, 1, 1], "depth_unit"),
        ("depth", [2, -9999, None], 0.3, [1, 1, 1], "depth_unknown"),
    ],
)
def test_depths_mean_one_thing(tmp_path, named, field, values, min_depth_m, expected, code):
    keys = {"min_depth_m": min_depth_m, "depth": field if named else None}
    town = strips(tmp_path, keys=keys, **{field: values})
    assert flooded(town) == expected
    assert code is None or code in counts(town)


def test_a_field_of_upper_bounds_ends_the_classes(tmp_path):
    fields = {"depth_min_m": [5, 0.3, 0.01], "depth_max_m": [0, 0.5, 0.3]}
    assert flooded(strips(tmp_path, keys={"min_depth_m": 0.5}, **fields)) == [1, 0, 0]


def test_the_unit_of_depths_can_be_set(tmp_path):
    town = strips(tmp_path, keys={"min_depth_m": 0.3, "unit": "cm"}, depth=[200, 30, 10])
    assert flooded(town) == [1, 1, 0]
    assert "depth_unit" not in counts(town)


def test_unused_fields_are_mentioned(tmp_path):
    town = strips(tmp_path, depth=[1, 1, 1], depth_l2=[3, 2, 0], colour=[1, 2, 3])
    assert "“depth_l2”." in text_of(town, "field_unused")


@pytest.mark.parametrize(
    ("field", "value", "depth", "stays"),
    [
        ("zone_type", "Tsunami Safe Zone", None, 0),
        ("区分", "浸水想定区域外", None, 0),
        ("zone_type", "Tsunami Safe Zone", 2.0, 1),
        ("name", "Safe Harbor", None, 1),
        ("evacuate_to", "safe zone", None, 1),
        ("洪水区域", "区域外", None, 1),
    ],
)
def test_only_plain_safe_zones_are_left_out(tmp_path, field, value, depth, stays):
    town = strips(tmp_path, depth=[1.0, 1.0, depth], **{field: ["red", "red", value]})
    assert flooded(town) == [1, 1, stays]
    assert value in text_of(town, "perhaps_safe_zone" if stays else "safe_zone")


@pytest.mark.parametrize(
    ("field", "values", "unit", "first_s", "caveat"),
    [
        ("到達時間", [25, 150, 9999], None, 25, "wave_unit"),
        ("到達時間", [25, 150, 200], "min", 1500, None),
        ("到達時間", ["25分", "30分", "40分"], None, 1500, None),
        ("津波到達時間（分）", [25, 150, 200], None, 1500, None),
        ("arrival_s", [25, 50, 60], None, 25, None),
        ("arrival_hours", [0.5, 1, 2], None, 1800, None),
        ("time", ["15:20:00", "15:25:00", "15:30:00"], None, 55200, "wave_late"),
    ],
)
def test_doubtful_times_are_a_caveat(tmp_path, field, values, unit, first_s, caveat):
    town = strips(tmp_path, "wave", {"unit": unit}, **{field: values})
    assert town.wave.arrival_s(MIDDLES)[0] == first_s
    assert [note.code for note in town.notes if note.caveat] == ([caveat] if caveat else [])


def mesh_text(*, step=(10, 10), degrees=0.0, far_rows=0):
    """Cells from x = 0 to 400. Those beyond 200 are 0.1 m deep."""
    x, y = (a.ravel() for a in np.mgrid[-495 : 900 : step[0], -495 : 500 : step[1]])
    turn = math.radians(degrees)
    x, y = x * math.cos(turn) - y * math.sin(turn), x * math.sin(turn) + y * math.cos(turn)
    inside = (x > 0) & (x < 400) & (np.abs(y) < 100)
    x = np.append(50_005 + step[0] * np.arange(far_rows), x[inside])
    y = np.append(np.full(far_rows, 5), y[inside])
    to_degrees = Transformer.from_crs(CRS, 4326, always_xy=True)
    rows = [
        f"{lon:.6f},{lat:.6f}," + ("2.0,900,960,1100" if east < 200 else "0.1,1200,-9999,-9999")
        for east, lon, lat in zip(x, *to_degrees.transform(x + CORNER[0], y + CORNER[1]))
    ]
    return "\n".join([MESH_HEADER, *rows])


@pytest.mark.parametrize(("step", "degrees"), [((10, 10), 0), ((10, 10), 20), ((12, 9), 1)])
def test_a_mesh_is_a_hazard_without_gaps(tmp_path, step, degrees):
    text = mesh_text(step=step, degrees=degrees)
    town = Sketch(tmp_path).text("hazard", "mesh.csv", text, "cp932").town()
    assert town.hazard.contains(placed(box(12, -88, 388, 88)))
    assert town.hazard.area == pytest.approx(400 * 200, rel=0.04)
    assert "Cabinet Office" in text_of(town, "product")


@pytest.mark.parametrize(
    ("depth_m", "times_s"),
    [(0.3, [960, math.inf]), (0.2, [900, 1200]), (0.9, [960, math.inf]), (1, [1100, math.inf])],
)
def test_a_mesh_gives_the_time_for_the_flood_depth(tmp_path, depth_m, times_s):
    sketch = Sketch(tmp_path).text("wave", "mesh.csv", mesh_text()).settings(flood_depth_m=depth_m)
    assert sketch.town().wave.arrival_s(MIDDLES).tolist() == [*times_s, math.inf]


def test_a_point_that_may_mark_thousands_is_refused(tmp_path):
    with pytest.raises(InputError, match="separator of thousands"):
        strips(tmp_path, "wave", time=["915", "995", "1.005"])


def test_the_time_of_deeper_water_is_a_caveat(tmp_path):
    sketch = Sketch(tmp_path).text("wave", "mesh.csv", mesh_text(), time="到達時間_01m（秒）")
    assert "wave_field_late" in counts(sketch.town())


@pytest.mark.parametrize("encoding", ["cp932", "utf-8-sig", "utf-16"])
def test_of_a_large_mesh_only_the_town_is_read(tmp_path, monkeypatch, encoding):
    monkeypatch.setattr(large_table, "READ_WHOLE_BYTES", 5000)
    text = mesh_text(far_rows=500).replace("0.1,1200", "-9999,1200", 500)
    sketch = Sketch(tmp_path).text("hazard", "mesh.csv", text, encoding, min_depth_m=0.3)
    town = sketch.town()
    assert flooded(town) == [1, 0, 0]
    assert counts(town)["depth_blank"] < 30
    sketch.set(hazard=None).text("wave", "mesh.csv", text[:-11] + "soon,-9999", encoding)
    with pytest.raises(InputError, match=r"mesh\.csv.*feature 1301 "):
        sketch.town()


def test_points_that_are_no_mesh_of_one_size_are_refused(tmp_path):
    scattered = [tuple(xy) for xy in np.random.default_rng(1).uniform(0, 500, (200, 2))]
    fine = [(x, y) for x in range(0, 300, 10) for y in range(0, 300, 10)]
    coarse = [(x, y) for x in range(330, 600, 30) for y in range(0, 300, 30)]
    for points in (scattered, fine + coarse):
        with pytest.raises(InputError, match="not the centres of equal cells"):
            Sketch(tmp_path).layer("hazard", points, depth=[1] * len(points)).town()


@pytest.mark.parametrize(
    ("case", "people"),
    [
        ("netcdf-time-bands", 200),
        ("nankai-mesh-points", 200),
        ("hazard-with-safe-zone", 200),
        ("a40-open-ranges", 100),
        ("hazard-zero-depth", 200),
        ("depth-lower-bound", 100),
        ("fiji-raster", 100),
    ],
)
def test_the_shared_cases_count_who_must_leave(shared, case, people):
    scenario = load_scenario(shared / "cases" / case / "scenario.json")
    assert build_network(read_town(scenario), scenario).people == pytest.approx(people)


def test_the_shared_cases_of_waves_and_pictures(shared):
    def town(name):
        return read_town(load_scenario(shared / "cases" / name))

    mesh = town("nankai-mesh-points/as-wave.json")
    assert mesh.wave.arrival_s(mesh.roads.geometry.to_numpy()).min() == 935
    assert "minutes" in text_of(town("wave-minutes/scenario.json"), "wave_unit")
    with pytest.raises(InputError, match="picture"):
        town("hazard-picture/scenario.json")
