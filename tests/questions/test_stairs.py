"""The climb at a site, and the width of its stairs, in whole runs."""

import pytest
import shapely
from geopandas import GeoDataFrame
from inputs.sketch import Sketch, counts
from mixed_evacuation.core.results.played import read_stored_plan
from mixed_evacuation.core.scenario import RULES
from tiny_town import CRS, home, plan_town, road, site


def tower(folder, *, settings=None, keys=None, **parts):
    """Forty people walk 100 s to a tower of 21 m."""
    fields = {"sites": {"height": 21, **(keys or {})}}
    parts = {"sites": [site((100, 0), cars=False)], **parts}
    settings = {"walkers_per_m_s": 10, **(settings or {})}
    return plan_town(folder, settings=settings, fields=fields, **parts)


def test_21_metres_add_100_seconds(tmp_path):
    result = tower(tmp_path)
    assert result["time_s"] == 200
    assert result["street"]["time_s"] == pytest.approx(200, abs=2)
    sites = read_stored_plan(result.folder / "result.gpkg").script.streets.sites
    assert (sites.access_s[0, 0], sites.climb_s[0]) == pytest.approx((0, 100))


def test_those_who_drive_climb_too(tmp_path):
    result = tower(tmp_path, sites=[site((100, 0))], population=[home((0, 0), 2)])
    assert (result["time_s"], result["by_car"]) == (120, 2)


@pytest.mark.parametrize("rule", RULES)
def test_narrow_stairs_limit_how_fast_a_site_fills(tmp_path, rule):
    # The stairs pass 9 people a step, so 90 need the steps from 21 (201 s, rounded up) to 30.
    result = tower(
        tmp_path,
        settings={"rule": rule},
        keys={"stair_width": 1},
        roads=[road((0, 0), (100, 0), walk_width=4, car_width=0)],
        population=[home((0, 0), 90)],
    )
    assert (result["time_s"], result["evacuated"]) == (300, 90)
    assert result["street"]["time_s"] == pytest.approx(300, abs=6)
    sites = read_stored_plan(result.folder / "result.gpkg").script.streets.sites
    assert sites.entry_per_s.tolist() == [0.9]


@pytest.mark.parametrize("keys", [{}, {"stair_width": 9}])
@pytest.mark.parametrize(("water_s", "saved"), [(190, 0), (230, 40)])
def test_only_those_at_the_top_before_the_water_are_safe(tmp_path, keys, water_s, saved):
    wave = [(shapely.box(-50, -50, 150, 50), {"time": water_s})]
    assert tower(tmp_path, keys=keys, wave=wave)["evacuated"] == saved


def test_nobody_drives_past_the_queue_at_the_stairs(tmp_path):
    result = tower(tmp_path, sites=[site((100, 0))], keys={"stair_width": 1})
    assert result["by_car"] == 0
    assert any("on foot only" in warning for warning in result["warnings"])


def test_a_new_tower_has_its_climb(tmp_path):
    sketch = Sketch(tmp_path).set(questions={"towers": {"count": 1, "height_m": 10.5}})
    assert sketch.build().sites["access_s"].tolist() == pytest.approx([0, 50])


def test_a_floor_that_the_water_may_reach_is_named(tmp_path):
    sketch = Sketch(tmp_path)
    sketch.layer(
        "hazard", [shapely.box(-9, -9, 500, 9), shapely.box(500, -9, 1009, 9)], depth=[5, 3]
    )
    places = [(100, 0), (600, 0), (700, 0), (800, 0), (900, 0)]
    sketch.sites(places, {"height": "h", "cars": False}, h=[5, 2, 4, 5, None])
    mapped = sketch.build()
    (under,) = (note for note in mapped.notes if note.code == "floor_under_water")
    assert len(under.geometries) == 2
    assert under.caveat is not None
    assert counts(mapped)["floor_within_depth_class"] == counts(mapped)["height_blank"] == 1


@pytest.mark.parametrize(("height_m", "people"), [(5, [40]), (5.1, [])])
def test_a_new_tower_that_is_not_above_the_water_is_a_caveat(tmp_path, height_m, people):
    depths = GeoDataFrame({"depth": [5]}, geometry=[shapely.box(-9, -9, 2009, 9)], crs=CRS)
    depths.to_file(tmp_path / "depths.gpkg")
    result = plan_town(
        tmp_path / "town",
        roads=[road((0, 0), (2000, 0))],
        sites=[site((2000, 0))],
        hazard=str(tmp_path / "depths.gpkg"),
        questions={"towers": {"count": 1, "height_m": height_m}, "today": False},
    )
    found = [each["people"] for each in result["caveats"] if each["code"] == "tower_under_water"]
    assert found == people
