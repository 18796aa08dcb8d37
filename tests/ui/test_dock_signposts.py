"""The button that makes a plan to announce."""


def test_one_click_after_the_first_result_gives_the_arrows_on_the_map(planner, village):
    planner.click("run")
    planner.click("announce")
    assert planner.dock.context.form.values["settings.rule"] == "signposts"
    assert "Signs to put up" in planner["headline"].text()
    assert planner["view"].currentData() == "announce"
    assert planner["view"].findData("catchments") >= 0
    assert planner["announce"].isHidden()
