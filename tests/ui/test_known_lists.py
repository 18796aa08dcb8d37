"""Published lists of people and sites, opened in the dock as they were downloaded."""

import zipfile

import pytest
from mixed_evacuation.core.errors import InputError
from mixed_evacuation.core.scenario.catalogue import all_sources
from mixed_evacuation.ui.form.files import open_layers

MESH_TABLE = (
    "KEY_CODE,HTKSYORI,HTKSAKI,GASSAN,T001142001,T001142002\r\n"
    ",,,,　人口（総数）,　人口（総数）　男\r\n"
    "4935523814,0,,,123,60\r\n"
).encode("cp932")
SITES = (
    "施設・場所名,洪水,津波,緯度,経度\n公園,1,,33.11522,135.35707\n高台,1,1,33.11522,135.35807\n"
)


@pytest.mark.parametrize("zipped", [False, True])
def test_a_mesh_table(planner, village, tmp_path, zipped):
    path = tmp_path / "tblT001142Q4935.txt"
    if zipped:
        with zipfile.ZipFile(path.with_suffix(".zip"), "w") as archive:
            archive.writestr(path.name, MESH_TABLE)
        path = path.with_suffix(".zip")
    else:
        path.write_bytes(MESH_TABLE)
    planner.click("population.open", path=path)
    planner.dock.context.form.choose("hazard", None)
    planner.click("check")
    assert planner.dock.context.form.found_field("population.count") == "T001142001"
    assert ["People who must leave", "123"] in planner.rows("facts")


def test_sites_for_other_hazards_are_used_only_on_request(planner, village, tmp_path):
    path = tmp_path / "sites.csv"
    path.write_text(SITES, "utf-8-sig")
    planner.click("sites.open", path=path)
    planner.click("check")
    assert planner.dock.context.form.found_field("sites.tsunami") == "津波"
    assert ["Sites in use", "1"] in planner.rows("facts")
    planner.click("sites.use_undesignated")
    planner.click("check")
    assert ["Sites in use", "2"] in planner.rows("facts")


def test_mlits_xml_asks_for_the_shapefile(tmp_path):
    path = tmp_path / "P20.xml"
    path.write_text('<ksj:Dataset xmlns:ksj="http://nlftp.mlit.go.jp/ksj/schemas/ksj-app"/>')
    with pytest.raises(InputError, match="Choose the shapefile"):
        open_layers(path, all_sources()["sites"])
