"""Tables as offices keep them: their separators, headers, sheets and coordinates."""

import zipfile

import geopandas as gpd
import pandas as pd
import pyogrio
import pytest
import shapely
from inputs.sketch import Sketch, counts, line, lon_lat, placed
from mixed_evacuation.core.errors import InputError
from mixed_evacuation.core.inputs import read_town
from mixed_evacuation.core.scenario import load_scenario
from pyproj import Transformer

(LON, LAT), (LON2, LAT2) = lon_lat(1000, 0), lon_lat(600, 0)
PLACES = [[1000, 0], [600, 0]]


@pytest.fixture
def sketch(tmp_path):
    return Sketch(tmp_path)


def sites_of(sketch, *rows, **keys):
    return sketch.text("sites", "s.csv", "\n".join(rows), **keys).town()


def assert_both_sites(town, within_m=0.5):
    assert town.sites["capacity"].tolist() == [30, 40]
    wanted = placed(shapely.points(PLACES))
    assert shapely.distance(town.sites.geometry.to_numpy(), wanted).max() < within_m


def sexagesimal(degrees, pattern):
    minutes, seconds = divmod(round(degrees * 3600, 3), 60)
    return pattern.format(int(minutes // 60), int(minutes % 60), seconds)


def people_of(sketch, values, point="."):
    rows = [f"{LON};{LAT}".replace(".", point) + f";1,2;{value}" for value in values]
    town = sketch.text("population", "p.csv", "\n".join(["lon;lat;blocks;people", *rows])).town()
    return town.population["people"].tolist(), "separator_guessed" in counts(town)


@pytest.mark.parametrize(
    ("values", "point", "people", "warned"),
    [
        (["1,200", "30"], ".", [1200, 30], False),
        (["12,5", "30"], ".", [12.5, 30], False),
        (["1.200", "12.5"], ".", [1.2, 12.5], False),
        (["1.234", "2.345"], ".", [1.234, 2.345], True),
        (["1.200", "30"], ",", [1200, 30], True),
        (["1,234", "12,5"], ",", [1.234, 12.5], True),
    ],
)
def test_another_column_does_not_decide_the_separators(sketch, values, point, people, warned):
    assert people_of(sketch, values, point) == (people, warned)


@pytest.mark.parametrize(
    ("values", "point"),
    [(["1,200", "1,2"], "."), (["1,200人", "1,2"], "."), (["1.200", "12,5"], ".")]
    + [(["1.234", "1,234"], "."), (["1.200人", "30人"], "."), (["1,200", "30"], ",")],
)
def test_separators_that_can_be_read_both_ways_are_refused(sketch, values, point):
    with pytest.raises(InputError, match="“people”, “1.2[03].” may have a decimal point"):
        people_of(sketch, values, point)


def test_an_unquoted_thousand_before_a_blank_cell_is_refused(sketch):
    with pytest.raises(InputError, match="Row 3 has more values"):
        sites_of(sketch, "lon,lat,capacity,remark", f"{LON},{LAT},30,", f"{LON},{LAT},1,200,")


def test_a_count_in_thousands_is_a_caveat(sketch):
    sketch.people([(0, 0)], [1], {"count": "人口(千人)"}, **{"人口(千人)": [1.5]})
    assert [note.code for note in sketch.town().notes if note.caveat] == ["count_in_thousands"]
    sketch.text("population", "p.csv", f",,単位：千人\n経度,緯度,人口\n{LON},{LAT},1.5")
    assert [note.code for note in sketch.town().notes if note.caveat] == ["count_in_thousands"]


@pytest.mark.parametrize(
    "header",
    [
        "津波避難場所,,,\n名称,位置,,収容人数\n,緯度,経度,",
        "名称,緯度・経度,,収容人数\n,緯度,経度,",
        "名称,位置,位置,収容人数\n名称,緯度,経度,収容人数\n,(度),(度),(人)",
        "名称,緯度,経度,収容人数\n,,,（人）",
        "名称,緯度,経度,収容人数\nname,latitude,longitude,capacity",
        '名　称,緯度,経度,"収容\n人数（人）"',
        "名称,緯度,経度,収容人数\n(-),(units),(units),(units)",
        "一覧,,,令和6年4月現在\n名称,緯度,経度,収容人数",
    ],
)
def test_headers_of_several_rows(sketch, header):
    town = sites_of(sketch, header, f"東,{LAT},{LON},30", f"西,{LAT2},{LON2},40")
    assert_both_sites(town)
    assert town.sites["name"].tolist() == ["東", "西"]
    assert "site_without_location" not in counts(town)


@pytest.mark.parametrize("chosen", [None, "人口 総数", "総数_1", "field_5"])
def test_a_merged_heading_tells_repeated_ones_apart(sketch, chosen):
    rows = [",,世帯,,人口,", "経度,緯度,総数,単身,総数,男", f"{LON},{LAT},4,1,10,6"]
    sketch.text("population", "p.csv", "\n".join(rows), count=chosen)
    assert sketch.town().population["people"].tolist() == [10]


@pytest.mark.parametrize(
    "header", ["経度,緯度,人口,\n,,2015,2020", "位置,,人口 2015,人口 2020\n経度,緯度,,"]
)
def test_years_in_a_header_are_not_people(sketch, header):
    sketch.text("population", "p.csv", f"{header}\n{LON},{LAT},12,10", count="人口 2020")
    assert sketch.town().population["people"].tolist() == [10]


@pytest.mark.parametrize(
    "header", ["一覧,,,,(単位：人)\n,経度,緯度,男,人口", "地区,経度,緯度,人口,\n,,,男,計"]
)
def test_the_count_is_found_under_a_title_or_a_merged_heading(sketch, header):
    text = f"{header}\na,{LON},{LAT},4,10\n出典：緯度は地理院,経度も同じ,,,"
    assert sketch.text("population", "p.csv", text).town().population["people"].tolist() == [10]


def test_both_coordinates_in_one_cell(sketch):
    rows = [f'"{LAT}, {LON}",30', f"{LAT2} {LON2},40"]
    assert_both_sites(sites_of(sketch, "緯度・経度,収容人数", *rows))


def test_a_first_row_with_no_numbers_is_not_taken_for_a_header(sketch):
    town = sites_of(sketch, "名称,緯度,経度,収容人数", "北,調査中,調査中,", f"東,{LAT},{LON},30")
    assert counts(town)["site_without_location"] == 1


@pytest.mark.parametrize(("chosen", "people"), [(None, 4), ("人口_1", 10), ("人口_4", 10)])
def test_a_repeated_heading_is_mentioned(sketch, chosen, people):
    text = f"経度,緯度,人口,人口\n{LON},{LAT},4,10"
    town = sketch.text("population", "p.csv", text, count=chosen).town()
    assert (town.population["people"].sum(), counts(town)["heading_repeated"]) == (people, 1)


def test_a_second_table_with_other_columns_is_refused(sketch):
    first = ["緯度,経度,収容人数,標高", f"{LAT},{LON},30,5"]
    assert_both_sites(sites_of(sketch, *first, first[0], f"{LAT2},{LON2},40,5"))
    with pytest.raises(InputError, match="Row 3 begins another table"):
        sites_of(sketch, *first, "緯度,経度,標高,収容人数", f"{LAT},{LON},5,30")


def test_the_one_sheet_with_places_is_found(sketch):
    path = sketch.folder / "s.xlsx"
    rows = [["名称", "位置", None, "収容人数"], [None, "緯度", "経度", None]]
    rows += [["東", str(LAT), str(LON), "30"], ["西", str(LAT2), str(LON2), "40"]]
    table = pd.DataFrame(rows, columns=["Field1", "Field2", "Field3", "Field4"])
    pyogrio.write_dataframe(pd.DataFrame({"説明": ["一覧"]}), path, layer="表紙")
    pyogrio.write_dataframe(table, path, layer="北部", append=True)
    assert_both_sites(sketch.set(sites={"path": "s.xlsx"}).town())
    pyogrio.write_dataframe(table, path, layer="南部", append=True)
    with pytest.raises(InputError, match="“北部”, “南部”"):
        sketch.town()


@pytest.mark.parametrize(
    "fields",
    [
        '<ExtendedData><Data name="収容人数"><value>{}</value></Data>'
        '<Data name="海抜高度"><value>7</value></Data></ExtendedData>',
        "<description><![CDATA[住所：芝1<br>収容人数：{}人]]></description>",
        "<description><![CDATA[<table><tr><td>東</td></tr><tr><td><table><tr>"
        "<td>収容人数</td>\n<td><b>{}</b></td></tr></table></td></tr></table>]]></description>",
    ],
    ids=["data", "lines", "table"],
)
def test_the_fields_of_a_kmz_file(sketch, fields):
    marks = "".join(
        f"<Placemark>{fields.format(count)}<Point><coordinates>{x},{y}</coordinates></Point>"
        "</Placemark>"
        for count, x, y in ((30, LON, LAT), (40, LON2, LAT2))
    )
    with zipfile.ZipFile(sketch.folder / "s.kmz", "w") as archive:
        archive.writestr("doc.kml", f"<kml><Document>{marks}</Document></kml>")
    assert_both_sites(sketch.set(sites={"path": "s.kmz"}).town())


@pytest.mark.parametrize(
    ("header", "pattern"),
    [
        ("緯度,経度", "{}°{}’{:.3f}”"),
        ("緯度,経度", "{}{:02}{:06.3f}"),
        ("経度,緯度", "{}{:02}{:06.3f}"),
        ("緯度(度),緯度(分),緯度(秒),経度(度),経度(分),経度(秒)", "{},{},{:.3f}"),
        ("北緯,,,東経,,", "{},{},{:.3f}"),
    ],
)
def test_degrees_minutes_and_seconds(sketch, header, pattern):
    rows = [
        f"{sexagesimal(y, pattern)},{sexagesimal(x, pattern)},{count}"
        for count, x, y in ((30, LON, LAT), (40, LON2, LAT2))
    ]
    units = ["度,分,秒,度,分,秒,"] if ",," in header else []
    town = sites_of(sketch, f"{header},収容人数", *units, *rows)
    assert_both_sites(town)
    assert ("packed_coordinates" in counts(town)) == ("02" in pattern)
    assert "other_coordinates" not in counts(town)


def test_minutes_and_seconds_written_as_decimals_are_named(sketch):
    x, y = (sexagesimal(degrees, "{}.{:02}{:02.0f}") for degrees in (LON, LAT))
    with pytest.raises(InputError, match="only if 135.1919 means"):
        sites_of(sketch, "lon,lat", f"{x},{y}")


def test_an_unknown_notation_is_named(sketch):
    with pytest.raises(InputError, match="“53SNT01”, “3730x” are in no known notation"):
        sites_of(sketch, "lon,lat", "53SNT01,3730x")


def test_the_old_datum_is_converted_or_passed_over(sketch):
    old = Transformer.from_crs(4326, 4301, always_xy=True).transform([LON, LON2], [LAT, LAT2])
    rows = [f"{x},{y},{count}" for x, y, count in zip(*old, (30, 40))]
    header = "経度(日本測地系),緯度(日本測地系),収容人数"
    assert_both_sites(sites_of(sketch, header, *rows), within_m=10)
    rows = [f"{rows[0]},{LON},{LAT}", f"{rows[1]},{LON2},{LAT2}"]
    town = sites_of(sketch, f"{header},経度(日本測地系2011),緯度(日本測地系2011)", *rows)
    assert_both_sites(town)
    assert "other_coordinates" in counts(town)


@pytest.mark.parametrize("northing_first", [True, False])
@pytest.mark.parametrize("header", ["X座標,Y座標", "X(m),Y(m)"])
def test_plane_coordinates_in_either_order(sketch, header, northing_first):
    to_plane = Transformer.from_crs(4326, 6674, always_xy=not northing_first)
    ends = ((LAT, LAT2), (LON, LON2)) if northing_first else ((LON, LON2), (LAT, LAT2))
    rows = [f"{x},{y},{n}" for x, y, n in zip(*to_plane.transform(*ends), (30, 40))]
    town = sites_of(sketch, f"{header},収容人数", *rows, crs=6674)
    assert_both_sites(town)
    assert ("swapped_coordinates" in counts(town)) == northing_first
    names = dict(zip("yx" if not northing_first else "xy", header.split(",")))
    with pytest.raises(InputError, match="are swapped"):
        sites_of(sketch, f"{header},収容人数", *rows, crs=6674, **names)


def test_a_town_where_either_order_fits_gets_a_caveat(sketch):
    road = gpd.GeoDataFrame(geometry=[line((0, 0), (1000, 0))], crs=6674)
    road.to_file(sketch.folder / "roads.gpkg")
    sketch.text("population", "p.csv", "x,y,people\n900,0,5", crs=6674)
    town = sites_of(sketch, "X座標,Y座標", "0,1000", crs=6674)
    assert shapely.get_coordinates(town.sites.geometry).tolist() == [[1000, 0]]
    assert [(n.code, n.layer) for n in town.notes if n.caveat] == [("axes_in_doubt", "s.csv")]


def test_far_and_rounded_rows_are_mentioned(sketch):
    rows = ["lon,lat", f"{LON},{LAT}", f"{LON2},{LAT2}"]
    assert not {"far_row", "coarse_coordinates"} & set(counts(sites_of(sketch, *rows)))
    assert counts(sites_of(sketch, *rows, f"{LON},{LAT + 1}"))["far_row"] == 1
    assert counts(sites_of(sketch, "lon,lat", f"{LON:.2f},{LAT:.2f}"))["coarse_coordinates"] == 1


@pytest.mark.parametrize("east", [-179.995, 180.005])
@pytest.mark.parametrize("split", [False, True])
def test_vector_layers_across_longitude_180(sketch, east, split):
    west, lat, seam = 179.995, -16.8, 180 if east > 0 else -180
    spans = [(west, 180), (seam, east)] if split else [(west, east)]
    layers = {
        "roads": [line((a, lat), (b, lat)) for a, b in spans],
        "population": [shapely.box(a, lat - 0.001, b, lat + 0.001) for a, b in spans],
    }
    for role, shapes in layers.items():
        frame = gpd.GeoDataFrame({"n": 100 / len(spans)}, index=range(len(spans)))
        frame.set_geometry(shapes, crs=4326).to_file(sketch.folder / f"{role}.gpkg")
    mapped = sketch.text("sites", "s.csv", f"x,y\n{east},{lat}").build()
    assert (mapped.people, len(mapped.unplaced)) == (pytest.approx(100), 0)
    assert mapped.roads["length_m"].sum() == pytest.approx(1066, abs=3)


@pytest.mark.parametrize(
    ("case", "people", "places"),
    [("decimal-comma-spreads", 1230, None), ("last-row-dropped", 100, None)]
    + [("dms-packed", None, 5), ("dms-curly-marks", None, 70), ("plane-xy", None, 70)]
    + [("xlsx-merged-header", None, 70), ("kmz-japanese-fields", None, 70)],
)
def test_the_shared_cases(shared, case, people, places):
    scenarios = sorted((shared / "cases" / case).glob("*.json"))
    assert scenarios
    for path in scenarios:
        town = read_town(load_scenario(path))
        found = town.population["people"] if people else town.sites["capacity"]
        assert found.sum() == (people or places), path.name
        assert town.sites.distance(town.roads.union_all()).max() < 50
