"""What-ifs, limits on cars, given splits, districts and candidate towers."""

import numpy as np
import pytest
from inputs.sketch import Sketch, counts, grid, in_degrees, line, local, source_times_s
from mixed_evacuation.core.errors import InputError
from mixed_evacuation.core.model import CAR, CLOSED, NEVER, WALK
from shapely import box

MAIN = line((0, 0), (1000, 0))
BYPASS = line((0, 0), (0, 100), (1000, 100), (1000, 0))


def change(shape, **keys):
    return {"roads": [{"geometry": in_degrees(shape).wkt, **keys}]}


@pytest.mark.parametrize("shape", [box(480, -5, 520, 5), MAIN, line((480, 0), (520, 0))])
def test_a_closed_road_is_gone_round(tmp_path, shape):
    sketch = Sketch(tmp_path).roads([MAIN, BYPASS]).set(what_if=change(shape))
    mapped = sketch.build()
    assert mapped.roads["length_m"][mapped.roads["changed"]].tolist() == [1000]
    assert sketch.longest_s() == 1200


def test_a_selected_line_leaves_the_roads_that_cross_it(tmp_path):
    sketch = Sketch(tmp_path).roads(grid(4, 4)).sites([(300, 300)])
    roads = sketch.set(what_if=change(line((100, 100), (200, 100)))).build().roads
    assert local(roads.geometry[roads["changed"]]) == [[100, 100], [200, 100]]


def crowded_grid(tmp_path):
    """So many streets that light homes get no vertices of their own."""
    homes = [(x + 50, y) for x in range(0, 1500, 100) for y in range(0, 1400, 100)]
    sketch = Sketch(tmp_path).roads([*grid(16, 15), line((1500, 0), (1600, 0))])
    return sketch.people([*homes, (1520, 0), (1550, 0), (1580, 0)], [1] * 213).sites([(1600, 0)])


def test_homes_beside_a_closure_keep_to_their_own_side(tmp_path):
    mapped = crowded_grid(tmp_path).set(what_if=change(box(1540, -5, 1560, 5))).build()
    assert local(mapped.unplaced.geometry) == [[1550, 0]]
    assert mapped.unplaced["reason"].tolist() == ["cut_off"]
    assert local(mapped.sources.geometry[np.isfinite(source_times_s(mapped, WALK))]) == [[1580, 0]]


def test_homes_do_not_slip_past_a_narrowing(tmp_path):
    sketch = crowded_grid(tmp_path).set(what_if=change(box(1540, -5, 1560, 5), width_m=0.1))
    mapped = sketch.build()
    at_site = mapped.network.sources.vertex[:, WALK] == mapped.network.sites.vertex[0, WALK]
    assert local(mapped.sources.geometry[at_site]) == [[1580, 0]]
    assert mapped.unplaced.empty


def test_changes_from_a_later_time(tmp_path):
    sketch = Sketch(tmp_path).set(what_if=change(MAIN, width_m=1, from_s=400))
    roads = sketch.build().network.roads
    assert (roads.width[0], roads.narrow_from[0], roads.narrow_factor[0]) == (4, 10, 0.25)
    roads = sketch.set(what_if=change(MAIN, width_m=1, from_s=300)).build().network.roads
    assert (roads.width[0], roads.narrow_from) == (1, None)
    roads = sketch.set(what_if=change(MAIN, from_s=1405)).build().network.roads
    assert roads.last_entry[0, :, 0].tolist() == [10, 76]
    assert (roads.last_entry < NEVER).all()


def test_a_what_if_that_misses_is_never_silent(tmp_path):
    sketch = Sketch(tmp_path)
    assert "what_if_no_road" in counts(sketch.set(what_if=change(box(0, 50, 9, 59))).build())
    with pytest.raises(InputError, match="what-if 1"):
        sketch.set(what_if={"roads": [{"geometry": MAIN.wkt}]}).build()
    sketch.sites([(1000, 0)], name=["Town hall"])
    with pytest.raises(InputError, match="“Twon hall”.*“Town hall”"):
        sketch.set(what_if={"closed_sites": ["Twon hall"]}).build()


def test_sites_can_be_taken_out_of_use(tmp_path):
    places = [(200, 0), (600, 0), (1000, 0)]
    sketch = Sketch(tmp_path).sites(places, {"cars": "c"}, c=[0, 1, 1], name=["ビル", "B", "C"])
    assert sketch.longest_s() == 200
    assert sketch.settings(use_buildings=False).longest_s() == 600
    assert sketch.set(what_if={"closed_sites": ["B"]}).longest_s() == 1000
    assert sketch.build().sites["closed"].tolist() == [True, True, False]


