"""How does the plan fare when the day goes wrong, and what should the town spend on?"""

from __future__ import annotations

import math
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...language import tr
from ..network.demand.classes import CLASSES
from ..planning.classes_rehearsed import classes_to_report
from ..planning.columns import layer, ratio, texts, total
from ..planning.finding import Contribution, Finding, FindingLayer, Layers
from ..planning.question import Answers, Question
from ..planning.rehearsed import plan_script
from ..planning.schedule import Slot
from ..planning.stressed import (
    StressedDay,
    Toll,
    best_measures,
    leaders,
    median_and_bad,
    stressed_day,
)
from ..planning.study import Study
from ..scenario import Scenario
from ..street import RehearsalStoppedError, Script
from ..street.disturbances import Disturber
from . import stress_words as words
from .by_class import class_outcome


@dataclass(frozen=True, eq=False)
class Stressed:
    """The plan undisturbed, and on each day that there was time to play to its end."""

    disturber: Disturber
    calm: Toll
    days: list[StressedDay]


class StressTest(Question[Stressed]):
    """Keeps the plan fixed, and rehearses it on many days that go wrong by chance."""

    key = "stress"
    weight = 6

    def progress_text(self) -> str:
        return tr("Stress-testing the plan")

    def is_asked(self, scenario: Scenario) -> bool:
        return scenario.questions.stress.runs > 0

    def solve(self, study: Study, answers: Answers, slot: Slot) -> Stressed | None:
        mapped, settings = answers.main.mapped, answers.scenario.settings
        stress, sources = answers.scenario.questions.stress, len(mapped.sources)
        script = plan_script(answers.main, settings)
        disturber = Disturber(mapped, script, settings, stress)
        days: list[StressedDay] = []
        with suppress(RehearsalStoppedError):
            calm = Toll.of(disturber.play(disturber.draw(0), (), slot.stop)[0])
            for run in range(stress.runs):
                days.append(
                    stressed_day(disturber, calm, run, source_count=sources, stop=slot.stop)
                )
                slot.show(len(days) / stress.runs)
        return Stressed(disturber, calm, days) if days else None

    def report(self, answer: Stressed, answers: Answers, layers: Layers) -> Contribution:
        numbers = _numbers(answer, answers)
        verdict = words.verdict(numbers)
        finding = Finding(
            "stress",
            numbers,
            tr("Stress test"),
            [*verdict, *words.advice(numbers), *words.explanation(numbers)],
            *words.table(numbers),
            [_roads_layer(answer, answers)],
        )
        by_class = _by_class(answer, answers)
        findings = [finding, words.class_finding(by_class)] if by_class else [finding]
        return Contribution(findings, headline=verdict, caveats=words.caveats(numbers))

    def report_unanswered(self, answers: Answers) -> Contribution:
        if not self.is_asked(answers.scenario) or self.key in answers.pending:
            return Contribution()
        return Contribution(headline=[tr("There was no time for the stress test.")])


def _numbers(answer: Stressed, answers: Answers) -> dict[str, Any]:
    """Return its part of the summary."""
    disturber, calm, days = answer.disturber, answer.calm, answer.days
    stress, script = answers.scenario.questions.stress, disturber.script
    tolls = [day.toll for day in days]
    stranded = math.ceil(round(answers.main.stranded, 6) * 100) / 100
    more_lost = {name: [day.more_lost[name] for day in days] for name in disturber.possible}
    more_s = {name: [day.more_s[name] for day in days] for name in disturber.possible}
    are_timed = all(math.isfinite(each) for values in more_s.values() for each in values)
    # No tower is advised for those who merely live beyond the data.
    anyway = {"plan": [answers.main.left_behind + calm.lost] * len(days)}
    all_lost, all_s = {**anyway, **more_lost}, more_s if are_timed else {}
    return {
        "runs": len(days),
        "runs_asked": stress.runs,
        "seed": stress.seed,
        "has_water": _has_water(script),
        "people": int(script.parties.people.sum()),
        "stranded": stranded,
        "caught": _spread([toll.caught for toll in tolls]),
        "not_safe": _spread([stranded + toll.lost for toll in tolls]),
        "in_gridlock": _spread([toll.locked for toll in tolls]),
        "time_s": _spread([np.ceil(toll.time_s - 1e-6) + 0.0 for toll in tolls]),
        "gridlock_runs": sum(toll.locked > 0 for toll in tolls),
        "undisturbed": {"not_safe": stranded + calm.lost, "time_s": _or_none(calm.time_s)},
        "causes": {
            name: {
                "not_safe": _or_none(np.mean(more_lost[name])),
                "time_s": _or_none(np.mean(more_s[name])) if are_timed else None,
            }
            for name in disturber.possible
        },
        "loses_most": leaders(all_lost),
        "delays_most": leaders(all_s),
        "spend_on": best_measures(all_lost) or best_measures(all_s),
        "outside_cars": disturber.outside_cars,
        "walkers_with_no_drive": disturber.walkers_with_no_drive if stress.driving_share else 0,
    }


def _by_class(answer: Stressed, answers: Answers) -> dict[str, Any]:
    """Return who of each class is not safe, the stranded included, and when its last arrives."""
    numbers = {}
    for code in classes_to_report(answers.main.mapped):
        kind, planned = CLASSES.index(code), class_outcome(answers.journeys, code)
        times_s = [np.ceil(day.class_time_s[kind] - 1e-6) + 0.0 for day in answer.days]
        numbers[code] = {
            "people": planned["people"],
            "stranded": planned["stranded"],
            "not_safe": _spread(
                [planned["stranded"] + day.class_lost[kind] for day in answer.days]
            ),
            "time_s": _spread(times_s),
        }
    return numbers


def _has_water(script: Script) -> bool:
    times_s = (script.streets.flood_s, script.streets.sites.flood_s, script.parties.latest_s)
    return any(bool((each < np.inf).any()) for each in times_s)


def _spread(values: list[float]) -> dict[str, float | None]:
    median, bad = median_and_bad(values)
    return {"median": _or_none(median), "bad": _or_none(bad), "worst": _or_none(max(values))}


def _or_none(value: Any) -> float | None:
    return round(float(value), 2) if math.isfinite(value) else None


def _roads_layer(answer: Stressed, answers: Answers) -> FindingLayer:
    """Return each road with the chance that someone who starts at one of its ends is not safe."""
    mapped, days = answers.main.mapped, answer.days
    sources, script = mapped.network.sources, answer.disturber.script
    routes, count = answers.main.plan.routes, len(sources.people)
    routed = np.array([route.source for route in routes], dtype=np.int64)
    stranded = sources.people - total(routed, np.array([route.people for route in routes]), count)
    stranded = np.where(stranded > 1e-3, stranded, 0)
    setting_out = total(script.parties.source, script.parties.people.astype(float), count)
    vertex = answers.journeys.source_home
    people, lost = (
        total(vertex, stranded + each, len(mapped.vertices))[script.streets.ends].sum(axis=1)
        for each in (setting_out, np.mean([day.lost_from for day in days], axis=0))
    )
    table = layer(
        mapped,
        script.streets.lines,
        road=np.arange(len(people)),
        name=texts(mapped.roads["name"]),
        chance=np.ceil(np.round(ratio(lost, people) * 1e4, 6)) / 1e4,
        lost_here=np.mean([day.lost_on for day in days], axis=0).round(3),
        blocked=np.mean([day.rubble for day in days], axis=0).round(3),
    )
    return FindingLayer("stress_roads", "LineString", table)
