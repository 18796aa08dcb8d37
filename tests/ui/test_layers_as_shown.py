"""Whatever QGIS shows of a layer is what the worker gets."""

import json

import pytest
from mixed_evacuation.core.errors import InputError
from mixed_evacuation.core.scenario.catalogue import all_sources
from mixed_evacuation.ui.compat import WHOLE
from mixed_evacuation.ui.form.draft import ScenarioDraft
from mixed_evacuation.ui.form.encodings import better_encoding
from mixed_evacuation.ui.form.files import open_layers
from osgeo import gdal, osr
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsField,
    QgsProject,
    QgsRasterLayer,
    QgsRasterRange,
    QgsVectorFileWriter,
    QgsVectorLayer,
    QgsVectorLayerJoinInfo,
)
from village import X, Y, memory_layer, point, village_layers


@pytest.fixture
def homes(tmp_path):
    """The village's homes as a shapefile: 80 and 40 people."""
    path, options = str(tmp_path / "住 民.shp"), QgsVectorFileWriter.SaveVectorOptions()
    options.driverName, options.fileEncoding = "ESRI Shapefile", "UTF-8"
    context = QgsProject.instance().transformContext()
    QgsVectorFileWriter.writeAsVectorFormatV3(
        village_layers()["population"], path, context, options
    )
    return QgsVectorLayer(path, "homes")


@pytest.fixture
def check(job, tmp_path):
    def check(values=None, **layers):
        layers = {**village_layers(), **layers}
        scenario = job.save(ScenarioDraft(values or {}, layers), tmp_path)
        return job.check(scenario, tmp_path / "check")[1]

    return check


def saved(tmp_path, values=None, **layers):
    layers = {**village_layers(), **layers}
    ScenarioDraft(values or {}, layers).save(tmp_path / "s.json", lambda: False)
    return json.loads((tmp_path / "s.json").read_text())


def test_a_plain_file_is_not_copied_and_keeps_a_crs_set_in_qgis(homes, tmp_path):
    assert saved(tmp_path, population=homes)["population"] == {
        "path": "住 民.shp",
        "label": "homes",
    }
    homes.setCrs(QgsCoordinateReferenceSystem("EPSG:6675"))
    assert saved(tmp_path, population=homes)["population"]["crs"] == "EPSG:6675"


def test_a_filter_counts(homes, check):
    homes.setSubsetString("JINKO > 50")
    assert check(population=homes)["people"] == 80


def test_a_selection_counts_only_when_asked(homes, check):
    homes.selectByExpression("JINKO = 40")
    assert check(population=homes)["people"] == 120
    assert check({"population.selected_only": True}, population=homes)["people"] == 40


def test_unsaved_edits_count_and_stay_unsaved(homes, check, tmp_path):
    before = (tmp_path / "住 民.dbf").read_bytes()
    homes.startEditing()
    homes.changeAttributeValue(0, 1, 7)
    homes.addFeature(homes.getFeature(1))
    assert check(population=homes)["people"] == 7 + 40 + 40
    assert homes.isModified() and (tmp_path / "住 民.dbf").read_bytes() == before
    homes.rollBack()


def test_saved_edits_count_while_qgis_still_holds_the_geopackage(check, tmp_path):
    path = str(tmp_path / "homes.gpkg")
    options = QgsVectorFileWriter.SaveVectorOptions()
    context = QgsProject.instance().transformContext()
    QgsVectorFileWriter.writeAsVectorFormatV3(
        village_layers()["population"], path, context, options
    )
    layers, homes = village_layers(), QgsVectorLayer(path, "homes")
    del layers["population"]
    for source, layer in layers.items():  # As plain files, so that the worker's cache is used.
        name = str(tmp_path / f"{source}.gpkg")
        QgsVectorFileWriter.writeAsVectorFormatV3(layer, name, context, options)
        layers[source] = QgsVectorLayer(name, source)
    homes.startEditing()
    for count in (7, 8):
        homes.changeAttributeValue(1, homes.fields().indexOf("JINKO"), count)
        assert homes.commitChanges(False)
        assert check(population=homes, **layers)["people"] == count + 40
    homes.rollBack()


def test_a_source_that_breaks_off_is_not_taken_for_a_smaller_town(homes, check, tmp_path):
    homes.addExpressionField("1", QgsField("virtual", WHOLE))
    table = tmp_path / "住 民.dbf"
    table.write_bytes(table.read_bytes()[:-100])
    with pytest.raises(InputError, match="“homes” could not be copied whole"):
        check(population=homes)


