"""Slopes, soft ground and rivers, and what heights say about the exits."""

import numpy as np
import pytest
import shapely
from inputs.sketch import Sketch, counts, exits, grid, line, source_times_s, steps_to_safety
from mixed_evacuation.core.errors import InputError
from mixed_evacuation.core.inputs import read_town
from mixed_evacuation.core.model import CAR, WALK
from mixed_evacuation.core.network import build_network
from mixed_evacuation.core.text.digest import digest
from shapely import box

CLIMB = np.exp(0.35)
"""Tobler's effort on a grade of 10 %."""


def hilly(sketch, height):
    """Give the sketch an elevation layer of 5 m cells from a function of x and y."""
    x, y = np.meshgrid(np.arange(-600, 1800, 5) + 2.5, np.arange(700, -400, -5) - 2.5)
    return sketch.set(elevation=sketch.raster("dem.tif", height(x, y) + 0 * x, -600, 700, 5))


def walk_s(sketch, mode="walk"):
    """The exact time of the only home."""
    mapped = sketch.build()
    vertex = mapped.network.sources.vertex[0, ("walk", "car").index(mode)]
    return mapped.sources[f"{mode}_access_s"][0] + mapped.vertices[f"{mode}_s"][vertex]


@pytest.mark.parametrize(
    ("law", "grade", "seconds"),
    [
        ("tobler", 0.1, 1419),
        ("tobler", -0.1, 1000),
        ("tobler", -0.2, 1419),
        ("cabinet-office", 0.05, 1591),
        ("cabinet-office", -0.1, 1591),
        ("cabinet-office", 0.04, 1000),
        ("none", 0.1, 1000),
    ],
)
def test_a_kilometre_on_an_even_grade(tmp_path, law, grade, seconds):
    sketch = hilly(Sketch(tmp_path), lambda x, y: 300 + grade * x).settings(slope=law, step_s=1)
    assert walk_s(sketch) == pytest.approx(seconds, abs=0.5)
    assert sketch.longest_s() == pytest.approx(seconds, abs=1)
    assert walk_s(sketch, "car") == pytest.approx(1000 / 3)


def test_level_ground_changes_nothing(tmp_path):
    homes = shapely.points(np.random.default_rng(0).uniform(0, [400, 300], (30, 2)))
    sketch = Sketch(tmp_path).roads([*grid(11, 4), line((0, 0), (-500, 0))]).people(homes, [3] * 30)
    sketch.hazard((-20, -50, 450, 350)).layer("hazard", [box(-20, -50, 450, 350)], depth=[4.0])
    before = sketch.settings(step_s=None).build()
    after = hilly(sketch, lambda x, y: 3.7).build()
    assert digest(after.network, after.road_s) == digest(before.network, before.road_s)


def test_a_home_climbs_only_its_own_part_of_the_road(tmp_path):
    # So many roads leave the long one uncut.
    roads = [
        line((0, 0), (100, 0)),
        *(shapely.transform(grid(20, 20, 10), lambda xy: xy + [100, 0])),
    ]
    sketch = Sketch(tmp_path).roads(roads).sites([(100, 0)]).people([(60, 0)], [0.1])
    hilly(sketch, lambda x, y: np.minimum(x, 20) / 2)
    assert walk_s(sketch) == pytest.approx(40, abs=1)


def test_the_walks_to_and_from_the_road_climb_too(tmp_path):
    sketch = hilly(Sketch(tmp_path), lambda x, y: 50 + y / 10)
    sketch.people([(0, -200)], [1]).sites([(1000, 100)])
    assert walk_s(sketch) == pytest.approx(1000 + 300 * CLIMB, abs=0.5)
    sketch.layer("wave", [box(-10, -30, 10, -10)], arrival_s=[300 + 250])
    assert sketch.build().unplaced["reason"].tolist() == ["too_late"]
    assert sketch.settings(slope="none").build().unplaced.empty


@pytest.mark.parametrize(("kind", "bump_m"), [("bridge", -30), ("tunnel", 80)])
def test_bridges_and_tunnels_run_straight(tmp_path, kind, bump_m):
    parts = [line((a, 0), (b, 0)) for a, b in ((0, 300), (300, 500), (500, 700), (700, 1000))]
    sketch = Sketch(tmp_path).roads(parts, name=list("abcd"), **{kind: [False, True, True, False]})
    hilly(sketch, lambda x, y: x / 10 + bump_m * (abs(x - 500) < 190))
    assert walk_s(sketch) == pytest.approx(1419, abs=0.5)
    assert not any(code.startswith("elevation") for code in counts(sketch.build()))
    assert "elevation_cliff" in counts(sketch.roads(parts).build())


def test_noise_on_short_roads_makes_no_hills(tmp_path):
    parts = [line((x, 0), (x + 4, 0)) for x in range(0, 1000, 4)]
    sketch = Sketch(tmp_path).roads(parts, name=[f"Lane {n}" for n in range(250)])
    hilly(sketch, lambda x, y: 5 + np.random.default_rng(0).normal(0, 0.5, x.shape))
    assert 1000 <= walk_s(sketch) < 1015
    assert "elevation_not_ground" not in counts(sketch.build())


def test_gaps_and_roofs_are_named(tmp_path):
    sketch = hilly(Sketch(tmp_path), lambda x, y: np.where(abs(x - 500) < 150, -9999, x / 10))
    assert walk_s(sketch) == pytest.approx(1419, abs=0.5)
    assert [note.code for note in sketch.build().notes if note.caveat] == ["elevation_gap"]
    hilly(sketch, lambda x, y: 9.0 * (x % 50 < 20))
    assert [note.code for note in sketch.build().notes if note.caveat] == ["elevation_not_ground"]
    with pytest.raises(InputError, match=r"dem\.tif: It has no height under any road"):
        hilly(sketch, lambda x, y: np.where(y > 100, 1, -9999)).build()


