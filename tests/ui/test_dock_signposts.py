"""The button that makes a plan to announce, and what a result suggests next."""

import pytest
from mixed_evacuation.ui.panels.next_step import NextStepPanel


def test_one_click_after_the_first_result_gives_the_arrows_on_the_map(planner, village):
    planner.click("run")
    planner.click("announce")
    assert planner.dock.context.form.values["settings.rule"] == "signposts"
    assert "Signs to put up" in planner["headline"].text()
    assert planner["view"].currentData() == "announce"
    assert planner["view"].findData("catchments") >= 0
    assert planner["announce"].isHidden()
    assert planner["next"].text().startswith("Next: test this plan")
    planner.click("next.publish")
    assert not planner["step.publish"].isCollapsed() and planner["step.test"].isCollapsed()
    planner.click("best_case.run")
    assert "settings.rule" not in planner.dock.context.form.values
    assert planner["next"].text().startswith("Next: make a plan")
    planner["scenarios"].selectRow(1)
    planner.click("next.announce")
    assert planner["choices.turn"].isVisibleTo(planner["step.announce"])


@pytest.mark.parametrize(
    ("more", "advice"),
    [
        ({}, "Next: publish"),
        ({"stranded": 3}, "Next: this plan does not bring everyone to safety"),
        ({"street": {"caught": 0, "stuck": 1}}, "Next: this plan does not bring everyone"),
        ({"sheets": {"has_what_if": True}}, "Next: compare this"),
        ({"rule": "continuous", "stranded": 3}, "Next: try towers"),
        ({"rule": "continuous", "stranded": 3, "people_unplanned": 3}, "Next: make a plan"),
    ],
)
def test_publishing_is_not_suggested_for_a_what_if_or_a_plan_that_loses_people(
    planner, more, advice
):
    tested = {"rule": "signposts", "stranded": 0, "stress": {"runs": 5}}
    planner.dock.findChild(NextStepPanel).suggest({**tested, **more})
    assert planner["next"].text().startswith(advice)
