"""The rules of the QGIS plugin repository."""

import configparser
import zipfile
from pathlib import PurePosixPath

from mixed_evacuation import __version__
from real_qgis import make_zip


def test_the_zip_meets_the_rules(tmp_path):
    path = make_zip(tmp_path)
    with zipfile.ZipFile(path) as archive:
        names = [PurePosixPath(name) for name in archive.namelist()]
        modes = {entry.external_attr >> 16 & 0o777 for entry in archive.infolist()}
        metadata = configparser.ConfigParser()
        metadata.read_string(archive.read("mixed_evacuation/metadata.txt").decode())
    general = metadata["general"]
    inside = {str(name.relative_to("mixed_evacuation")) for name in names}
    assert path.stat().st_size < 25_000_000
    assert {"LICENSE", "__init__.py", "__main__.py", "resources/example/scenario.json"} <= inside
    assert general["icon"] in inside and "requirements.txt" not in inside
    assert {name.suffix for name in names} <= {
        "",
        ".py",
        ".txt",
        ".md",
        ".json",
        ".po",
        ".geojson",
        ".tif",
        ".svg",
        ".png",
    }
    assert modes == {0o644}
    assert general["version"] == __version__
    assert (general["qgisMinimumVersion"], general["qgisMaximumVersion"]) == ("3.22", "4.99")
    assert "OR-Tools" in general["about"]
