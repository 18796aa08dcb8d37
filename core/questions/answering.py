"""Solves the main plan and each question that a scenario asks, within the run's time."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from ...language import tr
from ..errors import TooLargeError
from ..planning.limits import SearchLimit
from ..planning.question import Answers, Question, Turn
from ..planning.schedule import Schedule, Slot
from ..planning.study import Study
from ..scenario import Scenario
from . import registry
from .main_plan import PLAN_WEIGHT, find_main_plan, stranding_reasons


def stage_weights(scenario: Scenario) -> dict[str, float]:
    """Return the stages that `scenario` needs, in order, each with its share of the time."""
    before, after = (
        {question.key: question.weight for question in questions if question.is_asked(scenario)}
        for questions in (_in_turn(after_plan=False), _in_turn(after_plan=True))
    )
    return {**before, "plan": PLAN_WEIGHT, **after}


def answer_questions(study: Study, schedule: Schedule) -> Answers:
    """Find the main plan, then answer each question for which there is still time.

    Args:
        study: The town and its scenario. Towers that are not chosen are left unbuilt in it.
        schedule: Holds the stages of `stage_weights`. A question that it lacks is not solved.
    """
    answers = find_main_plan(study, schedule)
    for question in _in_turn(after_plan=True):
        if question.key in schedule:
            with question.stage(study, schedule) as slot:
                answers = _ask(question, study, answers, slot)
    return replace(answers, reasons=stranding_reasons(answers))


def _in_turn(*, after_plan: bool) -> list[Question[Any]]:
    ordered = sorted(registry.QUESTIONS, key=lambda question: question.turn)
    return [question for question in ordered if (question.turn > Turn.BEFORE_PLAN) == after_plan]


def _ask(question: Question[Any], study: Study, answers: Answers, slot: Slot) -> Answers:
    """Return `answers` with the question's answer, and a warning if it is missing or partial."""
    step = slot.text
    if slot.schedule.stop() or (slot.stop() and question.turn != Turn.ESSENTIAL):
        message = tr("The run was stopped before this step: {step}.", step=step)
        return _warn(answers, message, slot.limit_reached())
    try:
        answer = question.solve(study, answers, slot)
    except TooLargeError as error:
        message = tr("This step was left out: {step}. {reason}", step=step, reason=error.message)
        return _warn(answers, message)
    if slot.stop() and question.warn_if_cut_short:
        message = tr("This step was cut short and may be incomplete: {step}.", step=step)
        answers = _warn(answers, message, slot.limit_reached())
    return answers if answer is None else question.record(answer, answers)


def _warn(answers: Answers, message: str, limit: SearchLimit | None = None) -> Answers:
    if limit is not None:
        message = " ".join([message, limit.text(), limit.remedy().text])
    return replace(answers, warnings=(*answers.warnings, message))
