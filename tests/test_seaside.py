"""Seaside, Oregon, from its shapefiles and its simulated wave."""

import json

import numpy as np
import pytest
import rasterio
import shapely
from mixed_evacuation.core import pipeline
from tiny_town import Planned

DEPTH_M = 0.3


def plan_seaside(shared, folder, **extra):
    data = shared / "data" / "seaside"
    scenario = {
        "roads": {"path": str(data / "road_network.shp")},
        "population": {"path": str(data / "population_distribution.shp")},
        "sites": {"path": str(data / "shelter_locations.shp"), "cars": True},
        **extra,
    }
    (folder / "seaside.json").write_text(json.dumps(scenario))
    return Planned(folder / "seaside.json", folder / "out")


def test_everyone_is_saved_sooner_than_on_foot(shared, tmp_path):
    result = plan_seaside(shared, tmp_path)
    assert (result["people"], result["evacuated"], result["proven"]) == (4502, 4502, True)
    assert result["lower_bound_s"] == result["time_s"] < result["walk_only_time_s"]
    assert result["walk_only_time_s"] <= result["today"]["time_s"]
    assert result.layer("routes")["people"].min() >= 1e-5


@pytest.fixture(scope="module")
def races(shared, tmp_path_factory):
    """Each delay's summary, and the plan with its network as they were handed to the writer."""
    handed, write, results = [], pipeline.plan_result, {}
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(pipeline, "plan_result", lambda got: handed.append(got.main) or write(got))
        for minutes in (5, 30, 40):
            summary = plan_seaside(
                shared,
                tmp_path_factory.mktemp("wave"),
                wave={"path": str(shared / "data/seaside/depth")},
                settings={"delay_s": 60 * minutes, "step_s": 30, "flood_depth_m": DEPTH_M},
                questions={"today": False, "longest_delay": minutes == 5},
            )
            results[minutes] = summary, handed[-1]
    return results


def test_later_starts_save_fewer(races):
    early, late, later = (summary for summary, _ in races.values())
    assert 4502 == early["evacuated"] > late["evacuated"] > later["evacuated"] > 0
    assert all(summary["proven"] for summary in (early, late, later))
    assert 300 + early["wave"]["least_margin_s"] - 30 <= early["wave"]["longest_delay_s"] < 1800


def whereabouts(case, delay_s):
    """Yield (x, y, time) every 10 m of every route. A wait ends where the next road begins."""
    step_s, roads = case.mapped.network.step_s, case.mapped.network.roads
    lines = [
        shapely.get_coordinates(shapely.segmentize(each, 10)) for each in case.mapped.roads.geometry
    ]
    legs = {
        (road, route.mode, direction, enter)
        for route in case.plan.routes
        for road, direction, enter in zip(route.roads, route.directions, route.enter)
    }
    for road, mode, direction, enter in legs:
        points = lines[road][:: -1 if direction else 1]
        along = np.concatenate([[0], np.hypot(*np.diff(points, axis=0).T).cumsum()])
        steps = enter + roads.transit[road, mode, direction] * along / max(along[-1], 1e-9)
        yield np.column_stack([points, delay_s + steps * step_s])


@pytest.mark.parametrize("minutes", [5, 30, 40])
def test_a_replay_against_the_rasters_finds_nobody_in_the_water(shared, races, minutes):
    case = races[minutes][1]
    assert case.mapped.crs.to_epsg() == 32610
    x, y, time_s = np.concatenate(list(whereabouts(case, 60 * minutes))).T
    wet = reached_later = 0
    for path in (shared / "data/seaside/depth").glob("*.asc"):
        with rasterio.open(path) as raster:
            depth = raster.read(1)
            row, column = map(np.array, rasterio.transform.rowcol(raster.transform, x, y))
        inside = (row >= 0) & (row < depth.shape[0]) & (column >= 0) & (column < depth.shape[1])
        deep = depth[row[inside], column[inside]] >= DEPTH_M
        # Passing after the water has once been there counts, and so does waiting until then.
        wet += np.sum(deep & (time_s[inside] > int(path.stem)))
        reached_later += np.sum(deep)
    assert reached_later > 0
    assert wet == 0
