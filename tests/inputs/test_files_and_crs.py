import json
import zipfile

import geopandas as gpd
import numpy as np
import pyogrio
import pytest
import shapely
from inputs.sketch import CORNER, CRS, Sketch, counts, line, local, lon_lat
from mixed_evacuation.core.errors import InputError, TooLargeError
from mixed_evacuation.core.inputs.formats import vector

LON, LAT = lon_lat(1000, 0)


@pytest.mark.parametrize(
    "crs", ["EPSG:4326", "EPSG:3857", "EPSG:6674", "+proj=utm +zone=53 +units=ft"]
)
@pytest.mark.parametrize("role", ["roads", "sites"])
def test_any_crs_gives_metres(tmp_path, role, crs):
    sketch = Sketch(tmp_path)
    shapes = [line((0, 0), (1000, 0))] if role == "roads" else [(1000, 0)]
    mapped = sketch.layer(role, shapes, crs=crs).build()
    assert mapped.vertices["walk_s"].max() == pytest.approx(1000, abs=1)


def test_a_missing_crs_is_named_and_can_be_given(tmp_path):
    sketch = Sketch(tmp_path).roads([line((0, 0), (1000, 0))], file="r.shp")
    (tmp_path / "r.prj").unlink()
    with pytest.raises(InputError, match=r"r.shp: The coordinate system \(CRS\) is missing"):
        sketch.town()
    assert sketch.set(roads={"path": "r.shp", "crs": 32653}).longest_s() == 1000


@pytest.mark.parametrize(("true", "claimed"), [(CRS, "EPSG:4326"), ("EPSG:4326", "EPSG:6674")])
def test_a_plainly_wrong_crs_is_named(tmp_path, true, claimed):
    sketch = Sketch(tmp_path).roads([line((0, 0), (1000, 0))], {"crs": claimed}, crs=true)
    with pytest.raises(InputError, match="roads.gpkg: Coordinates such as .* do not fit"):
        sketch.town()


def test_a_layer_in_the_wrong_zone_is_named(tmp_path):
    with pytest.raises(InputError, match="population.gpkg does not overlap the roads"):
        Sketch(tmp_path).people([(0, 0)], [1], {"crs": "EPSG:32654"}).town()


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp932"])
@pytest.mark.parametrize(
    "text",
    [
        f'名称,経度,緯度,収容人数\n髙台①,{LON},{LAT},"1,200"\n',
        f"避難場所一覧（緯度・経度つき）\r\n\r\n緯度,経度,名称,収容人数\r\n{LAT},{LON},髙台①,１２００人\r\n,,合計,1200\r\n",
        f"name;lon;lat;収容人数\n髙台①;{LON};{LAT};1.200\n".replace(
            f"{LON};{LAT}", f"{LON};{LAT}".replace(".", ",")
        ),
        f"Name\tLongitude\tLatitude\t収容人数\n髙台①\t{LAT}\t{LON}\t1200\n\t\t\t\n",
        f"sep=;\nname;X;Y;収容人数\n髙台①;{LON};{LAT};1200\n",
        f"WKT,name,収容人数\nPOINT ({LON} {LAT}),髙台①,1200\n",
    ],
    ids=["plain", "title", "decimal-comma", "swapped", "x-y", "wkt"],
)
def test_csv_as_people_save_it(tmp_path, text, encoding):
    sketch = Sketch(tmp_path).text("sites", "避難 場所.CSV", text, encoding, capacity="収容人数")
    sites = sketch.town().sites
    assert (sites["name"].tolist(), sites["capacity"].tolist()) == (["髙台①"], [1200])
    assert local(sites.geometry) == [[1000, 0]]


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("name,address\na,b\n", "No columns of coordinates"),
        ("x,y\n501000,3730000\n", "CRS"),
        (f"lon,lat,cap\n{LON},{LAT},1,200\n", "Row 2 has more values"),
        (f'lon,lat,name\n{LON},{LAT},"a\n{LON},{LAT},b\n', "row 2 is not closed"),
        (f"lon,lat,cap\n{LON},{LAT},5\n{LON},{LAT},many\n", "“cap” of feature 3 is “many”"),
        ("lon,lat\n", "no features"),
        ("", "No columns"),
    ],
)
def test_csv_faults_are_named(tmp_path, text, said):
    with pytest.raises(InputError, match=f"s.csv: .*{said}"):
        Sketch(tmp_path).text("sites", "s.csv", text).town()


