import numpy as np
import pytest
import shapely
from inputs.sketch import CORNER, CRS, Sketch, counts, line
from mixed_evacuation.core import solver
from mixed_evacuation.core.errors import InputError
from mixed_evacuation.core.inputs.arrival import RasterWave
from mixed_evacuation.core.inputs.formats.raster import Grid
from shapely import box

DRY = -9999


def saved(sketch, **settings):
    network = sketch.settings(**settings).build().network.walking_only()
    return round(solver.quickest_plan(network, time_only=True).evacuated, 1)


def floods(sketch, *xs):
    points = shapely.points([CORNER + (x, 0) for x in xs])
    return sketch.town().wave.arrival_s(points).tolist()


@pytest.mark.parametrize("form", ["polygons", "minutes", "raster", "depths"])
def test_every_form_of_wave_closes_the_road_at_the_same_time(tmp_path, form):
    """The road floods from 400 to 500 m at 900 s, and people are past it 500 s after leaving."""
    sketch = Sketch(tmp_path)
    if form == "polygons":
        sketch.layer("wave", [box(400, -50, 500, 50)] * 2, {"time": "t"}, t=[2000, 900])
    elif form == "minutes":
        sketch.layer("wave", [box(400, -50, 500, 50)], 到達時間=["15分〜20分"])
    elif form == "raster":
        sketch.set(wave=sketch.raster("w.tif", [[DRY, 900, DRY]], 300, 50, 100))
    else:
        for time_s, depth in ((90, 0), (870, 0.29), (900, 0.3), (1200, 0)):
            sketch.raster(f"depth/case2_{time_s}.tif", [[-1, depth, 0]], 300, 50, 100)
        sketch.set(wave={"path": "depth"})
    assert ("beyond_wave" in counts(sketch.town())) == (form in ("raster", "depths"))
    assert floods(sketch, 350, 450, 2000) == [np.inf, 900, np.inf]
    assert (saved(sketch, delay_s=375), saved(sketch, delay_s=400)) == (10, 0)


def test_people_outrun_a_wave_that_follows_them_along_one_long_road(tmp_path):
    sketch = Sketch(tmp_path)
    sketch.set(wave=sketch.raster("w.tif", [400 + 50 * np.arange(19)], 0, 25, 50))
    assert (saved(sketch, delay_s=320), saved(sketch, delay_s=350)) == (10, 0)


def test_the_walk_to_the_road_must_stay_dry(tmp_path):
    sketch = Sketch(tmp_path).people([(0, 300), (0, 10)], [10, 1])
    sketch.layer("wave", [box(-50, 100, 50, 150)], time=[600])
    assert saved(sketch, delay_s=370) == 11
    assert sketch.build().sources["walk_latest_s"].min() == pytest.approx(400, abs=20)
    unplaced = sketch.settings(delay_s=400).build().unplaced
    assert (unplaced["people"].tolist(), unplaced["reason"].tolist()) == ([10], ["too_late"])


def test_a_building_is_safe_inside_but_cannot_be_entered_late(tmp_path):
    sketch = Sketch(tmp_path).sites([(200, 100)], {"cars": False})
    sketch.layer("wave", [box(150, 60, 250, 150)], time=[700])
    assert (saved(sketch, delay_s=390), saved(sketch, delay_s=400)) == (10, 0)
    sketch.data["sites"]["building"] = False
    assert saved(sketch, delay_s=0) == 0
    assert counts(sketch.build())["site_flooded"] == 1


def test_everyone_may_be_too_late(tmp_path):
    assert saved(Sketch(tmp_path).layer("wave", [box(-50, -50, 50, 50)], time=[200])) == 0


def test_a_deadline_counts_from_the_earthquake(tmp_path):
    sketch = Sketch(tmp_path)
    assert [saved(sketch, deadline_s=s) for s in (1300, 1299, 100)] == [10, 0, 0]


def test_a_river_floods_only_when_it_rises(tmp_path):
    sketch = Sketch(tmp_path).set(wave={"path": "depth"})
    for time_s, depth in ((0, 2), (60, 2.2), (120, 2.4), (180, 5)):
        sketch.raster(f"depth/{time_s}.tif", [[0, depth]], 0, 50, 100)
    assert floods(sketch, 50, 150) == [np.inf, 120]
    assert counts(sketch.town())["standing_water"] == 1


def test_zero_in_an_arrival_raster(tmp_path):
    sketch = Sketch(tmp_path)
    sketch.set(wave=sketch.raster("w.tif", [[0, 600, DRY]], 0, 50, 100))
    assert floods(sketch, 50, 150, 250) == [600, 600, np.inf]
    sketch.set(wave=sketch.raster("w.tif", [[600, 0]], 0, 50, 100))
    assert floods(sketch, 50, 150) == [600, np.inf]
    assert counts(sketch.town())["wave_zero"] == 1


def test_faulty_depth_folders_are_explained(tmp_path):
    sketch = Sketch(tmp_path).set(wave={"path": "depth"})
    sketch.raster("depth/60.tif", [[1]], 0, 50, 100)
    sketch.raster("depth/120.tif", [[1]], 10, 50, 100)
    with pytest.raises(InputError, match="120.tif has other cells than 60.tif"):
        sketch.town()
    sketch.raster("depth/max.tif", [[1]], 0, 50, 100)
    with pytest.raises(InputError, match="named by the seconds.*max.tif"):
        sketch.town()


def test_a_line_meets_every_cell_that_it_passes_through():
    rng = np.random.default_rng(0)
    times = rng.permutation(144).reshape(12, 12).astype(float)
    wave = RasterWave(Grid(times, (10, 0, 0, 0, -10, 120), CRS), CRS)
    lines = shapely.linestrings(rng.uniform(-30, 150, (300, 3, 2)))
    lines[0] = line((5, 5), (5, 115))
    rows, columns = np.divmod(np.arange(144), 12)
    cells = shapely.box(10 * columns, 110 - 10 * rows, 10 * columns + 10, 120 - 10 * rows)
    expected = np.where(shapely.intersects(lines[:, None], cells), times.ravel(), np.inf).min(
        axis=1
    )
    np.testing.assert_array_equal(wave.arrival_s(lines), expected)
