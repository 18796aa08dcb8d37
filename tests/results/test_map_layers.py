"""The layers that are written only to be drawn: the water, and the car share by area."""

import numpy as np
import pandas as pd
import shapely
from geopandas import GeoDataFrame
from mixed_evacuation.core.inputs import arrival
from mixed_evacuation.core.inputs.formats.raster import Grid
from mixed_evacuation.core.results.car_shares import MOST_DOTS, car_shares_layer
from mixed_evacuation.core.results.roads import ANIMATION_START
from pytest import approx, mark
from tiny_town import home, plan_town, road, site


def test_the_water_is_drawn_no_later_than_it_comes_and_on_the_animations_clock(tmp_path):
    result = plan_town(
        tmp_path,
        roads=[road((0, 0), (100, 0))],
        population=[home((0, 0), 5)],
        sites=[site((100, 0))],
        wave=[
            (shapely.box(-90, -5, -50, 5), {"time": 419}),
            (shapely.box(-50, -5, 40, 5), {"time": 659}),
        ],
        settings={"delay_s": 120},
    )
    water = result.layer("water")
    assert water["flood_s"].tolist() == [630, 390]
    assert water["wet_roads"].tolist() == [1, 0]
    assert (water["start_time"] - ANIMATION_START).tolist() == list(
        pd.to_timedelta([510, 270], "s")
    )
    assert "car_shares" not in result["layers"]


@mark.parametrize(("code", "drawn"), [(99_999, [99_990, 630]), (1e12, [630]), (1e20, [630])])
def test_a_code_for_dry_land_spoils_no_time_of_the_water(tmp_path, code, drawn):
    result = plan_town(
        tmp_path,
        roads=[road((0, 0), (50, 0)), road((50, 0), (100, 0))],
        wave=[
            (shapely.box(-50, -5, 40, 5), {"time": 659}),
            (shapely.box(60, -5, 110, 5), {"time": code}),
        ],
        questions={"longest_delay": False},
    )
    assert result.layer("water")["flood_s"].tolist() == drawn
    assert result["evacuated"] == 40


@mark.parametrize("most_cells", [10_000, 90])
def test_a_rasters_outlines_cover_each_wet_cell_and_are_never_late(monkeypatch, most_cells):
    monkeypatch.setattr(arrival, "MOST_DRAWN_CELLS", most_cells)
    times_s = np.random.default_rng(1).uniform(600, 900, (40, 50))
    times_s[:, 30:] = np.inf
    crs = "EPSG:32653"
    wave = arrival.RasterWave(Grid(times_s, (10, 0, 500_000, 0, -10, 3_700_400), crs), crs)
    x, y = np.meshgrid(500_105 + 10 * np.arange(35), 3_700_055 + 10 * np.arange(25))
    cells = shapely.points(x.ravel(), y.ravel())
    box = shapely.box(*shapely.total_bounds(cells))
    drawn_s = arrival.PolygonWave(*wave.outlines(box, 30)).arrival_s(cells)
    true_s = wave.arrival_s(cells)
    assert (drawn_s <= true_s).all() and np.isinf(drawn_s).any()
    wet = np.isfinite(true_s)
    assert (true_s[wet] - drawn_s[wet] < 30).all() == (most_cells == 10_000)
    assert len(wave.outlines(shapely.box(0, 0, 9, 9), 30)[0]) == 0


def test_each_hexagon_holds_the_people_who_start_in_it():
    random = np.random.default_rng(2)
    by_walk, by_car = random.uniform(0, 9, (2, MOST_DOTS + 1))
    vertices = GeoDataFrame(
        {"by_walk": by_walk, "by_car": by_car, "car_share": by_car / (by_walk + by_car)},
        geometry=shapely.points(random.uniform(-2000, 2000, (len(by_car), 2))),
        crs="EPSG:6672",
    )
    areas = car_shares_layer(vertices)
    area, home = shapely.STRtree(vertices.geometry).query(areas.geometry, "contains")
    assert sorted(home) == list(range(len(vertices)))
    cars, people = (np.bincount(area, each[home]) for each in (by_car, by_walk + by_car))
    assert areas["people"].tolist() == approx(people)
    assert areas["car_share"].tolist() == approx(cars / people)
    assert car_shares_layer(vertices.iloc[1:]) is None