def test_a_mistyped_row_and_a_row_of_totals(tmp_path):
    rows = [f"a,{LON},{LAT},1", f"b,{LON},{LAT},2", f"c,{LON},3374,4", f"Total,{LON},{LAT},7"]
    text = "\n".join(["name,lon,lat,people", *rows])
    mapped = Sketch(tmp_path).text("population", "p.csv", text).build()
    assert (mapped.people, counts(mapped)["no_location"], counts(mapped)["total_row"]) == (7, 4, 1)


def test_a_malformed_geojson_feature_is_not_skipped(tmp_path):
    sketch = Sketch(tmp_path).people([(0, 0), (9, 0)], [1, 2], file="p.geojson")
    text = (tmp_path / "p.geojson").read_text().replace('"Feature"', '"FEATURE"', 1)
    with pytest.raises(InputError, match="Only 1 of its 2 features"):
        sketch.text("population", "p.geojson", text).town()


@pytest.mark.parametrize("part", ["shp", "shx", "dbf"])
def test_a_shapefile_cut_short_loses_nobody_silently(tmp_path, part):
    sketch = Sketch(tmp_path).people([(x, 0) for x in range(50)], [1] * 50, file="p.shp")
    path = tmp_path / f"p.{part}"
    path.write_bytes(path.read_bytes()[:-100])
    if part == "shp":
        assert counts(sketch.build())["no_location"] == 4
    else:
        with pytest.raises(InputError, match="p.shp: "):
            sketch.town()


def test_csv_in_metres_with_a_crs(tmp_path):
    text = "E,N\n501000,3730000\n"
    assert Sketch(tmp_path).text("sites", "s.csv", text, x="E", y="N", crs=CRS).longest_s() == 1000


def test_a_spreadsheet(tmp_path):
    table = gpd.pd.DataFrame({"名称": ["高台"], "経度": [LON], "緯度": [LAT]})
    pyogrio.write_dataframe(table, tmp_path / "s.xlsx")
    sites = Sketch(tmp_path).set(sites={"path": "s.xlsx"}).town().sites
    assert (sites["name"].tolist(), local(sites.geometry)) == (["高台"], [[1000, 0]])


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp932"])
def test_geojson_in_other_encodings(tmp_path, encoding):
    point = {"type": "Point", "coordinates": [LON, LAT]}
    feature = {"type": "Feature", "properties": {"名称": "高台"}, "geometry": point}
    text = json.dumps({"type": "FeatureCollection", "features": [feature]}, ensure_ascii=False)
    sites = Sketch(tmp_path).text("sites", "s.geojson", text, encoding).town().sites
    assert sites["name"].tolist() == ["高台"]


def shapefile(tmp_path, encoding, cpg):
    frame = gpd.GeoDataFrame({"名称": ["表示能力ビル"]}, geometry=[shapely.Point(CORNER)], crs=CRS)
    frame.to_file(tmp_path / "避難 所.shp", encoding=encoding)
    (tmp_path / "避難 所.cpg").unlink()
    if cpg:
        (tmp_path / "避難 所.cpg").write_text(cpg)
    return sorted(tmp_path.glob("避難 所.*"))


@pytest.mark.parametrize(
    ("encoding", "cpg"),
    [("cp932", None), ("cp932", "SJIS"), ("cp932", "932"), ("cp932", "UTF-8"), ("utf-8", None)],
)
def test_shapefile_text_whatever_its_cpg_says(tmp_path, encoding, cpg):
    for path in shapefile(tmp_path, encoding, cpg):
        path.rename(path.with_suffix(path.suffix.upper()))
    town = Sketch(tmp_path).set(sites={"path": "避難 所.SHP"}).town()
    assert town.sites["name"].tolist() == ["表示能力ビル"]
    assert ("encoding_guessed" in counts(town)) == (encoding == "cp932" and cpg in (None, "UTF-8"))


