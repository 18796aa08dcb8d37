"""Solves the main plan and each question that a scenario asks, within the run's time."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from ..errors import TooLargeError
from ..planning.question import Answers, Question, Turn
from ..planning.schedule import Schedule
from ..planning.study import Study
from ..scenario import Scenario
from . import registry
from .main_plan import PLAN_WEIGHT, choose_towers, find_main_plan, stranding_reasons
from .sharing import SharedQuestions

FIRST_EARLY_S = 3.0
"""A run shows nothing early before it is this old: a quick one would only be held up."""
EARLY_PAUSE = 4
"""After an early result, the next waits this many times as long as that one took to write."""


def stage_weights(scenario: Scenario) -> dict[str, float]:
    """Return the stages that `scenario` needs, in order, each with its share of the time."""
    before, after = (
        {question.key: question.weight for question in questions if question.is_asked(scenario)}
        for questions in (_in_turn(after_plan=False), _in_turn(after_plan=True))
    )
    return {**before, "plan": PLAN_WEIGHT, **after}


def answer_questions(
    study: Study,
    schedule: Schedule,
    *,
    sides_allowed: Callable[[], int] = lambda: 0,
    show_early: Callable[[Answers], None] | None = None,
) -> Answers:
    """Find the main plan, and answer each question for which there is time.

    Args:
        study: The town and its scenario. Towers that are not chosen are left unbuilt in it.
        schedule: Holds the stages of `stage_weights`. A question that it lacks is not solved.
        sides_allowed: Returns how many further processes may solve questions by now.
        show_early: Is given the answers so far, from the main plan on, while some are `pending`.
    """
    towers = choose_towers(study, schedule)
    asked = [question for question in _in_turn(after_plan=True) if question.key in schedule]
    shared = SharedQuestions(study, schedule, asked, sides_allowed)
    early = _EarlyAnswers(shared, schedule, show_early)

    def attend(is_stopped: bool) -> None:
        shared.attend(is_stopped=is_stopped)
        if not is_stopped:
            early.show_if_due()

    try:
        with schedule.meanwhile(attend):
            try:
                shared.main = find_main_plan(study, schedule, towers)
            except (TooLargeError, MemoryError):
                if not shared.go_on_alone():
                    raise
            # With the side processes gone, there may be the memory for a second try.
            shared.main = shared.main or find_main_plan(study, schedule, towers)
            if show_early is not None:
                attend(schedule.stop())  # A side process goes on while this one writes.
            while shared.unanswered():
                shared.solve_next()
                schedule.stop()
    finally:
        shared.go_on_alone()
    return early.with_reasons(shared.answers(shared.main))


def _in_turn(*, after_plan: bool) -> list[Question[Any]]:
    ordered = sorted(registry.QUESTIONS, key=lambda question: question.turn)
    return [question for question in ordered if (question.turn > Turn.BEFORE_PLAN) == after_plan]


class _EarlyAnswers:
    """Shows the answers so far whenever there are new ones, but not so often as to slow the run."""

    def __init__(
        self, shared: SharedQuestions, schedule: Schedule, show: Callable[[Answers], None] | None
    ) -> None:
        self._shared, self._clock, self._show = shared, schedule.clock, show
        self._due = schedule.started + FIRST_EARLY_S
        self._last: Answers | None = None

    def show_if_due(self) -> None:
        main, began = self._shared.main, self._clock()
        if self._show is None or main is None or began < self._due:
            return
        pending = {each.key: each.progress_text() for each in self._shared.unanswered()}
        if pending and (self._last is None or pending != self._last.pending):
            self._last = self.with_reasons(replace(self._shared.answers(main), pending=pending))
            self._show(self._last)
            self._due = self._clock() + EARLY_PAUSE * (self._clock() - began)

    def with_reasons(self, answers: Answers) -> Answers:
        """Add why people are stranded, which is not worked out again for the same plans."""
        last = self._last
        if last and last.main is answers.main and last.unrestricted is answers.unrestricted:
            return replace(answers, reasons=last.reasons)
        return replace(answers, reasons=stranding_reasons(answers))
