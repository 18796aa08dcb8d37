"""The dock hands meshes and NetCDF variables to the worker as they are."""

import pytest
from mixed_evacuation.core.scenario.catalogue import all_entries
from mixed_evacuation.ui.form.files import open_layers, plain_file
from osgeo import gdal


@pytest.mark.parametrize("key", ["hazard", "wave"])
def test_a_mesh_is_accepted(qgis_app, tmp_path, key):
    path = tmp_path / "mesh.csv"
    path.write_text("経度,緯度,浸水深（m）\n135.3,33.7,2.0\n", encoding="cp932")
    (layer,) = open_layers(path, all_entries()[key])
    assert plain_file(layer) == {"path": str(path)}


def test_a_variable_is_not_copied_out_of_its_file(qgis_app, tmp_path):
    path = tmp_path / "water.nc"
    bands = gdal.GetDriverByName("MEM").Create("", 3, 3, 2, gdal.GDT_Float32)
    bands.SetGeoTransform((135, 0.01, 0, 34, 0, -0.01))
    gdal.GetDriverByName("netCDF").CreateCopy(str(path), bands).FlushCache()
    found = [plain_file(layer) for layer in open_layers(path, all_entries()["wave"])]
    assert found == [{"path": str(path), "layer": name} for name in ("Band1", "Band2")]