@pytest.mark.parametrize("name", ["町 #1", "a;b", "100%25", "危険!", "[新] {x}", "old.zip files"])
@pytest.mark.parametrize("suffix", ["gpkg", "shp", "tif"])
def test_any_characters_in_a_path(tmp_path, name, suffix):
    (tmp_path / "plain").mkdir()
    sketch = Sketch(tmp_path / "plain")
    if suffix == "tif":
        sketch.raster("p.tif", [[10]], 0, 5, 10)
    else:
        sketch.people([(0, 0)], [10], file=f"p.{suffix}")
    for path in list(sketch.folder.glob("p.*")):
        path.rename(path.with_name(name + path.suffix))
    sketch.folder = sketch.folder.rename(tmp_path / name)
    assert sketch.set(population={"path": f"{name}.{suffix}", "count": "n"}).build().people == 10


def test_zipped_shapefiles(tmp_path):
    parts = shapefile(tmp_path, "cp932", None)
    with zipfile.ZipFile(tmp_path / "a.ZIP", "w") as archive:
        for path in parts:
            archive.write(path, f"../フォルダ/{path.name}")
    sketch = Sketch(tmp_path).set(sites={"path": "a.ZIP"})
    assert sketch.town().sites["name"].tolist() == ["表示能力ビル"]
    with zipfile.ZipFile(tmp_path / "a.ZIP", "a") as archive:
        archive.writestr("other.shp", "")
    with pytest.raises(InputError, match="“layer” must name one"):
        sketch.town()
    assert len(sketch.set(sites={"path": "a.ZIP", "layer": "避難 所"}).town().sites) == 1


@pytest.mark.parametrize("name", ["a.gpkg", "a.geojson", "a.zip", "a.tif", "a.shp", "a.xlsx", "a"])
def test_damaged_and_missing_files_are_named(tmp_path, name):
    sketch = Sketch(tmp_path).set(population={"path": name})
    with pytest.raises(InputError, match=f"{name}: The file .* does not exist"):
        sketch.town()
    (tmp_path / name).write_bytes(b"\x00\x01 not a map")
    with pytest.raises(InputError, match=f"^{name}: "):
        sketch.town()


def test_a_file_of_several_layers_needs_a_clear_choice(tmp_path):
    sketch = Sketch(tmp_path)
    gpd.read_file(tmp_path / "sites.gpkg").to_file(tmp_path / "roads.gpkg", layer="nodes")
    assert counts(sketch.town())["layer_guessed"] == 1
    with pytest.raises(InputError, match="“roads”, “nodes”"):
        sketch.set(roads={"path": "roads.gpkg", "layer": "streets"}).town()


def test_curved_measured_and_raised_lines(tmp_path):
    x, y = CORNER
    # A CircularString with Z and M: a half circle of radius 500 m.
    points = np.array([[x, y, 1, 0], [x + 500, y + 500, 2, 1], [x + 1000, y, 3, 2]], "<f8")
    wkb = b"\x01" + np.array([3008, 3], "<u4").tobytes() + points.tobytes()
    geometry = np.array([wkb], dtype=object)
    pyogrio.raw.write(tmp_path / "c.gpkg", geometry, [], [], geometry_type="Unknown", crs=CRS)
    roads = Sketch(tmp_path).set(roads={"path": "c.gpkg"}).build().roads
    assert roads["length_m"].sum() == pytest.approx(500 * np.pi, abs=1)


def test_too_many_features_are_refused_before_reading(tmp_path, monkeypatch):
    sketch = Sketch(tmp_path).roads([line((0, i), (1000, i)) for i in range(3)])
    monkeypatch.setattr(vector, "MAX_FEATURES", 2)
    monkeypatch.setattr(pyogrio, "read_dataframe", None)
    with pytest.raises(TooLargeError, match="3 features, and the limit is 2. Clip"):
        sketch.town()


def test_inputs_are_not_changed(tmp_path):
    sketch = Sketch(tmp_path)
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    sketch.build()
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before
