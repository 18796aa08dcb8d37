"""Elevation as a raster, as a folder of tiles, and as GSI's downloads."""

import io
import zipfile

import numpy as np
import pytest
import rasterio
import shapely
from inputs.sketch import CORNER, Sketch, counts, in_degrees
from mixed_evacuation.core.errors import InputError
from mixed_evacuation.core.inputs.formats.gsi_elevation import read_gsi_tiles

WORLD = (-180, -90, 180, 90)
RAMP = np.tile(np.arange(5, 1000, 10) / 10, (4, 1))


def heights(sketch, *places):
    return sketch.town().elevation.height_m(np.array(places) + CORNER)


def gsi_tile(cells, start="0 0", encoding="utf-8"):
    """Three rows of four cells, around the sketch's road."""
    west, south, east, north = in_degrees(shapely.box(0, -300, 1000, 300)).bounds
    rows = "\r\n".join(f"{'データなし' if cell < -999 else '地表面'},{cell}" for cell in cells)
    return (
        f'<Dataset><DEM gml:id="DEM001"><gml:lowerCorner>{south} {west}</gml:lowerCorner>'
        f"<gml:upperCorner>{north} {east}</gml:upperCorner><gml:high>3 2</gml:high>"
        f"<gml:tupleList>\r\n{rows}\r\n</gml:tupleList>"
        f'<gml:sequenceRule order="+x-y">Linear</gml:sequenceRule>'
        f"<gml:startPoint>{start}</gml:startPoint></DEM></Dataset>"
    ).encode(encoding)


def zipped(members):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return packed.getvalue()


@pytest.mark.parametrize(
    ("name", "tiles", "cells", "lowest", "highest"),
    [("3624-30-DEM5B", 8, 134_630, -0.1, 20.21), ("3926-76-DEM10B", 1, 297, 0, 16.6)],
)
def test_real_downloads_have_their_cells(shared, name, tiles, cells, lowest, highest):
    found = read_gsi_tiles(shared / "data" / "formats" / f"FG-GML-{name}.zip", WORLD, name)
    values = np.concatenate([tile.values[~np.isnan(tile.values)] for tile in found])
    assert (len(found), len(values)) == (tiles, cells)
    assert (values.min(), values.max()) == pytest.approx((lowest, highest))


@pytest.mark.parametrize("encoding", ["utf-8", "cp932"])
def test_a_nested_download_that_starts_mid_row_is_put_in_place(tmp_path, encoding):
    tile = gsi_tile([1.5, -9999.0, 7.0, -0.5], "1 1", encoding)
    inner = zipped({"a-DEM5A.xml": tile, "fmdid.xml": b"<MD_Metadata/>"})
    (tmp_path / "PackDLMap.zip").write_bytes(zipped({"a.zip": inner}))
    sketch = Sketch(tmp_path).set(elevation={"path": "PackDLMap.zip"})
    found = heights(sketch, (125, 0), (375, 0), (625, 0), (875, 0), (125, -200), (375, -200))
    np.testing.assert_allclose(found, [np.nan, 1.5, np.nan, 7, -0.5, np.nan], atol=0.05)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (zipped({"a.xml": gsi_tile([1] * 12)})[:-40], "damaged or incomplete"),
        (zipped({"a.xml": gsi_tile([1] * 12)[:-150]}), "damaged or incomplete"),
        (zipped({"a.xml": gsi_tile([1] * 14)}), "damaged or incomplete"),
        (zipped({"roads.xml": b"<Dataset><RdEdg/></Dataset>"}), "holds no heights"),
    ],
    ids=["cut zip", "cut tile", "too many cells", "another product"],
)
def test_a_bad_download_is_refused(tmp_path, content, message):
    (tmp_path / "dem.zip").write_bytes(content)
    with pytest.raises(InputError, match=f"dem.zip.*{message}"):
        Sketch(tmp_path).set(elevation={"path": "dem.zip"}).town()


def test_in_a_folder_the_finest_tile_wins_and_far_ones_are_ignored(tmp_path):
    sketch = Sketch(tmp_path).set(elevation={"path": "tiles"})
    sketch.raster("tiles/far.tif", [[9]], 90_000, 0, 10)
    with pytest.raises(InputError, match="does not overlap"):
        sketch.town()
    sketch.raster("tiles/a.tif", np.full((2, 10), 50), 0, 100, 100)
    sketch.raster("tiles/b.tif", RAMP[:, :50], 0, 20, 10)
    assert heights(sketch, (0, 0), (253, 3), (700, 0)) == pytest.approx([0, 25.3, 50], abs=1e-4)


def test_a_very_fine_survey_is_thinned_without_moving_it(tmp_path):
    sketch = Sketch(tmp_path)
    fine = np.tile(np.arange(0.25, 1000, 0.5) / 10, (40, 1))
    sketch.set(elevation=sketch.raster("dem.tif", fine, 0, 10, 0.5))
    assert sketch.town().elevation.tiles[0].values.size < fine.size / 20
    assert heights(sketch, (333, 0)) == pytest.approx([33.3])


def test_feet_are_converted_if_the_file_or_the_planner_says_so(tmp_path):
    sketch = Sketch(tmp_path)
    spec = sketch.raster("dem.tif", RAMP, 0, 20, 10)
    assert heights(sketch.set(elevation={**spec, "unit": "ft"}), (1000, 0)) == pytest.approx(30.48)
    with rasterio.open(tmp_path / "dem.tif", "r+") as raster:
        raster.units = ["US survey foot"]
    assert heights(sketch.set(elevation=spec), (1000, 0)) == pytest.approx(30.48)
    assert "elevation_in_feet" in counts(sketch.build())


def test_a_map_in_feet_with_no_unit_for_its_heights_is_a_caveat(tmp_path):
    in_feet = "+proj=utm +zone=53 +datum=WGS84 +units=ft"
    west, north = (CORNER + [-100, 100]) / 0.3048 - CORNER
    sketch = Sketch(tmp_path)
    sketch.set(elevation=sketch.raster("dem.tif", np.ones((9, 50)), west, north, 100, crs=in_feet))
    (note,) = (note for note in sketch.town().notes if note.code == "elevation_unit")
    assert note.caveat.remedy.changes == {"elevation.unit": "ft"}
