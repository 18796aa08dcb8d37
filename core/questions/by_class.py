"""What becomes of the slow walkers, and of each other class of people?"""

from __future__ import annotations

from typing import Any

from ...language import tr
from ..model import CAR, SLOW
from ..network.demand.classes import class_name
from ..planning.case import Case
from ..planning.classes_rehearsed import classes_to_report
from ..planning.columns import column
from ..planning.finding import Contribution, Finding
from ..planning.journeys import Journeys
from ..planning.outcomes import heads, stranded_heading
from ..planning.question import Answers, Question
from ..scenario import Scenario
from ..text.wording import count, duration, whole_parts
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
        rows = _rows({class_name(code): value[code] for code in present}, answers.main)
        walking = WalkOnly().answer_in(answers)
        for key, plan, case in (
            ("walk_only", tr("On foot only"), walking),
            ("today", tr("All walk to the nearest site"), TodaysPractice().answer_in(answers)),
        ):
            if case is not None:
                journeys = Journeys(case, answers.scenario.settings)
                for code in present:
                    value[code][key] = class_outcome(journeys, code)
                named = {
                    tr("{plan}: {group}", plan=plan, group=class_name(code)): value[code][key]
                    for code in present
                }
                rows += _rows(named, case)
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


def _rows(classes: dict[str, dict[str, Any]], case: Case) -> list[list[str]]:
    """Return a row for each class, in whole people who add up to those of the plan `case`."""
    each, total = classes.values(), heads(case)
    people = whole_parts([own["people"] for own in each], total.everyone, at_risk=True)
    left = whole_parts(
        [own["stranded"] for own in each], total.not_saved, most=people, at_risk=True
    )
    rows = []
    for (name, own), everyone, lost in zip(classes.items(), people, left):
        saved = everyone - lost if own["evacuated"] else 0
        by_car = min(round(own["by_car"]), saved) if own["by_walk"] else saved
        cells = map(count, (everyone, saved - by_car, by_car, everyone - saved))
        rows.append([name, *cells, duration(own["last_arrival_s"])])
    return rows
