"""The algorithms, alone and in a model."""

import csv

import pytest
from mixed_evacuation.core.scenario import RULES
from mixed_evacuation.core.scenario.presets import PRESETS
from mixed_evacuation.ui.form.draft import ScenarioDraft
from mixed_evacuation.ui.processing.form_parameters import form_parameters
from mixed_evacuation.ui.processing.provider import Provider
from mixed_evacuation.ui.results.run import read_run
from overpass_stand_in import one_street, overpass
from qgis.core import (
    QgsApplication,
    QgsProcessingContext,
    QgsProcessingFeatureSourceDefinition,
    QgsProcessingFeedback,
    QgsProcessingModelAlgorithm,
    QgsProcessingModelChildAlgorithm,
    QgsProcessingModelChildParameterSource,
    QgsProject,
    QgsVectorLayer,
)
from village import line, memory_layer, village_layers


class Feedback(QgsProcessingFeedback):
    def __init__(self):
        super().__init__()
        self.errors, self.warnings, self.notes = [], [], []

    def pushInfo(self, text):
        self.notes.append(text)

    def reportError(self, text, fatal=False):
        self.errors.append(text)

    def pushWarning(self, text):
        self.warnings.append(text)


@pytest.fixture(autouse=True)
def provider():
    provider = Provider()
    QgsApplication.processingRegistry().addProvider(provider)
    yield provider
    QgsApplication.processingRegistry().removeProvider(provider)


@pytest.fixture
def inputs(tmp_path):
    layers = village_layers()
    QgsProject.instance().addMapLayers(list(layers.values()))
    given = {source.upper(): layer.id() for source, layer in layers.items()}
    return {**given, "STEP_S": 10, "OUTPUT": str(tmp_path / "out")}


def run(algorithm, parameters):
    if isinstance(algorithm, str):
        algorithm = QgsApplication.processingRegistry().createAlgorithmById(
            f"mixedevacuation:{algorithm}"
        )
    context, feedback = QgsProcessingContext(), Feedback()
    context.setProject(QgsProject.instance())
    assert algorithm.checkParameterValues(parameters, context) == (True, "")
    results, succeeded = algorithm.run(parameters, context, feedback)
    assert succeeded != bool(feedback.errors), feedback.errors
    return results, feedback


def test_ids_are_stable_and_everything_has_help(provider):
    names = {algorithm.name() for algorithm in provider.algorithms()}
    assert names == {
        "plan",
        "planscenario",
        "check",
        "downloadroads",
        "export",
        "replay",
        "batch",
        "sheets",
    }
    assert all(algorithm.shortHelpString() for algorithm in provider.algorithms())
    parameters = [parameter.name() for parameter in form_parameters()]
    assert len(set(parameters)) == len(parameters)


def test_plan_takes_the_units_of_the_dock_and_warns_of_the_stranded(inputs, tmp_path):
    closed = memory_layer("LineString", "closed", [], [(line((0, 0), (400, 0)),)])
    more = {"DELAY_MIN": 2, "CAR_SPEED_KMH": 18, "SITES_CAPACITY_ALL": 60, "WHAT_IF_ROADS": closed}
    more |= {"STRESS_RUNS": 2, "STRESS_DEPARTURES": 2, "STRESS_SPREAD_MIN": 3}
    results, feedback = run("plan", {**inputs, **more, "OUTPUT_STRANDED": str(tmp_path / "s.gpkg")})
    assert (results["PEOPLE"], results["STRANDED"], results["PROVEN"]) == (120, 20, True)
    assert results["HEADLINE"] in feedback.warnings
    assert results["STREET_TIME_S"] > 0 and results["STREET_LOST"] is not None
    assumed = {
        row["key"]: row["value"] for row in read_run(tmp_path / "out").summary["assumptions"]
    }
    assert (assumed["delay_s"], assumed["car_speed"], assumed["walk_speed"]) == (120, 5, 1)
    assert (assumed["stress.departures"], assumed["stress.spread_s"]) == ("rayleigh", 180)
    assert "In the stress test" in results["HEADLINE"]
    stranded = QgsVectorLayer(results["OUTPUT_STRANDED"])
    assert sum(row["people"] for row in stranded.getFeatures()) == 20


def test_downloaded_roads_are_reused_with_their_date_until_refreshed(tmp_path):
    found = []
    with overpass(one_street("residential"), one_street("primary")) as server:
        area = {"EXTENT": "133.495,133.505,33.495,33.505 [EPSG:4326]", "SERVER": server.url}
        for at, more in enumerate([{}, {}, {"REFRESH": True}]):
            out = {"OUTPUT": str(tmp_path / f"{at}.gpkg")}
            results, feedback = run("downloadroads", {**area, **more, **out})
            road = next(QgsVectorLayer(results["OUTPUT"]).getFeatures())
            assert f"downloaded on {road['downloaded'][:10]}" in " ".join(feedback.notes)
            found.append(road["highway"])
    assert found == ["residential", "residential", "primary"]


