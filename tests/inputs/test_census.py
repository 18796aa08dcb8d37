"""Census areas in several parts, with their totals, and with counts that are kept secret."""

import pytest
from inputs.sketch import Sketch, counts
from mixed_evacuation.core.errors import InputError
from shapely import box

WEST, EAST, BOTH = box(0, -50, 300, 50), box(300, -50, 400, 50), box(0, -50, 400, 50)
APART = box(600, -50, 700, 50)


def census(folder, shapes, keys=None, **fields):
    return Sketch(folder).layer("population", shapes, keys, **fields).town()


def people(town):
    return town.population["people"].round(6).tolist()


def said(town, code):
    return next(note.message for note in town.notes if note.code == code)


@pytest.mark.parametrize("field", ["T001081001", "tblT001081C30_T001081001", "人口総数"])
def test_a_joined_count_goes_to_the_part_where_the_census_has_its_people(tmp_path, field):
    fields = {"KEY_CODE": ["303910010"] * 2, "KIGO_E": ["E1", "E2"], "JINKO": [400, 0]}
    town = census(tmp_path, [WEST, APART], {"count": field}, **fields, **{field: [400, 400]})
    assert people(town) == people(census(tmp_path, [WEST, APART], **fields)) == [400]
    assert "“KEY_CODE”" in said(town, "count_repeated")
    assert "e-Stat's census by small area" in said(town, "product")


def test_an_area_split_in_two_shares_its_count_by_area(tmp_path):
    fields = {"KEY_CODE": [13800010] * 2, "JINKO": [400, 400], "SETAI": [150, 150], "old": [40, 40]}
    town = census(tmp_path, [WEST, EAST], **fields)
    assert people(town) == [300, 100]
    assert "count_maybe_repeated" not in counts(town)


def test_parts_with_people_of_their_own_keep_them(tmp_path):
    code = ["303910010"] * 2
    assert people(census(tmp_path, [WEST, EAST], KEY_CODE=code, JINKO=[7, 3])) == [7, 3]
    town = census(tmp_path, [WEST, EAST], KEY_CODE=code, JINKO=[5, 5], SETAI=[1, 2])
    assert people(town) == [5, 5]


@pytest.mark.parametrize("name", ["KEY_CODE", "name"])
def test_a_repeat_that_nothing_proves_is_counted_with_a_warning(tmp_path, name):
    town = census(tmp_path, [WEST, EAST], people=[4, 4], **{name: ["303910010"] * 2})
    assert people(town) == [4, 4]
    assert f"“{name}”" in said(town, "count_maybe_repeated")


def test_those_who_must_be_driven_are_counted_once_too(tmp_path):
    fields = {"KEY_CODE": ["303910010"] * 2, "JINKO": [400, 0], "T001082020": [40, 40]}
    town = census(tmp_path, [WEST, APART], {"must_drive": "T001082020"}, **fields)
    assert town.population["must_drive_share"].tolist() == [0.1]


@pytest.mark.parametrize(("town_total", "expected"), [(100, [70, 30, 9]), (110, [10, 70, 30, 9])])
def test_totals_keep_only_the_people_whom_their_parts_lack(tmp_path, town_total, expected):
    codes = ["01380", "013800010", "01380001001", "01380001002", "013800020"]
    shapes = [box(0, -50, 700, 50), BOTH, WEST, EAST, APART]
    town = census(tmp_path, shapes, KEY_CODE=codes, JINKO=[town_total + 9, town_total, 70, 30, 9])
    assert people(town) == expected
    assert counts(town)["count_in_total"] == town_total + 9 + 100


def test_a_total_that_its_code_explains_leaves_no_doubt(tmp_path):
    codes = ["30391", "303910010", "303910020"]
    town = census(tmp_path, [BOTH, WEST, EAST], KEY_CODE=codes, JINKO=[100, 70, 30])
    assert people(town) == [70, 30]
    assert "total_in_doubt" not in counts(town)


def test_the_rest_of_a_town_beside_its_blocks_is_no_total_unless_its_level_says_so(tmp_path):
    fields = {"KEY_CODE": ["303910010", "30391001001", "30391001002"], "T001081001": [150, 70, 30]}
    assert people(census(tmp_path, [APART, WEST, EAST], **fields)) == [150, 70, 30]
    assert people(census(tmp_path, [APART, WEST, EAST], HYOSYO=[3, 4, 4], **fields)) == [50, 70, 30]


def test_a_polygon_over_others_without_codes_is_counted_with_a_warning(tmp_path):
    town = census(tmp_path, [BOTH, WEST, EAST, APART], people=[100, 70, 30, 9])
    assert (sum(people(town)), counts(town)["count_maybe_total"]) == (209, 1)


def test_people_on_water_are_kept(tmp_path):
    town = census(tmp_path, [WEST, EAST], HCODE=[8101, 8154], JINKO=[70, 5])
    assert (people(town), counts(town)["people_on_water"]) == ([70, 5], 5)


@pytest.mark.parametrize(("target", "code"), [("0010", "count_secret"), ("0990", "count_missing")])
def test_a_secret_count_is_missing_only_if_its_neighbour_is(tmp_path, target, code):
    fields = {"KEY_CODE": ["303910010", "303910020"], "HTKSAKI": ["", target]}
    town = census(tmp_path, [WEST, EAST], T001081001=["73", "X"], **fields)
    assert people(town) == [73]
    assert counts(town).keys() & {"count_secret", "count_missing"} == {code}


def test_other_counts_are_mentioned(tmp_path):
    town = census(tmp_path, [WEST], 人口=[70], 昼間人口=[300], 世帯=[20])
    assert "used: “昼間人口”." in said(town, "field_unused")


def test_points_with_a_table_that_may_not_count_people_are_not_one_person_each(tmp_path):
    with pytest.raises(InputError, match="Choose the field that counts the people"):
        census(tmp_path, [(0, 0)], T000918001=[12])