def test_joined_and_virtual_fields_count(homes, check):
    rows = [(None, "West", 5), (None, "Middle", 6)]
    night = memory_layer("None", "night", ["district:string", "n:int"], rows)
    join = QgsVectorLayerJoinInfo()
    join.setJoinLayer(night)
    join.setJoinFieldName("district")
    join.setTargetFieldName("district")
    homes.addJoin(join)
    homes.addExpressionField('"night_n" * 10', QgsField("tourists", WHOLE))
    assert check({"population.count": "tourists"}, population=homes)["people"] == 110


def test_awkward_fields_lose_no_feature_and_errors_name_its_id(check):
    fields = ["fid:int", "FID:string", "geom:string", "tags:stringlist", "people:string"]
    rows = [(point(0, 0), 1, "a", "b", ["x"], count) for count in ("3", "4", "many")]
    homes = memory_layer("Point", "my homes", fields, rows)
    homes.dataProvider().deleteFeatures([1])
    with pytest.raises(InputError, match="my homes.*“people” of feature 3 is “many”"):
        check(population=homes)
    homes.dataProvider().changeAttributeValues({3: {4: "5"}})
    assert check(population=homes)["people"] == 9


def test_a_raster_keeps_the_no_data_set_in_qgis(check, tmp_path):
    path = str(tmp_path / "people.asc.tif")
    raster = gdal.GetDriverByName("GTiff").Create(path, 3, 1, 1, gdal.GDT_Byte)
    raster.SetGeoTransform((X, 100, 0, Y + 50, 0, -100))
    raster.SetProjection(osr.GetUserInputAsWKT("EPSG:6674"))
    raster.WriteRaster(0, 0, 3, 1, bytes([10, 99, 20]))
    del raster
    layer = QgsRasterLayer(path, "grid")
    assert check(population=layer)["people"] == pytest.approx(129)
    layer.dataProvider().setUserNoDataValue(1, [QgsRasterRange(99, 99)])
    assert check(population=layer)["people"] == pytest.approx(30)


@pytest.mark.parametrize(
    ("encoding", "mark"), [("cp932", ","), ("utf-8-sig", ";"), ("utf-16", "\t")]
)
def test_a_spreadsheet_opens_with_its_japanese_headers(check, tmp_path, encoding, mark):
    rows = [
        ["避難場所一覧", "", "", ""],
        ["名称", "緯度", "経度", "収容人数"],
        ["公民館", "33.11522", "135.35707", "75"],
    ]
    path = tmp_path / "避難 #1.csv"
    path.write_text("\r\n".join(map(mark.join, rows)), encoding)
    (layer,) = open_layers(path, all_sources()["sites"])
    assert layer.fields().names() == rows[1]
    assert check({"sites.capacity": "収容人数"}, sites=layer)["site_capacity"] == 75


def test_shift_jis_is_noticed_and_put_right(shared, planner):
    path = next((shared / "data/formats/shelters_sjis_no_cpg").glob("*.shp"))
    (opened,) = open_layers(path, all_sources()["sites"])
    assert next(opened.getFeatures())["SAFIELD004"] == "越前市生涯学習センター"

    garbled = QgsProject.instance().addMapLayer(QgsVectorLayer(str(path), "shelters"))
    garbled.selectAll()
    with pytest.raises(InputError, match="garbled.*Shift_JIS"):
        ScenarioDraft({"sites.selected_only": True}, {**village_layers(), "sites": garbled})
    planner.choose("sites", "shelters")
    assert "garbled" in planner["sites.remark"].text()
    planner.click("sites.recode")
    assert next(garbled.getFeatures())["SAFIELD004"] == "越前市生涯学習センター"
    assert better_encoding(garbled) is None and not planner["sites.remark"].text()


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"population.selected_only": True}, "Nothing is selected in “homes”"),
        ({"roads.width": "gone"}, "“streets” has no field “gone”.*“Width”"),
        ({"wave.layer_id": "removed"}, "“Arrival of the water” is no longer in the project"),
        ({"sites.filter.contains": "津波"}, "fill in both"),
        ({"questions.towers.count": 1, "questions.towers.budget": 5}, "either"),
    ],
)
def test_what_would_silently_change_the_plan_is_refused(values, message):
    with pytest.raises(InputError, match=message):
        ScenarioDraft(values, village_layers())
