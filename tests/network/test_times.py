"""Rounding to steps, and where people join the flow."""

from dataclasses import replace

import numpy as np
import pytest
import shapely
from inputs.sketch import Sketch, grid, in_degrees, line, source_times_s, steps_to_safety
from mixed_evacuation.core.model import CAR, CLOSED, WALK
from mixed_evacuation.core.network import build_network
from mixed_evacuation.core.network.time.rounding import SCALE_ERROR
from mixed_evacuation.core.network.topology.graph import SAME_PLACE_M


def crooked_town(tmp_path, seed):
    """A jittered grid of short streets, some one-way and some for walkers only."""
    rng = np.random.default_rng(seed)
    xy = np.stack(np.meshgrid(np.arange(30), np.arange(8), indexing="ij"), axis=2) * 37.0
    xy += rng.uniform(-9, 9, xy.shape)
    pairs = [np.stack([xy[:-1], xy[1:]], 2), np.stack([xy[:, :-1], xy[:, 1:]], 2)]
    lines = shapely.linestrings(np.concatenate([pair.reshape(-1, 2, 2) for pair in pairs]))
    oneway = rng.choice(["no", "yes", "-1"], len(lines), p=[0.8, 0.1, 0.1])
    highway = rng.choice(["residential", "footway"], len(lines), p=[0.95, 0.05])
    sketch = Sketch(tmp_path).roads(lines, oneway=oneway, highway=highway)
    sketch.people(shapely.points(rng.uniform(0, [1070, 260], (60, 2))), [3] * 60)
    places = [tuple(xy[29, 4]), tuple(xy[2, 1] + 3), tuple(xy[12, 6]), tuple(xy[20, 0])]
    return sketch.sites(places, {"capacity": "c"}, c=[None, 5, 5, 5])


def test_exact_road_times_are_kept_for_each_mode_and_direction(tmp_path):
    mapped = crooked_town(tmp_path, 0).settings(walk_speed=1.25, car_speed=2.5).build()
    closed = mapped.network.roads.transit == CLOSED
    assert (closed[:, CAR, 0] != closed[:, CAR, 1]).any()
    seconds = mapped.roads["length_m"].to_numpy()[:, None, None] / np.array([[1.25], [2.5]])
    assert mapped.road_s == pytest.approx(np.where(closed, np.inf, seconds))


@pytest.mark.parametrize(("seed", "step_s"), [(0, 7), (1, 15), (2, 30), (3, 60)])
def test_rounding_does_not_pile_up(tmp_path, seed, step_s):
    sketch = crooked_town(tmp_path, seed).settings(step_s=step_s)
    mapped = sketch.build()
    towers_shut = sketch.set(what_if={"closed_sites": ["site-2", "site-3", "site-4"]}).build()
    for mode, column in ((WALK, "walk_s"), (CAR, "car_s")):
        exact = mapped.vertices[column].to_numpy()
        rounded = steps_to_safety(mapped.network, mode) * step_s
        known = np.isfinite(exact)
        assert (np.isfinite(rounded) == known).all()
        assert (rounded[known] > exact[known] * (1 - SCALE_ERROR) - 0.01).all()
        assert (rounded[known] < exact[known] + step_s).all()
        # When the tiny towers are full, the long way to the far exit is right too.
        exact = towers_shut.vertices[column].to_numpy()
        known = np.isfinite(exact)
        rounded = steps_to_safety(mapped.network, mode, sites=[0])[known] * step_s
        assert np.abs(rounded - exact[known]).max() < 2 * step_s
        rounded = steps_to_safety(towers_shut.network, mode)[known] * step_s
        assert (rounded > exact[known] * (1 - SCALE_ERROR) - 0.01).all()
        # A what-if never shortens an arc, so it cannot take back the base case's rounding up.
        assert (rounded < exact[known] + 3 * step_s).all()


def test_a_closure_never_makes_any_road_quicker(tmp_path):
    sketch = crooked_town(tmp_path, 5)
    base = sketch.build()
    area = in_degrees(shapely.box(900, 40, 930, 300)).wkt
    closed = sketch.set(what_if={"roads": [{"geometry": area}]}).build()
    assert closed.roads["changed"].any()
    assert (closed.network.roads.transit >= base.network.roads.transit).all()
    assert closed.homes.geometry.equals(base.homes.geometry)


def test_each_home_keeps_its_exact_time_with_the_walk_to_the_road(tmp_path):
    rng = np.random.default_rng(0)
    xy = rng.uniform([0, -200], [1000, 200], (900, 2))
    mapped = Sketch(tmp_path).people(shapely.points(xy), [1] * 900).build()
    assert mapped.network.vertex_count < 210
    x, y = (mapped.homes.get_coordinates() - mapped.vertices.get_coordinates().iloc[0]).T.to_numpy()
    for mode, exact in ((WALK, abs(y) + 1000 - x), (CAR, abs(y) + (1000 - x) / 3)):
        error = source_times_s(mapped, mode)[mapped.homes["source"]] - exact
        assert (error > -SCALE_ERROR * exact - 0.01).all()
        assert error.max() < 10 + 2 * SAME_PLACE_M


def test_a_crowd_is_not_attached_past_its_bottleneck(tmp_path):
    lane = line((2000, 1000), (2100, 1000))
    sketch = (
        Sketch(tmp_path).roads([lane, *grid(21, 21)], width=[1] + [6] * 42).sites([(2100, 1000)])
    )
    crowd = [(2090, 1000), *((x + 50, y) for x in range(0, 2000, 100) for y in range(0, 2000, 100))]
    mapped = sketch.people(crowd, [900] + [1] * 400).build()
    network = mapped.network
    assert network.vertex_count < 450
    at_site = network.sources.vertex[:, WALK] == network.sites.vertex[0, WALK]
    assert not at_site.any()


def test_cars_start_from_a_road_that_takes_them(tmp_path):
    lines = [line((0, 0), (1000, 0)), line((0, 0), (0, 200))]
    sketch = Sketch(tmp_path).roads(lines, highway=["service", "footway"])
    assert sketch.people([(0, 30)], [1]).longest_s(CAR) == 370
    assert sketch.people([(0, 200)], [1]).longest_s(CAR) == np.inf
    sketch = Sketch(tmp_path).roads(lines[:1], highway=["motorway"])
    assert (sketch.longest_s(WALK), sketch.longest_s(CAR)) == (np.inf, 340)


def test_capacities_follow_the_settings(tmp_path):
    network = Sketch(tmp_path).settings(step_s=9).build().network
    assert network.q_walk == pytest.approx(10.8)
    assert network.q_car * network.lane_width == pytest.approx(3)


def test_the_automatic_step_ignores_what_scenarios_vary(tmp_path):
    sketch = crooked_town(tmp_path, 0).settings(step_s=None)
    sketch.data["sites"]["building"] = True
    town, scenario = sketch.town(), sketch.scenario()
    mapped = build_network(town, scenario)
    assert 40 <= source_times_s(mapped, WALK, [0]).max() / 2 / mapped.network.step_s <= 120
    varied = {"use_buildings": False, "delay_s": 0, "rule": "districts", "car_share_limit": 0}
    other = sketch.set(what_if={"closed_sites": ["site-1"]}).scenario()
    other = replace(other, settings=replace(other.settings, **varied))
    assert build_network(town, other).network.step_s == mapped.network.step_s