def test_check_honours_selected_features(inputs, tmp_path):
    sites = QgsProject.instance().mapLayer(inputs["SITES"])
    school = sites.getFeature(1)
    school["name"] = "School"
    sites.dataProvider().addFeature(school)
    sites.selectByExpression("name = 'School'")
    selected = QgsProcessingFeatureSourceDefinition(sites.id(), True)
    results, _ = run(
        "check", {**inputs, "SITES": selected, "OUTPUT_SITES": str(tmp_path / "s.shp")}
    )
    found = QgsVectorLayer(results["OUTPUT_SITES"]).getFeatures("kind != 'exit'")
    assert [site["name"] for site in found] == ["School"] and results["PEOPLE"] == 120


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"SITES": None, "HAZARD": None}, "Choose an inundation area"),
        ({"POPULATION_COUNT": "district"}, "homes: Field “district” of feature 1 is “West”"),
        ({"SITES_CAPACITY": "収容人数", "SITES_CAPACITY_ALL": 5}, "not both"),
    ],
)
def test_bad_input_is_one_sentence(inputs, change, message):
    (error,) = run("plan", {**inputs, **change})[1].errors
    assert message in error and "Traceback" not in error


def test_a_model_plans_and_exports(inputs, tmp_path):
    model, source = QgsProcessingModelAlgorithm("m"), QgsProcessingModelChildParameterSource
    steps = {
        "plan": {name: source.fromStaticValue(value) for name, value in inputs.items()},
        "export": {
            "RESULT": source.fromChildOutput("plan", "RESULT"),
            "OUTPUT": source.fromStaticValue(str(tmp_path / "t.csv")),
        },
    }
    for name, parameters in steps.items():
        child = QgsProcessingModelChildAlgorithm(f"mixedevacuation:{name}")
        child.setChildId(name)
        for parameter, value in parameters.items():
            child.addParameterSources(parameter, [value])
        model.addChildAlgorithm(child)
    results, feedback = run(model, {})
    assert not feedback.errors
    result = results["CHILD_RESULTS"]["plan"]["RESULT"]
    for name, message in ((tmp_path / "t.csv", None), (result, "the result itself")):
        if message is None:
            assert not run("export", {"RESULT": result, "OUTPUT": str(name), "OVERWRITE": True})[
                1
            ].errors
            message = "exists"
        assert message in run("export", {"RESULT": result, "OUTPUT": str(name)})[1].errors[0]


def test_a_batch_outlives_a_bad_scenario(tmp_path):
    ScenarioDraft({"settings.step_s": 10}, village_layers()).save(
        tmp_path / "good.json", lambda: False
    )
    (tmp_path / "bad.json").write_text("{")
    files = [str(tmp_path / name) for name in ("bad.json", "good.json")]
    results, feedback = run(
        "batch", {"SCENARIOS": files, "VALUES": "3", "OUTPUT": str(tmp_path / "b")}
    )
    assert results["FAILED"] == len(feedback.warnings) == 1
    with open(results["TABLE"], encoding="utf-8-sig") as file:
        rows = [(row["status"], row["delay_s"]) for row in csv.DictReader(file)]
    assert rows == [("failed", "180"), ("done", "180")]


def test_a_result_is_replayed_in_sumo_or_only_exported(plan_village, tmp_path):
    planned = plan_village({})
    given = {"RESULT": str(planned.package), "OUTPUT": str(tmp_path / "再現")}
    results, _ = run("replay", given)
    assert 0 < results["TIME_50_S"] <= results["TIME_95_S"] <= results["TIME_S"]
    assert results["NOT_ARRIVED"] == 0
    results, _ = run("replay", {**given, "EXPORT_ONLY": True})
    assert results["TIME_S"] is None and (tmp_path / "再現" / "plan.net.xml").exists()


def test_plan_keeps_the_planners_own_arrows_and_districts(inputs):
    arrows = memory_layer("LineString", "arrows", [], [(line((400, 0), (450, 0)),)])
    own = {"RULE": RULES.index("signposts"), "ARROWS_WALK": arrows, "DISTRICTS_WALK": "West=Hall"}
    results, _ = run("plan", {**inputs, **own, "POPULATION_DISTRICT": "district"})
    assert results["STRANDED"] == 30
    assert "Your own choices kept: 2." in results["HEADLINE"]


def test_the_log_names_each_default_that_a_preset_replaces(inputs):
    dogami = 1 + list(PRESETS).index("dogami")
    _, feedback = run("check", {**inputs, "PRESET": dogami, "WALK_SPEED_MS": 1, "DELAY_MIN": 2})
    (warning,) = (text for text in feedback.warnings if "preset" in text)
    assert warning.startswith("“Walking speed” stood at its default, 1 m/s, so the preset's 1.22")
    preset = next(each for each in form_parameters() if each.name() == "PRESET")
    assert "even if typed" in preset.description()
    assert "the preset replaces both" in preset.help()
