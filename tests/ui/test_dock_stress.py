"""The stress test in the dock, on the village."""

from test_dock_runs import summary, visible_looks


def test_the_stress_test_is_asked_for_in_the_dock_and_has_a_map(planner, village):
    planner.enter("settings.deadline_s", 14)
    planner.enter("questions.stress.runs", 3)
    planner.enter("questions.stress.driving_share", 50)
    planner.click("run")
    result = summary()
    assert result["stress"]["runs"] == 3
    assert result["stress"]["caught"]["median"] > result["stranded"] == 0
    assert {row["key"]: row["value"] for row in result["assumptions"]}[
        "stress.driving_share"
    ] == 0.5
    assert planner["headline"].property("tone") != "good"
    planner.choose("view", "Stress test")
    assert "stress_roads" in visible_looks()
