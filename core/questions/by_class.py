"""What becomes of the slow walkers, and of each other class of people?"""

from __future__ import annotations

from typing import Any

from ...language import tr
from ..model import CAR, SLOW
from ..network.demand.classes import class_name
from ..planning.classes_rehearsed import classes_to_report
from ..planning.columns import column
from ..planning.finding import Contribution, Finding
from ..planning.journeys import Journeys
from ..planning.outcomes import stranded_heading
from ..planning.question import Answers, Question
from ..scenario import Scenario
from ..text.wording import count, duration
from .today import TodaysPractice
from .walk_only import WalkOnly


class ByClass(Question[None]):
    """It needs no plan of its own, so it is never solved, and reports from the other answers."""

    key = "classes"
    weight = 0

    def is_asked(self, scenario: Scenario) -> bool:
        return False

    def report_unanswered(self, answers: Answers) -> Contribution:
        mapped = answers.main.mapped
        present = classes_to_report(mapped)
        if not present:
            return Contribution()
        value = {code: class_outcome(answers.journeys, code) for code in present}
        rows = [_row(class_name(code), value[code]) for code in present]
        walking = WalkOnly().answer_in(answers)
        for key, plan, case in (
            ("walk_only", tr("On foot only"), walking),
            ("today", tr("All walk to the nearest site"), TodaysPractice().answer_in(answers)),
        ):
            if case is not None:
                journeys = Journeys(case, answers.scenario.settings)
                for code in present:
                    value[code][key] = class_outcome(journeys, code)
                    name = tr("{plan}: {group}", plan=plan, group=class_name(code))
                    rows.append(_row(name, value[code][key]))
        text = [
            tr(
                "The plan is made for the town as a whole. Where not all can be saved, it "
                "counts every person alike, and prefers no class."
            )
        ]
        if mapped.network.mode_count > SLOW:
            text.append(
                tr(
                    "Slow walkers have a strip of the footway to themselves throughout. The time "
                    "and its proof are for such plans; with one shared footway, a crowded town "
                    "could be somewhat quicker."
                )
            )
        stranded = stranded_heading(answers.main, walking or answers.main)
        columns = [tr("Who"), tr("People"), tr("On foot"), tr("By car"), stranded, tr("Time")]
        title = tr("Slow walkers and the others")
        return Contribution([Finding("classes", value, title, text, columns, rows)])


def class_outcome(journeys: Journeys, code: str) -> dict[str, Any]:
    """Return the people of one class by what becomes of them, and when the last is safe."""
    mapped = journeys.mapped
    sources = (mapped.sources["class"] == code).to_numpy()
    routes = sources[journeys.source]
    homes = mapped.homes[(mapped.homes["class"] == code) & (mapped.homes["source"] < 0)]
    unplaced = column(homes, "people").sum()
    people = {
        "people": mapped.network.sources.people[sources].sum() + unplaced,
        "evacuated": journeys.people[routes].sum(),
        "by_walk": journeys.people[routes & (journeys.mode != CAR)].sum(),
        "by_car": journeys.people[routes & (journeys.mode == CAR)].sum(),
        "stranded": journeys.left[sources].sum() + unplaced,
    }
    last_s = round(float(journeys.arrive_s[routes].max()), 6) if routes.any() else None
    return {**{key: round(float(n), 6) for key, n in people.items()}, "last_arrival_s": last_s}


def _row(name: str, numbers: dict[str, Any]) -> list[str]:
    people = [count(numbers[key]) for key in ("people", "by_walk", "by_car", "stranded")]
    return [name, *people, duration(numbers["last_arrival_s"])]
