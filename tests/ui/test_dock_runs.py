"""Checking, running and asking further questions, on the village."""

from mixed_evacuation.core.text.wording import duration
from mixed_evacuation.ui.results import groups
from mixed_evacuation.ui.results.run import read_run
from mixed_evacuation.ui.widgets.chart_view import ChartView
from mixed_evacuation.ui.worker.client import Progress
from planner import settle, wait_until
from qgis.core import QgsProject
from qgis.PyQt.QtCore import Qt
from village import at, point


def newest(kind=groups.RUN):
    return groups.find_groups(QgsProject.instance(), kind)[0]


def summary():
    return read_run(groups.package_of(newest())).summary


def visible_looks():
    nodes = QgsProject.instance().layerTreeRoot().findLayers()
    return {groups.look_of(node.layer()) for node in nodes if node.isVisible()} - {""}


def test_the_two_scenarios_of_the_paper_and_reopening_them(planner, village, tmp_path):
    project = QgsProject.instance()
    planner.enter("name", "<b>A</b>")
    planner.click("run_both")
    rows = planner.rows("scenarios")
    assert [row[0] for row in rows] == ["<b>A</b>, with buildings", "<b>A</b>, without buildings"]
    result = summary()
    assert rows[0][1:] == [
        duration(result["time_s"]),
        duration(result["street"]["time_s"]),
        f"{100 * result['car_share']:.1f} %",
        duration(result["walk_only_time_s"]),
        "0",
    ]
    assert result["headline"] in planner["headline"].text().replace("\N{NO-BREAK SPACE}", " ")
    assert planner["headline"].property("tone") == "good"
    assert planner["headline"].textFormat() == Qt.TextFormat.PlainText
    chart = planner.dock.findChild(ChartView).chart
    assert [line.label for line in chart.series[:2]] == [row[0] for row in rows]
    planner.choose("view", "Routes")
    assert visible_looks() == {"routes", "site_numbers", "network", "flooded"}

    assert project.write(str(tmp_path / "village.qgz"))
    project.clear()
    assert not planner["scenarios"].isVisibleTo(planner.dock)
    assert project.read(str(tmp_path / "village.qgz"))
    assert planner.rows("scenarios") == rows
    assert planner["view"].currentText() == "Routes"
    newest().findLayer(groups.layers_of(newest())["routes"]).setItemVisibilityChecked(False)
    settle()
    assert planner["view"].currentText() == "(other layers are on the map)"
    planner.click("remove_run")
    newest().setName("Renamed")
    settle()
    assert planner.rows("scenarios") == [["Renamed", *rows[1][1:]]]


def test_a_closed_road_strands_people_on_every_map(planner, village):
    village["roads"].selectByExpression("name = 'Main Street west'")
    planner.click("what_if.selected")
    assert planner.rows("what_if.list") == [["Roads 1: closed"]]
    planner.click("run")
    assert planner.rows("scenarios")[0][-1] == "30"  # Of the 80 in the west, the hall takes 50.
    assert planner["headline"].property("tone") == "bad"
    assert "30 fewer" in planner["answer.what_if"].text()
    for title in [planner["view"].itemText(row) for row in range(planner["view"].count())]:
        planner.choose("view", title)
        assert {"stranded", "closed"} <= visible_looks()
        assert planner["view"].currentText() == title
    assert list(groups.layers_of(newest()))[:2] == ["closed", "stranded"]

    planner.click("what_if.site")
    planner.click_map(at(0, 200))
    planner.click("what_if.area")
    for corner in ((450, -20), (480, -20), (480, 20), (450, 20)):
        planner.click_map(at(*corner))
    planner.click_map(at(450, 20), Qt.MouseButton.RightButton)
    assert planner.rows("what_if.list")[1:] == [["Roads 2: closed"], ["Out of use: Hall"]]
    planner.click("run")
    assert planner.rows("scenarios")[0][1:] == ["nobody saved", "-", "-", "nobody saved", "120"]


