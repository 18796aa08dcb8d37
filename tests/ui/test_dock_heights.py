"""Elevation and stairs in the dock and in Processing."""

import pytest
from mixed_evacuation.core.errors import InputError
from mixed_evacuation.core.scenario import load_scenario
from mixed_evacuation.ui.processing.form_reader import FormReader
from mixed_evacuation.ui.processing.plan import PlanFromLayers
from qgis.core import QgsProcessingContext, QgsProject
from village import village_layers


def test_the_hilly_example_opens_and_takes_a_download_or_a_folder(planner, tmp_path):
    planner.click("example_hills")
    assert planner["elevation"].currentLayer().name() == "elevation"
    download = tmp_path / "FG-GML-5035-52-DEM5A.zip"
    download.write_bytes(b"only the worker reads it")
    for action, path in (("elevation.open", download), ("elevation.folder", tmp_path)):
        planner.click(action, path=path)
        planner.click("save_scenario", path=tmp_path / "out.json")
        scenario = load_scenario(tmp_path / "out.json")
        assert scenario.elevation.path == path
    assert (scenario.sites.height, scenario.sites.stair_width) == ("height_m", "stairs_m")


def test_processing_takes_one_source_of_elevation(tmp_path):
    algorithm, context = PlanFromLayers(), QgsProcessingContext()
    algorithm.initAlgorithm()
    layers = village_layers()
    QgsProject.instance().addMapLayers(list(layers.values()))
    context.setProject(QgsProject.instance())
    given = {source.upper(): layer.id() for source, layer in layers.items()}
    given |= {"ELEVATION_FOLDER": str(tmp_path), "SLOPE": 1, "SITES_HEIGHT_ALL": 21}
    FormReader(algorithm, given, context).draft.save(tmp_path / "out.json", lambda: False)
    scenario = load_scenario(tmp_path / "out.json")
    assert scenario.elevation.path == tmp_path
    assert (scenario.settings.slope, scenario.sites.height) == ("cabinet-office", 21)
    with pytest.raises(InputError, match="only one"):
        FormReader(algorithm, {**given, "ELEVATION_FILE": str(tmp_path / "a.zip")}, context)
