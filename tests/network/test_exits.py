"""A dry patch is not safety."""

import numpy as np
import pytest
from inputs.sketch import Sketch, counts, exits, grid, line, lon_lat
from mixed_evacuation.core.errors import InputError
from mixed_evacuation.core.model import CLOSED
from shapely import Polygon, box

INLAND = [[x, 450] for x in range(0, 1001, 100)]


def town(tmp_path, *more_roads, hazard=((-50, -30, 1050, 450),), **fields):
    """A grid whose southern half floods; the sea is to the south."""
    sketch = Sketch(tmp_path).roads([*more_roads, *grid(11, 9)], **fields)
    return sketch.people([(400, 0)], [10]).hazard(*hazard)


def test_exits_are_where_roads_reach_dry_land_and_roads_beyond_are_dropped(tmp_path):
    mapped = town(tmp_path).build()
    assert exits(mapped) == INLAND
    assert np.isinf(mapped.network.sites.capacity).all()
    assert (mapped.network.sites.access != CLOSED).all()
    assert mapped.roads.total_bounds[3] == mapped.sites.total_bounds[3]


def test_a_street_exactly_on_the_edge_is_in_the_hazard(tmp_path):
    mapped = town(tmp_path, hazard=[(-50, -30, 1050, 400)]).build()
    assert exits(mapped) == [[x, 400] for x, _ in INLAND]


@pytest.mark.parametrize("beyond", [10, 100, 2000])
def test_the_only_road_out_is_an_exit(tmp_path, beyond):
    sketch = Sketch(tmp_path).roads([line((0, 0), (600 + beyond, 0))]).hazard((-9, -99, 600, 99))
    assert exits(sketch.build()) == [[600, 0]]
    assert ("exit_doubtful" in counts(sketch.build())) == (beyond < 400)
    assert sketch.longest_s() == 600


@pytest.mark.parametrize(
    "pier",
    [
        [line((400, 0), (400, -350))],
        [line((400, 0), (400, -150)), line((300, -150), (500, -150))],
        [line((0, 0), (0, -90), (1000, -90), (1000, 0)), line((400, 0), (400, -90))],
    ],
    ids=["straight", "T-shaped", "quay"],
)
def test_a_pier_is_no_exit(tmp_path, pier):
    mapped = town(tmp_path, *pier).build()
    assert exits(mapped) == INLAND
    assert counts(mapped)["exit_refused"] == 1


def test_a_long_marked_pier_is_no_exit(tmp_path):
    sketch = town(tmp_path, line((400, 0), (400, -900)), man_made=["pier"] + [None] * 20)
    assert exits(sketch.build()) == INLAND


def test_a_sea_front_road_is_not_safe_although_it_leads_inland(tmp_path):
    front = [line((0, -40), (1080, -40), (1080, 800), (1000, 800)), line((400, 0), (400, -40))]
    sketch = town(tmp_path, *front)
    assert sketch.longest_s() == 450
    assert min(y for _, y in exits(sketch.build())) > 100


@pytest.mark.parametrize("river_m", [0.2, 60, 180, 700])
def test_an_unmarked_bridge_over_a_river_is_no_exit(tmp_path, river_m):
    banks = (-50, -900, 300, 900), (300 + river_m, -900, 1500, 900)
    sketch = Sketch(tmp_path).roads([line((0, 0), (2000, 0))]).hazard(*banks)
    assert exits(sketch.build()) == [[1500, 0]]


def test_roads_along_a_river_are_no_exits(tmp_path):
    mapped = town(tmp_path, hazard=[(-50, -30, 480, 450), (620, -30, 1050, 450)]).build()
    assert min(y for _, y in exits(mapped)) > 400


def test_an_exit_is_not_on_a_marked_bridge(tmp_path):
    lines = [line((0, 0), (400, 0)), line((400, 0), (700, 0)), line((700, 0), (1500, 0))]
    sketch = Sketch(tmp_path).roads(lines, bridge=["", "yes", ""]).hazard((-9, -99, 450, 99))
    assert exits(sketch.build()) == [[700, 0]]


