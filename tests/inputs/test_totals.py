"""Rows of totals are left out, and places that are only named like them are not."""

import pytest
from inputs.sketch import Sketch, counts, lon_lat
from mixed_evacuation.core.errors import InputError
from shapely import box


def read(tmp_path, rows, suffix="csv", keys=None):
    """Return the people and the notes' codes for rows of `name:count@x`; no x, no location."""
    cells = [row.replace("@", ":").split(":") for row in rows.split(" ")]
    places = [(int(row[2]), 0) if row[2:] else None for row in cells]
    sketch = Sketch(tmp_path)
    if suffix == "csv":
        written = ["{},{}".format(*lon_lat(*place)) if place else "," for place in places]
        lines = [f"{row[0]},{row[1]},{place}" for row, place in zip(cells, written)]
        sketch.text("population", "p.csv", "\n".join(["name,人口,lon,lat", *lines]), **keys or {})
    else:
        names, people = [row[0] for row in cells], [int(row[1]) for row in cells]
        sketch.people(places, people, keys, name=names, file=f"p.{suffix}")
    town = sketch.town()
    codes = {n.code + "!" * bool(n.caveat) for n in town.notes if n.code.startswith("total")}
    return town.population["people"].sum(), codes


@pytest.mark.parametrize("suffix", ["csv", "geojson"])
@pytest.mark.parametrize(
    "rows",
    [
        "a:10@0 b:90@10 合計:100",
        "総数:100@5 a:10@0 b:90@10",
        "a:10@0 【合　計】:100@5 b:90@10",
        "a:10@0 b:20@10 小計:30@5 c:30@20 d:40@30 小計:70@25 Total:100@0",
        "北町計:30 a:10@0 b:20@10 南町計:70@25 c:30@20 d:40@30",
        "総数:30@0 総数:70@9 男:10@0 男:30@9 女:20@0 女:40@9",
    ],
)
def test_totals_are_left_out_wherever_they_stand(tmp_path, rows, suffix):
    assert read(tmp_path, rows, suffix) == (100, {"total_row"})


@pytest.mark.parametrize(
    ("rows", "people", "codes"),
    [
        ("総数:10@0 総数:90@10", 100, set()),
        ("総数:50@0 総数:50", 100, set()),
        ("a:10@0 b:80@10 山田設計:10@20", 100, set()),
        ("a:10@0 b:90@10 南部計:100@20", 100, {"total_guessed"}),
        ("a:10@0 b:90@10 (再掲)高齢者:30@10", 130, {"total_in_doubt"}),
        ("a:10@0 b:80@10 Total:10@20", 100, {"total_in_doubt"}),
        ("a:10@0 b:20@10 合計:70@20", 100, {"total_in_doubt!"}),
        ("a:10@0 b:90@10 合計:150", 100, {"total_differs"}),
        ("みなべ町:100@0 a:10@5 b:90@10", 200, {"total_in_doubt"}),
        ("みなべ町:100 a:10@5 b:90@10", 200, {"total_in_doubt!"}),
    ],
)
def test_what_may_not_be_a_total_is_never_dropped_or_doubled_silently(
    tmp_path, rows, people, codes
):
    assert read(tmp_path, rows) == (people, codes)


def test_a_located_row_that_is_nearly_the_sum_is_refused(tmp_path):
    with pytest.raises(InputError, match="Feature 4 is called “合計” and has 103.* 100 together"):
        read(tmp_path, "a:10@0 b:90@10 合計:103@5")


def test_a_filter_may_keep_the_totals_themselves(tmp_path):
    keys = {"filter": {"field": "name", "contains": "総数"}}
    assert read(tmp_path, "総数:30@0 男:10@0 女:20@0", keys=keys) == (30, set())


def test_a_town_drawn_over_its_districts_is_a_caveat(tmp_path):
    shapes = [box(0, -9, 200, 9), box(0, -9, 100, 9), box(100, -9, 200, 9)]
    notes = Sketch(tmp_path).people(shapes, [100, 30, 70]).town().notes
    assert [(n.code, n.caveat.people) for n in notes if n.caveat] == [("total_in_doubt", 100)]


def test_a_total_of_capacities_is_no_site(tmp_path):
    places = [(1000, 0), (900, 0), (950, 0)]
    town = Sketch(tmp_path).sites(places, name=["a", "b", "計"], capacity=[30, 40, 70]).town()
    assert (town.sites["capacity"].tolist(), counts(town)["total_row"]) == ([30, 40], 1)


def test_a_site_whose_remark_says_total_is_a_site(tmp_path):
    fields = {"name": ["a", "b", "c"], "capacity": [30, 40, 70], "備考": ["", "", "1階と2階の合計"]}
    town = Sketch(tmp_path).sites([(1000, 0), (900, 0), (950, 0)], **fields).town()
    assert town.sites["capacity"].sum() == 140