def test_car_limits_and_those_who_must_drive(tmp_path):
    keys = {"car_share": "own", "must_drive": "must"}
    sketch = Sketch(tmp_path).people(
        [(0, 0), (500, 0)], [100, 40], keys, own=["30%", "0.9"], must=[10, 0]
    )
    sketch.sites([(1000, 0)], {"parking": "p"}, p=[12])
    network = sketch.settings(car_share_limit=0.5).build().network
    sources = network.sources
    rows = zip(sources.people, sources.car_limit, sources.start[:, WALK] == CLOSED)
    assert sorted(rows) == [(10, 10, True), (40, 20, False), (90, 20, False)]
    assert network.sites.parking.tolist() == [24]


def test_someone_who_must_drive_needs_a_road_for_cars(tmp_path):
    sketch = Sketch(tmp_path).roads([MAIN], highway=["path"]).settings(must_drive_share=0.2)
    unplaced = sketch.build().unplaced
    assert (unplaced["people"].tolist(), unplaced["reason"].tolist()) == ([2], ["no_car"])


def test_districts_by_polygon_field_or_position(tmp_path):
    areas = [box(x, -50, x + 100, 50) for x in (0, 100, 200)]
    sketch = Sketch(tmp_path).people(areas, [10, 20, 30], name=["浜", "浜", "港"], ward=[1, 2, 2])

    def people():
        mapped = sketch.build()
        sources = mapped.network.sources
        totals = np.bincount(sources.district, sources.people).round(6)
        return dict(zip(mapped.districts["name"], totals))

    assert people() == {"浜 (1)": 10, "浜 (2)": 20, "港": 30}
    sketch.data["population"]["district"] = "ward"
    assert people() == {"1": 10, "2": 50}
    sketch.people([(0, 0), (1, 0)], [3, 4]).settings(rule="districts")
    assert people() == {"Block A1-1": 3, "Block A1-2": 4}


@pytest.mark.parametrize("drawn", [MAIN, MAIN.reverse()])
def test_a_given_split_runs_towards_safety(tmp_path, drawn):
    sketch = Sketch(tmp_path).roads([drawn], width=[5], walk_width=[1.5], car_width=[None])
    split = sketch.settings(rule="own-split").build().network.roads.split
    assert split.tolist() == [[[1.5, 0], [3.5, 0]]]


def test_a_stated_direction_follows_the_line_as_drawn(tmp_path):
    fields = {"walk_width": [2], "car_width": [6], "car_direction": ["forward"]}
    sketch = Sketch(tmp_path).roads([MAIN.reverse()], **fields).settings(rule="own-split")
    roads = sketch.build().network.roads
    assert (roads.width.tolist(), roads.split[0, CAR].tolist()) == ([8], [0, 6])


def test_walkers_can_go_on_from_a_small_tower(tmp_path):
    sketch = Sketch(tmp_path).roads([MAIN], walk_width=[2], car_width=[0]).people([(100, 0)], [50])
    sketch.sites([(0, 0), (1000, 0)], {"capacity": "c"}, c=[5, None]).settings(rule="own-split")
    assert sketch.build().network.roads.split[:, WALK].tolist() == [[1, 1], [2, 0]]


def test_a_split_wider_than_its_road_is_refused(tmp_path):
    sketch = Sketch(tmp_path).settings(rule="own-split")
    with pytest.raises(InputError, match="choose the fields “walk_width”"):
        sketch.town()
    with pytest.raises(InputError, match="Feature 1 gives 2 m to walkers and 3 m to cars"):
        sketch.roads([MAIN], width=[4], walk_width=[2], car_width=[3]).town()


def test_candidates_from_a_layer_count_only_when_asked_for(tmp_path):
    sketch = Sketch(tmp_path).layer(
        "candidates", [(100, 0), (300, 0)], capacity=[80, None], cost=[3, 2]
    )
    assert len(sketch.build().sites) == 1
    mapped = sketch.set(questions={"towers": {"budget": 4, "capacity": 50}}).build()
    assert mapped.network.sites.capacity.tolist() == [np.inf, 80, 50]
    assert mapped.sites["cost"].tolist() == [0, 3, 2]
    assert mapped.vertices["walk_s"].max() == 1000


def test_candidates_are_proposed_where_people_have_far_to_go(tmp_path):
    sketch = Sketch(tmp_path).people([(0, 0), (20, 0), (500, 0), (990, 0)], [50, 5, 50, 50])
    sites = sketch.set(questions={"towers": {"count": 1, "propose": 2}}).build().sites
    assert local(sites.geometry[sites["kind"] == "candidate"]) == [[0, 0], [500, 0]]
