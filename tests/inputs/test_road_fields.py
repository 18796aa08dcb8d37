import numpy as np
import pytest
from inputs.sketch import Sketch, counts, line
from mixed_evacuation.core.errors import InputError
from mixed_evacuation.core.model import CAR


def streets(tmp_path, keys=None, **fields):
    count = len(next(iter(fields.values())))
    lines = [line((0, 50 * i), (1000, 50 * i)) for i in range(count)]
    return Sketch(tmp_path).roads(lines, keys, **fields)


def test_width_comes_from_the_field_then_lanes_then_class(tmp_path):
    town = streets(
        tmp_path,
        {"width": "W"},
        W=["5,5", None, "0", "-2", "wide", None, None],
        lanes=["2", "['4', '2']", "", "0", "", "", ""],
        highway=["path", "path", "primary_link", "steps", "track", "['tertiary', 'service']", "x"],
    ).town()
    assert town.roads["width"].tolist() == [5.5, 6, 7, 1.5, 2.5, 3, 4]
    assert counts(town)["width_from_class"] == 4
    assert counts(town)["width_default"] == 1
    assert [note.count for note in town.notes if note.code == "unreadable_value"] == [3, 1]


def test_class_widths_can_be_replaced(tmp_path):
    sketch = streets(tmp_path, highway=["Lane", "primary", "primary_link"])
    town = sketch.settings(class_widths_m={"lane": 2, "primary": 9}).town()
    assert town.roads["width"].tolist() == [2, 9, 9]


def test_classes_decide_the_modes(tmp_path):
    classes = ["motorway", "motorway_link", "footway", "steps", "service", "徒歩道", "primary"]
    roads = streets(tmp_path, highway=classes, foot=[""] * 6 + ["no"]).town().roads
    assert roads["walk"].tolist() == [False, False, True, True, True, True, False]
    assert roads["car_forward"].tolist() == [True, True, False, False, True, False, True]


@pytest.mark.parametrize(
    ("values", "ways"),
    [
        (["yes", "no", "-1", None], [1, 0, -1, 0]),
        ([1, 0, -1], [1, 0, -1]),
        ([1.0, np.nan, -1.0], [1, 0, -1]),
        ([True, False], [1, 0]),
        (["F", "T", "B"], [1, -1, 0]),
        (["FT", "TF", ""], [1, -1, 0]),
        (["[False, True]", "Ｙｅｓ"], [1, 1]),
        (["two-way", "east", "west"], [0, 1, -1]),
    ],
)
def test_one_way_values(tmp_path, values, ways):
    town = streets(tmp_path, oneway=values).town()
    assert (town.roads["car_forward"] * 1 - town.roads["car_backward"] * 1).tolist() == ways
    assert town.roads["walk"].all()
    assert "unknown_oneway" not in counts(town)


def test_roundabouts_are_one_way_and_unknown_values_are_reported(tmp_path):
    town = streets(tmp_path, oneway=["", "no", "maybe"], junction=["roundabout"] * 2 + [""]).town()
    assert town.roads["car_backward"].tolist() == [False, True, True]
    (note,) = [note for note in town.notes if note.code == "unknown_oneway"]
    assert "maybe" in note.message
    assert len(note.geometries) == 1


def test_one_way_binds_cars_only(tmp_path):
    sketch = streets(tmp_path, oneway=["-1"])
    assert (sketch.longest_s(), sketch.longest_s(CAR)) == (1000, np.inf)


def test_things_that_are_not_roads_are_left_out(tmp_path):
    town = streets(
        tmp_path,
        highway=["residential", "proposed", None, None, "runway", "primary"],
        railway=[None, None, "rail", None, None, "tram"],
        aeroway=[None, None, None, "runway", None, None],
    ).town()
    assert town.roads["road_class"].tolist() == ["residential", "primary"]
    assert counts(town)["not_a_road"] == 4


def test_a_speed_limit_never_speeds_cars_up(tmp_path):
    assert streets(tmp_path, maxspeed=["36"]).longest_s(CAR) == 340
    assert streets(tmp_path, maxspeed=["7.2"]).longest_s(CAR) == 500
    assert streets(tmp_path, {"speed": "maxspeed"}, maxspeed=["36"]).longest_s(CAR) == 340
    assert counts(streets(tmp_path, {"speed": "v"}, v=[36]).town())["speed_as_limit"] == 1


def test_a_measured_speed_does_and_must_be_chosen(tmp_path):
    assert streets(tmp_path, {"measured_speed": "speed"}, speed=[36]).longest_s(CAR) == 100
    assert streets(tmp_path, speed=[36]).longest_s(CAR) == 340
    with pytest.raises(InputError, match="“maxspeed” holds legal limits"):
        streets(tmp_path, {"measured_speed": "maxspeed"}, maxspeed=[36]).town()


def test_times_from_fields_are_shared_among_the_pieces(tmp_path):
    sketch = streets(tmp_path, {"walk_time": "w", "car_time": "c"}, w=[2000], c=[200])
    sketch.people([(250, 0)], [10])
    assert (sketch.longest_s(), sketch.longest_s(CAR)) == (1500, 150)


def test_wrong_fields_are_named(tmp_path):
    with pytest.raises(InputError, match="roads.gpkg: There is no field “WIDHT”.* “WIDTH”, “a”"):
        streets(tmp_path, {"width": "WIDHT"}, a=["x"], WIDTH=[3]).town()
    with pytest.raises(InputError, match="“a” holds no widths"):
        streets(tmp_path, {"width": "a"}, a=["x"]).town()
    with pytest.raises(InputError, match="must be lines"):
        Sketch(tmp_path).roads([(0, 0)]).town()
