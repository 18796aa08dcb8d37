"""The rehearsal in the dock, on the village."""

from mixed_evacuation.core.text.wording import duration
from mixed_evacuation.ui.results.street import street_time_text
from mixed_evacuation.ui.widgets.chart_view import ChartView
from test_dock_runs import summary, visible_looks


def test_those_caught_on_the_street_are_shown_though_the_plan_strands_nobody(planner, village):
    # The plan counts on 1.4 lanes and the street has one.
    for key, value in {"must_drive_share": 100, "lane_width_m": 4.2, "deadline_s": 11.5}.items():
        planner.enter(f"settings.{key}", value)
    planner.click("run")
    street = summary()["street"]
    assert summary()["stranded"] == 0 < street["caught"]
    time = duration(street["time_s"])
    assert planner.rows("scenarios")[0][2] == f"{time}, but {street['caught']} not safe"
    assert planner["headline"].property("tone") == "bad"
    assert "street_caught" in visible_looks()
    lines = {line.label: line for line in planner.dock.findChild(ChartView).chart.series}
    assert lines["Everyone, on the street"].points[-1][1] == street["safe"]
    planner.choose("view", "On the street")
    assert {"street_caught", "street_junctions"} <= visible_looks()


def test_a_gridlock_and_a_run_that_was_not_rehearsed_have_no_time():
    assert street_time_text(None, 12) == "gridlock, 12 not safe"
    assert street_time_text(None, None) == "-"
