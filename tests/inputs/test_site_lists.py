"""Lists of sites as they are published: for several hazards, with repeats and many capacities."""

import json

import numpy as np
import pyogrio
import pytest
from inputs.sketch import Sketch, counts, lon_lat
from mixed_evacuation.core.errors import InputError
from mixed_evacuation.core.pipeline import check_scenario
from mixed_evacuation.core.scenario import scenario_from_dict

NEAR, FAR = (100, 0), (900, 0)


def listed(folder, header, *rows, encoding="utf-8-sig", **keys):
    """A town whose sites are a CSV file. Each row is a place and its other cells."""
    lines = ["{},{},{}".format(cells, *lon_lat(*place)) for place, cells in rows]
    text = "\r\n".join([f"{header},経度,緯度", *lines])
    return Sketch(folder).text("sites", "sites.csv", text, encoding, **keys)


def said(town, code):
    return next(note.message for note in town.notes if note.code == code)


def p20(folder, keys=None, **changes):
    fields = {
        "P20_002": ["school", "field", "hall"],
        "P20_005": [30, -1, 20],
        "P20_006": [-1, -1, -1],
        "P20_007": [1, 1, 1],
        "P20_008": [1, 1, 0],
        "P20_012": [0, 0, 0],
    }
    places = [FAR, (500, 0), NEAR]
    return Sketch(folder).layer("sites", places, keys, file="P20.shp", **{**fields, **changes})


@pytest.mark.parametrize(
    ("header", "product"),
    [
        ("施設・場所名,洪水,津波", "GSI's designated emergency evacuation sites"),
        ("name,address,disaster5", "GSI's designated emergency evacuation sites"),
        ("名称,災害種別_洪水,災害種別_津波", "a municipality's open-data list"),
    ],
)
def test_a_known_list_sends_people_past_a_site_for_floods(tmp_path, header, product):
    sketch = listed(tmp_path, header, (NEAR, "公園,1,"), (FAR, "高台,1,1"), encoding="cp932")
    town = sketch.town()
    assert list(town.sites["name"]) == ["高台"]
    assert product in said(town, "product")
    assert counts(town)["not_for_tsunami"] == 1
    assert "field_unused" not in counts(town)
    assert sketch.longest_s() == 900
    sketch.data["sites"]["use_undesignated"] = True
    assert (sketch.longest_s(), counts(sketch.town())["undesignated_used"]) == (100, 1)


@pytest.mark.parametrize(
    ("field", "no", "yes"),
    [
        ("津波", "×", "◎"),
        ("津波", "0.0", "1.0"),
        ("対応災害（津波）", "－", "●"),
        ("Tsunami", "FALSE", "TRUE"),
        ("災害区分", "洪水　地震", "地震　津波　"),
        ("対象とする災害", "地震（津波を除く）", "全災害"),
        ("災害種別", "洪水○ 津波×", "洪水× 津波○"),
        ("hazards", "flood; not for tsunami", "flood; tsunami"),
    ],
)
def test_any_list_reads_alike_whether_its_field_is_found_or_named(tmp_path, field, no, yes):
    for keys in ({}, {"tsunami": field}):
        town = listed(
            tmp_path, f"name,{field}", (NEAR, f"a,{no}"), (FAR, f"b,{yes}"), **keys
        ).town()
        assert list(town.sites["name"]) == ["b"]
        assert "unknown_flag" not in counts(town)


def test_a_mark_with_a_condition_is_no_and_is_named(tmp_path):
    town = listed(tmp_path, "name,津波", (NEAR, "a,△"), (FAR, "b,○")).town()
    assert list(town.sites["name"]) == ["b"]
    assert "“△”" in said(town, "unknown_flag")


@pytest.mark.parametrize(
    ("field", "values"), [("津波", ("2.5", "1")), ("F3", ("風水害時", "全災害時"))]
)
def test_a_field_that_may_not_be_a_designation_is_only_mentioned(tmp_path, field, values):
    town = listed(tmp_path, field, *zip((NEAR, FAR), values)).town()
    assert len(town.sites) == 2
    assert field in said(town, "field_unused")


def test_only_a_filter_by_hazard_overrules_the_designation(tmp_path):
    rows = (NEAR, "a,東町,1,"), (FAR, "b,東町,1,1")
    for field, text, names in (("町", "東", ["b"]), ("洪水", "1", ["a", "b"])):
        wanted = {"field": field, "contains": text}
        town = listed(tmp_path, "name,町,洪水,津波", *rows, filter=wanted).town()
        assert list(town.sites["name"]) == names


@pytest.mark.parametrize("elsewhere", ["", "1"])
def test_a_list_with_no_site_for_a_tsunami_in_this_town_is_refused(tmp_path, elsewhere):
    rows = (NEAR, "a,1,"), ((40_000, 0), f"b,1,{elsewhere}")
    with pytest.raises(InputError, match="“津波” marks no site in this area.*use_undesignated"):
        listed(tmp_path, "name,洪水,津波", *rows).town()


def test_a_list_that_states_no_hazard_is_used_with_a_caveat(tmp_path):
    zeros = {"P20_007": [0] * 3, "P20_008": [0] * 3, "P20_012": [1] * 3}
    town = p20(tmp_path, **zeros).town()
    assert len(town.sites) == 3
    assert [note.code for note in town.notes if note.caveat] == ["hazards_not_stated"]


