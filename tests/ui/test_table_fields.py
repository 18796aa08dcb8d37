"""The dock offers the fields of a text table that the worker will find in it."""

import pytest
from mixed_evacuation.core.scenario.catalogue import all_sources
from mixed_evacuation.core.text.headings import field_names
from mixed_evacuation.ui.form import files
from mixed_evacuation.ui.form.draft import ScenarioDraft
from osgeo import gdal
from text.awkward_tables import FIELDS, TABLES
from village import village_layers


@pytest.mark.parametrize("encoding", ["utf-8-sig", "cp932", "utf-16"])
@pytest.mark.parametrize("kind", TABLES)
def test_the_dock_finds_the_header(tmp_path, kind, encoding):
    (tmp_path / "sites.csv").write_bytes(TABLES[kind].encode(encoding))
    assert files._open_table(tmp_path / "sites.csv").fields().names() == FIELDS


def opened(path):
    (layer,) = files.open_layers(path, all_sources()["sites"])
    return layer


def labels(layer):
    return [field.displayName() for field in layer.fields()]


def places_by(label, layer, job, folder):
    """Return the places that the worker finds when the field shown as `label` is chosen."""
    values = {"sites.capacity": layer.fields().names()[labels(layer).index(label)]}
    draft = ScenarioDraft(values, {**village_layers(), "sites": layer})
    return job.check(job.save(draft, folder), folder / "check")[1]["site_capacity"]


def test_blank_and_repeated_headings_are_named_as_qgis_names_them(tmp_path):
    headings = ["lon", "lat", "", "n", "N", "n_1", "field_2", "field_8", "n"]
    (tmp_path / "s.csv").write_text(",".join(headings) + "\n" + ",".join("123456789"))
    assert opened(tmp_path / "s.csv").fields().names() == field_names(headings)


@pytest.mark.parametrize("suffix", ["csv", "xlsx"])
def test_a_merged_header_is_shown_and_read_alike(job, tmp_path, suffix):
    text = "一覧,,,,\n名称,位置,,収容人数,\n,緯度,経度,屋内,屋外\n公民館,33.11522,135.35707,75,20\n"
    path = tmp_path / f"s.{suffix}"
    (tmp_path / "s.csv").write_text(text, "utf-8")
    if suffix == "xlsx":
        table = gdal.OpenEx(str(tmp_path / "s.csv"), open_options=["HEADERS=NO"])
        gdal.VectorTranslate(str(path), table, format="XLSX")
    layer = opened(path)
    assert labels(layer) == ["名称", "位置 緯度", "位置 経度", "収容人数 屋内", "収容人数 屋外"]
    assert places_by("収容人数 屋外", layer, job, tmp_path) == 20


def test_a_kml_file_goes_to_the_worker_with_its_japanese_fields(job, tmp_path):
    data = '<Data name="収容人数"><value>75</value></Data>'
    data += '<Data name="海抜高度"><value>7</value></Data>'
    (tmp_path / "s.kml").write_text(
        f"<kml><Document><Placemark><ExtendedData>{data}</ExtendedData><Point><coordinates>"
        "135.35707,33.11522</coordinates></Point></Placemark></Document></kml>",
        "utf-8",
    )
    draft = ScenarioDraft({}, {**village_layers(), "sites": opened(tmp_path / "s.kml")})
    assert job.check(job.save(draft, tmp_path), tmp_path / "check")[1]["site_capacity"] == 75
