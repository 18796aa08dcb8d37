"""How a town is drawn must not change its plan."""

import geopandas as gpd
import numpy as np
import pytest
import shapely
from inputs.sketch import Sketch, grid
from mixed_evacuation.core import solver
from mixed_evacuation.core.inputs import read_town
from mixed_evacuation.core.network import build_network
from mixed_evacuation.core.scenario import scenario_from_dict
from shapely import box
from shapely.ops import substring


def reorder(roads, rng):
    return roads.iloc[rng.permutation(len(roads))]


def reverse(roads, rng):
    turned = (rng.random(len(roads)) < 0.5) & roads["direction"].eq("two-way")
    return roads.set_geometry(np.where(turned, roads.reverse(), roads.geometry), crs=roads.crs)


def split(roads, rng):
    whole = roads[roads["direction"] != "two-way"]
    roads = roads[roads["direction"] == "two-way"]
    at = rng.uniform(0.05, 0.95, len(roads))
    halves = [
        [substring(g, *((0, t), (t, 1))[half], normalized=True) for g, t in zip(roads.geometry, at)]
        for half in (0, 1)
    ]
    return gpd.pd.concat([whole, *(roads.set_geometry(half, crs=roads.crs) for half in halves)])


def in_degrees(roads, rng):
    return roads.to_crs(4326)


def in_web_mercator(roads, rng):
    return roads.to_crs(3857)


def in_a_local_zone(roads, rng):
    return roads.to_crs(6674)


def outcome(mapped):
    plan = solver.quickest_plan(mapped.network, time_only=True)
    assert plan.proven
    return plan.steps, mapped.network.step_s, mapped.people, plan.evacuated


@pytest.mark.parametrize("seed", range(2))
def test_redrawing_a_town_changes_at_most_one_step(tmp_path, seed):
    rng = np.random.default_rng(seed)
    lines = grid(5, 7, block=110)
    fields = {
        "width": rng.choice([1.5, 3, 5], len(lines)),
        "direction": rng.choice(["two-way", "east"], len(lines), p=[0.7, 0.3]),
    }
    fields["direction"][7:] = "two-way"
    areas = [box(0, 0, 220, 330), box(220, 0, 440, 500), shapely.Point(55, 55)]
    sketch = Sketch(tmp_path).roads(lines, **fields).people(areas, rng.integers(100, 500, 3))
    sketch.hazard(shapely.Polygon([(-30, -30), (470, -30), (470, 380), (-30, 470)]))
    sketch.layer("sites", [(165, 20)], {"capacity": 150}).settings(step_s=None)
    steps, *rest = outcome(sketch.build())
    roads = gpd.read_file(tmp_path / "roads.gpkg")
    for redraw in (reorder, reverse, split, in_degrees, in_web_mercator, in_a_local_zone):
        redraw(roads, rng).to_file(tmp_path / f"{redraw.__name__}.gpkg")
        new_steps, *new_rest = outcome(
            sketch.set(roads={"path": f"{redraw.__name__}.gpkg"}).build()
        )
        assert abs(new_steps - steps) <= 1, redraw.__name__
        assert new_rest == pytest.approx(rest, abs=0.02), redraw.__name__


@pytest.mark.parametrize("step_s", [5, 10, 20])
def test_the_scale_of_a_projection_does_not_tip_round_lengths(tmp_path, step_s):
    sketch = Sketch(tmp_path).sites([(440, 660)]).settings(step_s=step_s)
    one, other = (sketch.roads(grid(5, 7, 110), crs=crs).build().network for crs in (32653, 6674))
    np.testing.assert_array_equal(one.roads.transit, other.roads.transit)


def test_redrawing_seaside_gives_the_very_same_network(tmp_path, shared):
    folder = shared / "data/seaside"

    def network(roads):
        data = {
            "roads": {"path": roads},
            "population": {"path": "population_distribution.shp"},
            "sites": {"path": "shelter_locations.shp", "cars": True},
        }
        scenario = scenario_from_dict(data, folder)
        return build_network(read_town(scenario), scenario).network

    rng = np.random.default_rng(0)
    roads = gpd.read_file(folder / "road_network.shp")
    for redraw in (split, reverse, reorder, in_degrees):
        roads = redraw(roads, rng)
    roads.to_file(tmp_path / "roads.gpkg")
    one, other = network("road_network.shp"), network(tmp_path / "roads.gpkg")
    assert one.sources.people.sum() == 4502
    np.testing.assert_array_equal(one.roads.transit, other.roads.transit)
    np.testing.assert_array_equal(one.sources.start, other.sources.start)
    np.testing.assert_array_equal(one.sources.people, other.sources.people)
