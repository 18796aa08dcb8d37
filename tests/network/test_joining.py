import numpy as np
import pytest
from inputs.sketch import Sketch, counts, line, local
from mixed_evacuation.core.model import CAR
from shapely import LineString, MultiLineString

MAIN = line((0, 0), (1000, 0))


def corner(tmp_path, *lines, **fields):
    """From (0, 0) to a site at (500, 300): 800 m if the roads are joined at (500, 0)."""
    return Sketch(tmp_path).roads(lines, **fields).sites([(500, 300)])


@pytest.mark.parametrize(
    ("lines", "code"),
    [
        ([line((0, 0), (500, 0), (1000, 0)), line((500, -99), (500, 0), (500, 300))], None),
        ([MAIN, line((500, 0), (500, 300))], "end_joined"),
        ([MAIN, line((500, 1.5), (500, 300))], "gap_closed"),
        ([MAIN, line((500, 1), (500, 1.4), (500, 2)), line((500, 2), (500, 300))], "gap_closed"),
        ([line((0, 0), (499, 0)), line((500, 1), (500, 300))], "gap_closed"),
        ([MAIN, line((500, -0.7), (500, 300))], "crossing_joined"),
        ([MAIN, line((500, -99), (500, 300))], "crossing_joined"),
        ([MultiLineString([MAIN, line((500, 0), (500, 300))])], "end_joined"),
        ([line((0, 0), (700, 0), (700, -99), (500, -99), (500, 300))], "crossing_joined"),
    ],
)
def test_roads_that_meet_are_joined(tmp_path, lines, code):
    sketch = corner(tmp_path, *lines)
    assert sketch.longest_s() == 800
    repairs = {"end_joined", "gap_closed", "crossing_joined", "island"}
    found = [note for note in sketch.build().notes if note.code in repairs]
    assert [(note.code, note.count) for note in found] == ([(code, 1)] if code else [])
    assert all(np.allclose(local(note.geometries), [500, 0], atol=1.1) for note in found)


def test_four_ends_that_all_miss_make_one_junction(tmp_path):
    ends = [((0, 0), (499.2, 0)), ((500.8, 0), (900, 0)), ((500, 0.9), (500, 300))]
    mapped = corner(tmp_path, *map(LineString, ends), line((500, -0.9), (500, -99))).build()
    assert (mapped.network.vertex_count, len(mapped.roads)) == (5, 4)


@pytest.mark.parametrize("field", ["bridge", "tunnel"])
@pytest.mark.parametrize("under", [MAIN, line((0, 0), (500, 0), (1000, 0)), line((0, 0), (499, 0))])
def test_bridges_and_tunnels_pass_without_joining(tmp_path, field, under):
    sketch = corner(tmp_path, under, line((500, -99), (500, 300)), **{field: ["no", "yes"]})
    assert sketch.longest_s() == np.inf


def test_a_bridge_joins_at_its_ends(tmp_path):
    assert corner(tmp_path, MAIN, line((500, 0), (500, 300)), bridge=["F", "T"]).longest_s() == 800


def test_an_island_is_reported_with_its_people(tmp_path):
    mapped = corner(tmp_path, MAIN, line((500, 10), (500, 300))).build()
    (note,) = [note for note in mapped.notes if note.code == "island"]
    assert "1, with 10 people" in note.message
    assert mapped.network.sources.people.sum() == 10


def test_duplicates_add_no_width(tmp_path):
    lines = [MAIN, MAIN.reverse(), line((200, 0), (450, 0), (700, 0))]
    mapped = Sketch(tmp_path).roads(lines, width=[4, 4, 4]).build()
    assert mapped.network.roads.width.tolist() == [4]
    assert "duplicate_road" in counts(mapped)


def test_two_opposite_one_way_lines_are_a_two_way_road(tmp_path):
    mapped = Sketch(tmp_path).roads([MAIN, MAIN.reverse()], oneway=["yes", "yes"]).build()
    assert mapped.roads["oneway"].tolist() == [0]


def test_parallel_roads_both_stay(tmp_path):
    mapped = Sketch(tmp_path).roads([MAIN, line((0, 0), (500, 90), (1000, 0))]).build()
    assert mapped.roads["length_m"].sum() == pytest.approx(1000 + 2 * np.hypot(500, 90))


def test_null_empty_and_zero_length_features_are_counted(tmp_path):
    sketch = Sketch(tmp_path).roads([MAIN, None, LineString(), line((5, 5), (5, 5))])
    assert counts(sketch.build())["empty_road"] == 3
    assert sketch.longest_s() == 1000


@pytest.mark.parametrize(("way", "car_s"), [("yes", 300), ("-1", 100)])
def test_a_closed_one_way_loop(tmp_path, way, car_s):
    ring = line((0, 300), (0, 0), (300, 0), (300, 300), (0, 300))
    sketch = Sketch(tmp_path).roads([ring], oneway=[way]).people([(0, 100)], [5])
    sketch.sites([(100, 300)])
    assert (sketch.longest_s(), sketch.longest_s(CAR)) == (300, car_s)


def test_like_roads_merge_and_unlike_ones_do_not(tmp_path):
    lines = [line((x, 0), (x + 100, 0)) for x in range(0, 1000, 100)]
    lines[2] = lines[2].reverse()
    roads = Sketch(tmp_path).roads(lines, width=[4] * 6 + [1] + [4] * 3).build().roads
    assert roads["length_m"].tolist() == [600, 100, 300]
