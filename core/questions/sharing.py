"""Shares a run's questions between this process and side processes.

Everything here happens in the run's own thread. While that is solving, it comes by `attend` each
time the solver asks whether to stop.
"""

from __future__ import annotations

import math
import time
from collections.abc import Callable, Sequence
from typing import Any

from ..errors import TooLargeError
from ..planning.question import Answers, Question
from ..planning.schedule import Schedule, Slot
from ..planning.study import Study
from .replies import Reply, ask, left_out, with_replies
from .side_solver import SideLostError, SideSolver

POLL_S = 0.02
STOP_GRACE_S = 1.0
"""After Stop, a side process has this long to give its best answer, and is then ended."""


class SharedQuestions:
    """The questions after the main plan: which wait, who solves which, and the replies so far.

    A question is given the same things wherever and whenever it is solved, so the result does not
    depend on the number of processes. The question of a side process that is lost is solved here.

    Args:
        study: The town, with its towers chosen.
        schedule: Has a stage for each of `questions`.
        questions: In the order in which they are begun, as far as they are ready.
        sides_allowed: Returns how many side processes there may be by now.
    """

    def __init__(
        self,
        study: Study,
        schedule: Schedule,
        questions: Sequence[Question[Any]],
        sides_allowed: Callable[[], int],
    ) -> None:
        self._study, self._schedule, self._questions = study, schedule, questions
        self._sides_allowed = sides_allowed
        self._sides: list[SideSolver] = []
        self._begun: set[str] = set()
        self._give_up_at = math.inf
        self.main: Answers | None = None
        """Set it once the main plan is known."""
        self.replies: dict[str, Reply] = {}

    def unanswered(self) -> list[Question[Any]]:
        """Return the questions that wait or are being solved."""
        return [question for question in self._questions if question.key not in self.replies]

    def answers(self, main: Answers) -> Answers:
        """Return `main` with every reply so far."""
        return with_replies(main, self._questions, self.replies)

    def solve_next(self) -> None:
        """Solve a question here, or wait a moment if none is ready."""
        question = self._next_ready()
        if question is None:
            time.sleep(POLL_S)
            return
        self._begun.add(question.key)
        with question.stage(self._study, self._schedule) as slot:
            try:
                self.replies[question.key] = ask(question, self._study, self._given(question), slot)
            except (TooLargeError, MemoryError) as error:
                if self.go_on_alone():
                    self._begun.remove(question.key)
                elif isinstance(error, TooLargeError):
                    self.replies[question.key] = left_out(slot, error)
                else:
                    raise

    def attend(self, *, is_stopped: bool) -> None:
        """Take the replies that have come, and hand out the questions that are ready."""
        if is_stopped:
            self._give_up_at = min(self._give_up_at, self._schedule.clock() + STOP_GRACE_S)
        for side in list(self._sides):
            if side.slot is not None:
                self._hear(side, side.slot, is_stopped=is_stopped)
        while not is_stopped and (question := self._next_ready()) and (free := self._free_side()):
            self._begun.add(question.key)
            slot = self._schedule.begin_beside(
                question.key,
                text=question.progress_text(),
                default_limit_s=question.default_limit_s(self._study),
            )
            free.begin(question, self._given(question), slot)

    def go_on_alone(self) -> bool:
        """End the side processes, and take back their questions. Return whether there were any."""
        had_sides = bool(self._sides)
        while self._sides:
            self._dismiss(self._sides[0])
        return had_sides

    def _hear(self, side: SideSolver, slot: Slot, *, is_stopped: bool) -> None:
        try:
            reply = side.reply()
        except SideLostError:
            self._dismiss(side)
            return
        if reply is not None:
            self.replies[slot.stage], side.slot = reply, None
            self._schedule.end(slot)
        elif self._schedule.clock() >= self._give_up_at:
            self._dismiss(side)
        elif is_stopped:
            side.stop()

    def _dismiss(self, side: SideSolver) -> None:
        """End a side process and start no other, as memory may have run short."""
        self._sides.remove(side)
        self._sides_allowed = lambda: 0
        side.end()
        if side.slot is not None:
            self._begun.remove(side.slot.stage)

    def _free_side(self) -> SideSolver | None:
        idle = next((side for side in self._sides if side.slot is None), None)
        if idle is None and len(self._sides) < self._sides_allowed():
            idle = SideSolver(self._study)
            self._sides.append(idle)
        return idle

    def _next_ready(self) -> Question[Any] | None:
        has_ground = self.main is not None and not any(q.is_groundwork for q in self.unanswered())
        for question in self._questions:
            is_ready = has_ground or not question.needs_plan(self._study.scenario)
            if is_ready and question.key not in self._begun:
                return question
        return None

    def _given(self, question: Question[Any]) -> Answers | None:
        if self.main is None or not question.needs_plan(self._study.scenario):
            return None
        groundwork = [each for each in self._questions if each.is_groundwork]
        return with_replies(self.main, groundwork, self.replies)