def test_holes_slivers_and_overlaps_change_nothing(tmp_path):
    holed = box(-50, -30, 700, 450).difference(box(50, 20, 550, 420))
    bow_tie = Polygon([(800, 0), (900, 100), (900, 0), (800, 100)])
    mapped = town(tmp_path, hazard=[holed, (700.3, -30, 1050, 450), bow_tie]).build()
    assert [x for x, _ in exits(mapped)] == [x for x, _ in INLAND]
    assert min(y for _, y in exits(mapped)) >= 449


def test_people_on_a_dry_patch_are_reported(tmp_path):
    sketch = town(tmp_path, hazard=[box(-50, -30, 1050, 450).difference(box(50, 50, 150, 150))])
    mapped = sketch.people([(0, 0), (100, 100)], [10, 3]).build()
    assert (mapped.people, mapped.people_outside, counts(mapped)["dry_patch"]) == (10, 3, 3)


def test_a_large_hill_inside_the_hazard_is_a_refuge(tmp_path):
    sketch = Sketch(tmp_path).hazard(box(-500, -900, 2000, 900) - box(400, -500, 1400, 500))
    assert exits(sketch.build()) == [[400, 0]]


@pytest.mark.parametrize("dry", [0, -9999])
def test_the_edge_of_a_raster_is_no_exit(tmp_path, dry):
    sketch = Sketch(tmp_path).roads([line((-2000, 0), (2000, 0))]).set(sites=None)
    sketch.set(hazard=sketch.raster("h.tif", [[2] * 6 + [0.2] * 2 + [dry] * 8] * 4, -100, 200, 100))
    assert exits(sketch.build()) == [[700, 0]]
    sketch.data["hazard"]["min_depth_m"] = 0.3
    assert exits(sketch.build()) == [[500, 0]]


def test_a_frame_of_no_data_is_no_exit(tmp_path):
    sketch = Sketch(tmp_path).roads([line((-2000, 0), (2000, 0))]).set(sites=None)
    row = [-9999] * 8 + [2] * 6 + [0] * 8
    sketch.set(hazard=sketch.raster("h.tif", [row] * 4, -900, 200, 100))
    assert exits(sketch.build()) == [[500, 0]]


def test_shallow_classes_can_be_left_out(tmp_path):
    classes = [box(-9, -99, x, 99) for x in (500, 300, 200)]
    keys = {"depth": "d", "min_depth_m": 0.3}
    sketch = Sketch(tmp_path).layer("hazard", classes, keys, d=["0.3m未満", "0.01〜1m", "5m以上"])
    assert exits(sketch.build()) == [[300, 0]]


def test_whoever_is_nearest_to_a_safe_road_walks_to_it(tmp_path):
    sketch = town(tmp_path, hazard=[(-50, -30, 1050, 450), (1050, -30, 1200, 800)])
    assert sketch.people([(1080, 750)], [4]).longest_s() == 80


def test_exits_can_be_removed_and_added(tmp_path):
    sketch = town(tmp_path)
    ids = set(sketch.build().sites["site_id"])
    sketch.set(exits={"remove": [lon_lat(410, 455), lon_lat(0, 0)]})
    mapped = sketch.build()
    assert exits(mapped) == [place for place in INLAND if place != [400, 450]]
    assert set(mapped.sites["site_id"]) < ids
    assert counts(mapped)["exit_not_found"] == 1
    assert sketch.longest_s() == 550
    assert sketch.set(exits={"add": [lon_lat(405, 150)]}).longest_s() == 150
    with pytest.raises(InputError, match="not near any road"):
        sketch.set(exits={"add": [lon_lat(9000, 0)]}).build()


def test_a_what_if_cannot_close_an_exit_that_has_moved(tmp_path):
    sketch = town(tmp_path)
    sketch.set(what_if={"closed_sites": [sketch.build().sites["site_id"][0]]})
    assert sketch.build().sites["closed"].sum() == 1
    with pytest.raises(InputError, match="no site in use has that name or id"):
        sketch.hazard((-50, -30, 1050, 470)).build()


def test_no_way_out_and_nobody_at_risk_are_explained(tmp_path):
    with pytest.raises(InputError, match="nowhere to go"):
        Sketch(tmp_path).hazard((-9, -99, 1009, 99)).build()
    with pytest.raises(InputError, match="Nobody in population.gpkg lives inside the hazard"):
        Sketch(tmp_path).hazard((100, -99, 400, 99)).build()