def test_a_measured_time_already_holds_the_slope(tmp_path):
    sketch = Sketch(tmp_path).roads([line((0, 0), (1000, 0))], walk_time=[1200])
    assert walk_s(hilly(sketch, lambda x, y: x / 10)) == pytest.approx(1200)


def test_short_roads_downhill_from_a_full_site_are_not_free(tmp_path):
    parts = [line((x, 0), (x + 5, 0)) for x in range(0, 1000, 5)]
    sketch = Sketch(tmp_path).roads(parts, name=[f"Lane {n}" for n in range(200)])
    sketch.sites([(0, 0), (1000, 0)], {"capacity": "c"}, c=[None, 5]).settings(step_s=30)
    mapped = hilly(sketch, lambda x, y: 100 - x / 10).build()
    assert source_times_s(mapped, WALK, [1])[0] == pytest.approx(1000, abs=45)
    exact = mapped.vertices["walk_s"].to_numpy()
    assert (steps_to_safety(mapped.network, WALK) * 30 > exact - 1).all()


def test_soft_ground_slows_everyone_by_its_softest_polygon(tmp_path):
    sketch = Sketch(tmp_path).people([(0, -100)], [1])
    sketch.layer("soft_ground", [box(-9, -200, 400, 9), box(300, -9, 400, 9)], factor=[0.5, 0.25])
    assert walk_s(sketch) == pytest.approx(200 + 600 + 400 + 600)
    assert walk_s(sketch, "car") == pytest.approx(200 + 1600 / 3)
    with pytest.raises(InputError, match="Feature 1 needs a speed factor"):
        sketch.layer("soft_ground", [box(0, 0, 9, 9)], factor=[55.6]).build()


@pytest.mark.parametrize("river", [box(-500, 10, 1500, 40), line((-500, 25), (1500, 25)), None])
def test_nobody_walks_across_a_river_to_the_road(tmp_path, river):
    sketch = Sketch(tmp_path).roads(
        [line((0, 0), (1000, 0)), line((1000, 0), (1000, 200), (0, 200))]
    )
    sketch.people([(100, 50)], [1])
    assert walk_s(sketch) == pytest.approx(50 + 900)
    if river is None:
        hilly(sketch, lambda x, y: np.where((abs(y - 25) < 15) & (x < 900), -9999, 2))
    else:
        sketch.layer("water", [river])
    assert walk_s(sketch) == pytest.approx(150 + 900 + 200)


def test_those_with_no_road_on_their_bank_are_named(tmp_path):
    sketch = Sketch(tmp_path).people([(100, 50), (100, 30), (0, 0)], [7, 1, 1])
    mapped = sketch.layer("water", [box(-500, 10, 1500, 40)]).build()
    assert counts(mapped)["beyond_water"] == mapped.people_unplanned == 7


def harbour(tmp_path):
    """A flooded street with a long pier to the west, and a lane of 60 m to the north."""
    roads = [line((-500, 0), (600, 0)), line((600, 0), (600, 160))]
    sketch = Sketch(tmp_path).roads(roads).people([(100, 0)], [10]).hazard((0, -300, 900, 100))
    return sketch.layer("hazard", [box(0, -300, 900, 100)], depth=[3.0])


@pytest.mark.parametrize("pier_m", [2.5, -9999])
def test_a_lane_up_a_hill_is_an_exit_and_a_pier_is_not(tmp_path, pier_m):
    sketch = harbour(tmp_path)
    assert [y for _, y in exits(sketch.build())] == [0]
    mapped = hilly(sketch, lambda x, y: np.where(x < 0, pier_m, np.maximum(2, y / 5 - 15))).build()
    assert exits(mapped) == [[600, 100]]
    assert mapped.sites["ground_m"].tolist() == pytest.approx([5], abs=0.01)
    assert "refuge_below_water" not in counts(mapped)
    assert mapped.network.sites.access[0, CAR] == 0


@pytest.mark.parametrize("tunnel", [True, False], ids=["in a tunnel", "under a cliff"])
def test_a_low_road_is_not_high_ground_for_the_hill_over_it_or_beside_it(tmp_path, tunnel):
    sketch = harbour(tmp_path)
    roads = [line((-500, 0), (600, 0)), line((600, 0), (600, 105)), line((600, 105), (600, 160))]
    sketch.roads(roads, tunnel=[False, False, tunnel])
    foot_m = 0 if tunnel else 599
    hilly(sketch, lambda x, y: np.where((y > 110) & (x > foot_m), 30, 2))
    assert [y for _, y in exits(sketch.build())] == [0]


def test_an_exit_below_the_water_nearby_is_a_caveat(tmp_path):
    mapped = hilly(harbour(tmp_path), lambda x, y: 2).build()
    (caveat,) = (note.caveat for note in mapped.notes if note.code == "refuge_below_water")
    assert (caveat.people, mapped.sites["water_m"].tolist()) == (10, [5])


def test_the_cache_keeps_the_terrain_and_sees_the_slope_setting(tmp_path):
    sketch = hilly(Sketch(tmp_path), lambda x, y: x / 10).layer("water", [box(0, 50, 9, 59)])
    sketch.layer("soft_ground", [box(-9, -9, 1009, 9)], {"factor": 0.5})
    for law, seconds in (("tobler", 2838), ("none", 2000), ("tobler", 2838)):
        scenario, cache = sketch.settings(slope=law).scenario(), tmp_path / "cache"
        mapped = build_network(read_town(scenario, cache_dir=cache), scenario, cache_dir=cache)
        assert mapped.vertices["walk_s"].max() == pytest.approx(seconds, abs=0.5)
