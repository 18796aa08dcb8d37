"""A question that is merely listed gets its stage, its section, its sentence and its layer."""

import pyogrio
import pytest
from mixed_evacuation.core.errors import TooLargeError
from mixed_evacuation.core.planning.columns import layer
from mixed_evacuation.core.planning.finding import Contribution, Finding, FindingLayer
from mixed_evacuation.core.planning.question import Question
from mixed_evacuation.core.questions import registry, stage_weights
from mixed_evacuation.core.scenario import load_scenario
from tiny_town import Planned, around, plan_town, write_town


class HalfSpeed(Question):
    key = "half_speed"
    weight = 1

    def progress_text(self):
        return "Slowing everyone down"

    def is_asked(self, scenario):
        return True

    def solve(self, study, answers, slot):
        return study.solve(study.vary(walk_speed=0.5, car_speed=2.5), slot)

    def report(self, answer, answers, layers):
        empty = FindingLayer("slow_areas", "MultiPolygon", layer(answer.mapped, []))
        finding = Finding(self.key, answer.time_s, "Half speed", ["Slower."], layers=[empty])
        return Contribution([finding], headline=["Half speed was tried."], warnings=["Mind it."])


@pytest.fixture
def listed(monkeypatch):
    monkeypatch.setattr(registry, "QUESTIONS", (*registry.QUESTIONS, HalfSpeed()))


def test_a_listed_question_reaches_every_part_of_the_result(tmp_path, listed):
    updates = []
    result = Planned(write_town(tmp_path), tmp_path / "out", listener=updates.append)
    # Four a step drive a road of 2 steps, or of 4 at half speed.
    assert (result["time_s"], result["half_speed"]) == (110, 130)
    assert result["sections"][-1]["title"] == "Half speed"
    assert "Half speed was tried. On foot only" in result["headline"]
    assert "Mind it." in result["warnings"]
    assert "Slowing everyone down" in {update.text for update in updates}
    assert dict(pyogrio.list_layers(result.folder / "result.gpkg"))["slow_areas"] == "MultiPolygon"


def test_a_question_too_large_to_solve_leaves_a_warning_and_the_plan(tmp_path, listed, monkeypatch):
    def refuse(*_):
        raise TooLargeError("Too many steps.")

    monkeypatch.setattr(HalfSpeed, "solve", refuse)
    result = plan_town(tmp_path)
    assert result["time_s"] == 110
    assert "half_speed" not in result
    assert "This step was left out: Slowing everyone down. Too many steps." in result["warnings"]


def test_questions_are_solved_by_turn_and_not_in_the_order_of_their_sections(tmp_path):
    path = write_town(
        tmp_path,
        settings={"rule": "whole-lanes", "deadline_s": 900},
        questions={"towers": {"count": 1}, "car_tradeoff": True, "bottlenecks": 1},
        what_if={"roads": [{"geometry": around(50, 0)}]},
    )
    assert list(stage_weights(load_scenario(path))) == [
        *("towers", "unrestricted", "plan", "walk_only", "street", "difficult", "what_if"),
        *("habits", "today", "longest_delay", "car_tradeoff", "bottlenecks"),
    ]
