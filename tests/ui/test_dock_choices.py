"""Changing a plan to announce by clicks on the map."""

from village import at


def test_choices_are_clicked_rehearsed_kept_in_the_project_and_taken_back(planner, village):
    form = planner.dock.context.form
    planner.click("choices.turn")
    assert "First make a plan to announce" in planner.message
    form.update({"settings.rule": "signposts", "population.district": "district"})
    planner.click("run")
    planner.dock.context.canvas.setExtent(village["roads"].extent().buffered(100))

    planner.click("choices.forbid")
    planner.click_map(at(0, 0))
    assert planner.rows("choices.list") == [["“West” may not drive"]]
    planner.click("choices.send")
    planner.click_map(at(0, 0))
    planner.click_map(at(0, 200))
    planner.click("choices.turn")
    planner.click_map(at(403, 3))
    planner.click_map(at(450, 0))
    (turned,), (sent,) = planner.rows("choices.list")
    assert (turned[:10], sent) == ("Walkers at", "“West” walks to “Hall”")
    stored = dict(form.values)
    form.read_project()
    assert form.values == stored

    planner.click("choices.rehearse")
    assert planner.rows("scenarios")[0][-1] == "up to 30"  # The hall takes 50 of the 80.
    assert "only rehearsed" in planner["headline"].text()
    assert form.values == stored

    planner.click("choices.undo")
    planner.click("choices.plan_again")
    assert planner.rows("scenarios")[0][-1] == "0"
    assert "Your own choices kept: 1." in planner["headline"].text()

    form.update({"choices.earlier": "old/result.gpkg"})  # As from a rehearsed run's scenario.
    assert planner.rows("choices.list")[0] == [
        "“Run” only rehearses an earlier plan: old/result.gpkg"
    ]
    planner["choices.list"].selectRow(0)
    planner.click("choices.undo")
    assert "choices.earlier" not in form.values
    assert len(planner.rows("choices.list")) == 1