def test_check_zooms_to_a_problem_and_exits_can_be_moved(planner, village):
    far = village["population"].getFeature(1)
    far.setGeometry(point(500, 650))
    village["population"].dataProvider().addFeature(far)
    planner.click("exits.remove")
    assert "Click “Check” first" in planner.message
    planner.click("check")
    assert ["People who must leave", "200"] in planner.rows("facts")
    assert visible_looks() == {"site_numbers", "network", "flooded"}

    def exits():
        sites = groups.layers_of(newest(groups.CHECK))["site_numbers"]
        return [site.geometry().asPoint() for site in sites.getFeatures("kind = 'exit'")]

    (found,) = exits()
    planner.click("exits.remove")
    planner.click_map(found)
    planner.click("exits.add")
    planner.click_map(at(750, 0))
    planner.click("check")
    (moved,) = exits()
    assert moved.distance(at(750, 0)) < 55 < moved.distance(found)
    assert len(groups.find_groups(QgsProject.instance(), groups.CHECK)) == 1

    planner.click("check_caveats.far_from_road.map")
    assert planner.dock.context.canvas.extent().center().distance(at(500, 650)) < 1
    row = next(row for row, (text,) in enumerate(planner.rows("check_repairs")) if "Exits" in text)
    planner["check_repairs"].cellClicked.emit(row, 0)
    assert planner.dock.context.canvas.extent().center().distance(found) < 1
    assert "problems" in visible_looks()
    planner.click("check_exits")
    assert "problems" not in visible_looks()


def test_cancelling_leaves_nothing_and_stopping_gives_an_honest_plan(planner):
    context, heard = planner.dock.context, []
    context.activity.progressed.connect(heard.append)
    planner.click("example")
    before = set(context.results_folder().glob("*"))
    planner.click("run", wait=False)
    wait_until(lambda: len(heard) > 2)
    assert not planner["run"].isEnabled()
    planner.click("cancel")
    assert "Cancelled" in planner.message and set(context.results_folder().glob("*")) == before

    planner.click("run", wait=False)
    context.activity.progressed.emit(Progress("Searching", 0.4, 540, 585))
    assert planner["bounds"].text() == "Best plan so far: 9 min 45 s. None can beat 9 min 00 s."
    planner.click("stop")
    assert not summary()["proven"]
    assert planner["headline"].property("tone") != "good"
    assert planner.rows("scenarios")[0][1].endswith("(unproven)")


def test_a_crashed_worker_is_a_message(planner, village, monkeypatch):
    monkeypatch.setenv("MIXEVAC_WORKER_PYTHON", "/bin/false")
    planner.click("run")
    assert "ended unexpectedly" in planner.message and planner["run"].isEnabled()


def test_a_result_never_lands_in_another_project(planner, village):
    planner.click("run", wait=False)
    QgsProject.instance().clear()
    planner.wait()
    assert not QgsProject.instance().mapLayers()


def test_a_sweep_in_minutes_against_a_deadline(planner, village):
    planner.enter("settings.deadline_s", 15)
    planner.enter("sweep.values", "５、x")
    planner.click("sweep")
    assert "give numbers" in planner.message
    planner.enter("sweep.values", "５、14.5")
    planner.click("sweep")
    assert [(row[0], row[-1]) for row in planner.rows("comparison")] == [
        ("5 min", "0"),
        ("14.5 min", "120"),
    ]
    planner["comparison"].cellDoubleClicked.emit(0, 0)
    assert planner.rows("scenarios")[0][0] == "Set out after 5 min"


def test_the_split_of_a_result_can_be_planned_for_again(planner, village):
    planner.choose("settings.rule", "Whole lanes")
    planner.click("run")
    first = summary()
    assert planner["answer.rule_cost"].text()
    assert planner["population"].findText("How people leave", Qt.MatchFlag.MatchStartsWith) == -1
    planner.choose("roads", "Use of each road")
    planner.choose("settings.rule", "Use my road split")
    planner.click("run")
    assert not planner.message
    assert (summary()["rule"], summary()["time_s"]) == ("own-split", first["time_s"])
