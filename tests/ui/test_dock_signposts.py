"""The button that makes a plan to announce."""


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
