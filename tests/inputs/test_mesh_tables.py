"""Tables that give a mesh code for each row, and no coordinates."""

import zipfile

import pytest
import shapely
from inputs.sketch import Sketch, counts, lon_lat
from mixed_evacuation.core.errors import InputError
from mixed_evacuation.core.inputs import read_town
from mixed_evacuation.core.inputs.formats.mesh_codes import mesh_cell
from mixed_evacuation.core.pipeline import plan_scenario
from mixed_evacuation.core.scenario import load_scenario

HEADER = (
    "KEY_CODE,HTKSYORI,HTKSAKI,GASSAN,T001142001,T001142002\r\n"
    ",,,,　人口（総数）,　７５歳以上人口　総数\r\n"
)
HOME, NEXT_DOOR = "5035405011", "5035405012"
"""Cells of 250 m at the start of the sketch's road."""
ROWS = f"{HOME},1,,{NEXT_DOOR},8,9\r\n{NEXT_DOOR},2,{HOME},,4,*\r\n"


def table(folder, text=HEADER + ROWS, encoding="cp932", **keys):
    return Sketch(folder).text("population", "tblT001142Q5035.txt", text, encoding, **keys)


@pytest.mark.parametrize(
    ("code", "height_seconds"),
    [
        *(("5339", 2400), ("533935", 300), ("5339354", 150), ("533935885", 60)),
        *(("53393599", 30), ("533935992", 15), ("5339359921", 7.5), ("53393599212", 3.75)),
    ],
)
def test_every_size_of_cell_holds_tokyo_tower(code, height_seconds):
    west, south, width, height = mesh_cell(code)
    assert west <= 139.745433 < west + width
    assert south <= 35.658581 < south + height
    assert (height * 3600, width / height) == pytest.approx((height_seconds, 1.5))


@pytest.mark.parametrize("code", ["", "533", "533985", "5339355", "533935990", "13102001001"])
def test_other_codes_are_no_cells(code):
    assert mesh_cell(code) is None


@pytest.mark.parametrize("keys", [{}, {"count": "T001142001"}])
def test_every_cell_has_its_own_total_whatever_is_secret(tmp_path, keys):
    sketch = table(tmp_path, **keys)
    town = sketch.town()
    assert town.population["people"].tolist() == [8, 4]
    assert shapely.area(town.population.geometry[0]) == pytest.approx(290 * 231, rel=0.01)
    west, south, width, height = mesh_cell(HOME)
    assert shapely.box(west, south, west + width, south + height).contains(
        shapely.Point(lon_lat(50, 0))
    )
    assert not counts(town).keys() & {"count_missing", "count_secret"}
    assert sketch.build().network.sources.people.sum() == pytest.approx(12)


def test_a_secret_age_group_is_neither_lost_nor_doubled(tmp_path):
    town = table(tmp_path, count="T001142002").town()
    assert (town.population["people"].sum(), counts(town)["count_secret"]) == (9, 1)
    town = table(tmp_path, must_drive="T001142002").town()
    assert town.population["must_drive_share"].tolist() == [0.75, 0.75]


def test_the_zip_as_it_is_downloaded(tmp_path):
    with zipfile.ZipFile(tmp_path / "tblT001142Q5035.zip", "w") as archive:
        archive.writestr("tblT001142Q5035.txt", (HEADER + ROWS).encode("cp932"))
    sketch = Sketch(tmp_path).set(population={"path": "tblT001142Q5035.zip"})
    assert sketch.town().population["people"].sum() == 12


def test_tables_pasted_together_count_each_cell_once(tmp_path):
    coarser = f"{HOME[:9]},0,,,15,9\r\n"
    town = table(tmp_path, HEADER + ROWS + HEADER + ROWS + HEADER + coarser).town()
    assert town.population["people"].sum() == 15


def test_cells_of_100_m_have_ten_digits_too(tmp_path):
    text = "メッシュコード,人口\n5035405000,5\n5035405011,6\n5035405009,7\n"
    population = table(tmp_path, text, "utf-8").town().population
    assert population.area.tolist() == pytest.approx([116 * 92.4] * 3, rel=0.01)


@pytest.mark.parametrize(
    ("text", "error"),
    [
        (HEADER + "5.03541E+09,0,,,8,1\n", "“5.03541E\\+09” in “KEY_CODE” of row 3 is not a mesh"),
        (HEADER.replace("T001142", "T000918") + ROWS, "Choose the field that counts the people"),
        ("KEY_CODE,HYOSYO,NAME,T001081001\n303910011,2,浜,8\n", "Download their boundaries"),
        ("id,people\n1,8\n", "No columns of coordinates"),
    ],
)
def test_tables_that_cannot_be_placed_or_counted_are_refused(tmp_path, text, error):
    with pytest.raises(InputError, match=error):
        table(tmp_path, text).town()


def test_the_shared_cases_of_people_and_sites(shared, tmp_path):
    def scenario(case, name="scenario"):
        return load_scenario(shared / "cases" / case / f"{name}.json")

    for case, people in (("estat-kigo-e-joined", 400), ("estat-mesh-table", 123)):
        assert read_town(scenario(case)).population["people"].sum() == people
    assert plan_scenario(scenario("gsi-sites-not-for-tsunami"), tmp_path).summary["time_s"] == 920
    repeated = read_town(scenario("sites-repeated-rows"))
    assert (repeated.sites["capacity"].tolist(), counts(repeated)["site_repeated"]) == ([30], 1)
    for name in ("scenario", "defaults"):
        capacities = read_town(scenario("p20-shelters", name)).sites["capacity"]
        assert capacities.tolist() == [30, float("inf")]
    with pytest.raises(InputError, match="Choose the shapefile"):
        read_town(scenario("p20-jpgis-xml"))