def test_shelters_for_staying_in_earn_a_caveat(tmp_path):
    town = listed(tmp_path, "施設・場所名,指定緊急避難場所との住所同一", (FAR, "a,")).town()
    assert [note.code for note in town.notes if note.caveat] == ["shelters_for_staying"]


@pytest.mark.parametrize(
    "keys",
    [
        {},
        {"name": "P20_002", "capacity": "P20_005", "filter": {"field": "P20_008", "contains": "1"}},
    ],
)
def test_p20(tmp_path, keys):
    town = p20(tmp_path, keys).town()
    assert dict(zip(town.sites["name"], town.sites["capacity"])) == {"school": 30, "field": np.inf}
    assert counts(town)["capacity_blank"] == 1
    assert "field_unused" not in counts(town)


def test_the_xml_form_of_p20_asks_for_the_shapefile(tmp_path):
    xml = '<ksj:Dataset xmlns:ksj="http://nlftp.mlit.go.jp/ksj/schemas/ksj-app"></ksj:Dataset>'
    with pytest.raises(InputError, match="P20.xml: .* Choose the shapefile"):
        Sketch(tmp_path).text("sites", "P20.xml", xml).town()


def test_an_open_data_capacity_may_state_its_basis(tmp_path):
    row = (FAR, "a,1,５００人（１人あたり２㎡）")
    town = listed(tmp_path, "名称,災害種別_津波,想定収容人数", row).town()
    assert list(town.sites["capacity"]) == [500]


def test_a_repeated_site_counts_once_on_the_safe_side(tmp_path):
    rows = (FAR, "東 ビル,50,yes"), ((920, 0), "東　ビル,30,no"), (FAR, "東ビル,,yes")
    town = listed(tmp_path, "名称,収容人数,車", *rows, cars="車").town()
    assert town.sites[["capacity", "cars"]].to_numpy().tolist() == [[30, False]]
    assert counts(town)["site_repeated"] == 2
    assert list(listed(tmp_path, "定員", (FAR, "30"), (FAR, "30")).town().sites["capacity"]) == [30]


def test_a_row_for_another_hazard_does_not_lower_the_capacity(tmp_path):
    town = listed(tmp_path, "名称,災害,収容人数", (FAR, "a,洪水,10"), (FAR, "a,津波,30")).town()
    assert list(town.sites["capacity"]) == [30]


@pytest.mark.parametrize(
    ("second", "doubtful"),
    [((FAR, "gym,20"), 0), ((FAR, "gym,30"), 1), (((700, 0), "a,30"), 1), ((NEAR, "a,30"), 0)],
)
def test_sites_that_only_look_alike_are_both_kept(tmp_path, second, doubtful):
    town = listed(tmp_path, "name,capacity", (FAR, "a,30"), second).town()
    assert (len(town.sites), counts(town).get("site_maybe_repeated", 0)) == (2, doubtful)


def test_unnamed_sites_at_one_point_are_doubtful_whatever_their_capacities(tmp_path):
    town = listed(tmp_path, "capacity", (FAR, "30"), (FAR, "20")).town()
    assert (len(town.sites), counts(town)["site_maybe_repeated"]) == (2, 1)


def test_of_several_capacities_one_is_used_and_the_others_are_named(tmp_path):
    header, row = "収容人数,収容人数（一時）,駐車場収容台数", (FAR, "40,90,5")
    found = listed(tmp_path, header, row).town()
    stored = listed(tmp_path, header, row, capacity="収容人数").town()
    assert list(found.sites["capacity"]) == list(stored.sites["capacity"]) == [40]
    (caveat,) = (note.caveat for note in found.notes if note.caveat)
    assert caveat.remedy.changes == {"sites.capacity": "収容人数（一時）"}
    assert "収容人数（一時）" in said(stored, "field_unused")
    unusual = listed(tmp_path, "最大収容人員,屋内収容人員", (FAR, "90,40")).town()
    assert list(unusual.sites["capacity"]) == [40]


@pytest.mark.parametrize("keys", [(), ("capacity",), ("floor_area",), ("capacity", "floor_area")])
def test_capacity_and_floor_area_read_alike_whichever_is_named(tmp_path, keys):
    rows = (FAR, "50,9"), (NEAR, ",100")
    town = listed(tmp_path, "capacity,floor_area", *rows, **{key: key for key in keys}).town()
    assert list(town.sites["capacity"]) == [50, 200]


def test_kochi_uses_only_its_sites_for_a_tsunami(shared, tmp_path):
    files = {
        "roads": "osmnx_graph.gpkg",
        "population": "census.geojson",
        "sites": "gsi_sites.json",
        "hazard": "inundation.gpkg",
    }
    folder = shared / "data/kochi"
    scenario = scenario_from_dict({role: {"path": name} for role, name in files.items()}, folder)
    result = check_scenario(scenario, tmp_path)
    features = json.loads((folder / "gsi_sites.json").read_text(encoding="utf-8"))["features"]
    marked = {f["properties"]["施設・場所名"] for f in features if f["properties"]["津波"] == "1"}
    sites = pyogrio.read_dataframe(tmp_path / "check.gpkg", layer="sites")
    used = set(sites["name"][sites["kind"] != "exit"])
    assert len(used) > 100
    assert used <= marked
    left_out = [p["count"] for p in result.summary["problems"] if p["code"] == "not_for_tsunami"]
    assert left_out == [472 - 359]
