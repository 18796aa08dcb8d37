"""How does the town fare by day and by night, or in any other case of who is where?"""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any

from ...language import tr
from ..errors import InputError, TooLargeError
from ..planning.case import SAME_PEOPLE
from ..planning.finding import Contribution, Finding, Layers
from ..planning.on_foot import OnFoot
from ..planning.outcomes import outcome
from ..planning.question import Answers, Question
from ..planning.schedule import Schedule, Slot
from ..planning.study import Study
from ..scenario import Scenario
from ..scenario.cases import PopulationCase, shown_case
from . import day_and_night_words as words
from .difficult_area import DifficultArea
from .main_plan import PLAN_WEIGHT, find_main_plan
from .replies import ask
from .rule_cost import RuleCost
from .street import OnTheStreet
from .walk_only import WalkOnly

_FOR_EACH_CASE: tuple[Question[Any], ...] = (WalkOnly(), OnTheStreet(), DifficultArea())
"""What is asked of every case, beside its plan. Other questions are about the one shown."""


@dataclass(frozen=True)
class OtherCases:
    """The cases that the maps do not show, by name."""

    planned: dict[str, Answers]
    failed: dict[str, str]
    """Why each of the rest has no plan."""


class DayAndNight(Question[OtherCases]):
    """Plans each of the other cases just as a run that showed it would."""

    key = "cases"
    weight = 2 * PLAN_WEIGHT
    warn_if_cut_short = False

    def progress_text(self) -> str:
        return tr("Planning the other cases")

    def is_asked(self, scenario: Scenario) -> bool:
        return len(scenario.cases) > 1

    def needs_plan(self, scenario: Scenario) -> bool:
        return False

    def solve_alone(self, study: Study, slot: Slot) -> OtherCases:
        others = [case for case in study.scenario.cases if case != shown_case(study.scenario)]
        found = OtherCases({}, {})
        for index, case in enumerate(others):
            if slot.stop():
                break
            try:
                found.planned[case.name] = _plan(study, case, slot.part(index, len(others)))
            except (InputError, TooLargeError) as error:
                found.failed[case.name] = error.message
        return found

    def report(self, answer: OtherCases, answers: Answers, layers: Layers) -> Contribution:
        shown = shown_case(answers.scenario)
        if shown is None:
            return Contribution()
        planned = {shown.name: answers, **answer.planned}
        names = [case.name for case in answers.scenario.cases]
        missing = {
            name: answer.failed.get(name, tr("The run was stopped before it."))
            for name in names
            if name not in planned
        }
        worst = _worst(planned)
        rows = [
            {
                "name": name,
                **(_numbers(planned[name]) if name in planned else {"error": missing[name]}),
            }
            for name in names
        ]
        value = {"shown": shown.name, "worst": None if missing else worst, "rows": rows}
        verdict = words.verdict(planned, shown.name, worst, is_complete=not missing)
        text = [*verdict, *words.explanation(planned)]
        table = words.table(rows, planned, shown.name)
        return Contribution(
            [Finding("cases", value, tr("Day and night: the cases"), text, *table)],
            asides=verdict,
            caveats=words.caveats(planned, missing, shown.name, worst),
        )

    def report_unanswered(self, answers: Answers) -> Contribution:
        if self.key in answers.pending:
            return Contribution()
        return self.report(OtherCases({}, {}), answers, {})


def _plan(study: Study, case: PopulationCase, slot: Slot) -> Answers:
    study = study.of_case(case)
    asked = [question for question in _FOR_EACH_CASE if question.is_asked(study.scenario)]
    rule, left_s = RuleCost(), max(slot.deadline - slot.schedule.clock(), 0)
    schedule = Schedule(
        {
            **({rule.key: rule.weight} if rule.is_asked(study.scenario) else {}),
            "plan": PLAN_WEIGHT,
            **{question.key: question.weight for question in asked},
        },
        time_limit_s=left_s if math.isfinite(left_s) else None,
        stop=slot.schedule.stop,
        listener=lambda update: slot.show(update.fraction),
        clock=slot.schedule.clock,
    )
    answers = find_main_plan(study, schedule, None)
    for question in asked:
        with question.stage(study, schedule) as own:
            given = answers if question.needs_plan(study.scenario) else None
            answer = ask(question, study, given, own).answer
        answers = answers if answer is None else question.record(answer, answers)
    return answers


def _worst(planned: dict[str, Answers]) -> str:
    """Return the name of the worst case; of those that are as bad, the first."""
    worst = next(iter(planned))
    for name, answers in planned.items():
        if _is_worse(answers, planned[worst]):
            worst = name
    return worst


def _is_worse(one: Answers, other: Answers) -> bool:
    """More not safe is worse; then a narrower margin, if that was the goal; then a later end."""
    more = one.main.stranded - other.main.stranded
    more += words.lost_in_rehearsal(one) - words.lost_in_rehearsal(other)
    if abs(more) >= SAME_PEOPLE:
        return more > 0
    margins = one.main.margin, other.main.margin
    if margins[0] and margins[1] and margins[0].kept_s != margins[1].kept_s:
        return margins[0].kept_s < margins[1].kept_s
    return _end_s(one) > _end_s(other)


def _end_s(answers: Answers) -> float:
    return round(answers.scenario.settings.delay_s + answers.main.time_s, 6)


def _numbers(answers: Answers) -> dict[str, Any]:
    walking, street = WalkOnly().answer_in(answers), OnTheStreet().answer_in(answers)
    difficult, mapped = DifficultArea().answer_in(answers), answers.main.mapped
    return {
        "people": round(mapped.people, 6),
        "people_unplanned": mapped.people_unplanned,
        "delay_s": answers.scenario.settings.delay_s,
        "step_s": float(mapped.network.step_s),
        **outcome(answers.main),
        "walk_only": None if walking is None else outcome(walking),
        "street_time_s": None if street is None else street.plan.numbers()["time_s"],
        "street_not_safe": None if street is None else street.plan.not_safe,
        "difficult": None if difficult is None else round(max(_caught(difficult.planned), 0), 3),
    }


def _caught(reach: OnFoot) -> float:
    """Return the difficult area's `with_buildings`."""
    mapped = reach.mapped
    people = mapped.homes["people"].sum() - mapped.people_unplanned
    return float(people - reach.outside.sum() - reach.in_building.sum())
