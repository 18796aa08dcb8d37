"""What a question declares, and the answers that a run has gathered."""

from __future__ import annotations

import math
from collections.abc import Mapping
from contextlib import AbstractContextManager
from dataclasses import dataclass, field, replace
from enum import IntEnum, auto
from functools import cached_property
from typing import Any, Generic, TypeVar

from ..scenario import Scenario
from .case import Case
from .finding import Contribution, Layers
from .journeys import Journeys
from .limits import SearchLimit
from .rehearsed import Rehearsed, plan_script
from .schedule import Schedule, Slot
from .study import Study

Answer = TypeVar("Answer")


class Turn(IntEnum):
    """When a question is solved. Questions that share a turn go in the order of their list."""

    BUILDING = auto()
    """Decides what the main plan may use. `questions/main_plan.py` solves it."""
    BEFORE_PLAN = auto()
    """Gives the main plan a start. `questions/main_plan.py` solves it."""
    ESSENTIAL = auto()
    """Straight after the main plan, even if the time is up: a plan means little without it."""
    QUICK = auto()
    """Next, if there is time, so that no long search can crowd it out."""
    LAST = auto()


@dataclass(frozen=True)
class Answers:
    """The main plan, and the answer to each question that was asked and had the time."""

    scenario: Scenario
    main: Case
    unrestricted: Case
    """The quickest plan without the scenario's rule; `main` itself if it is that plan."""
    by_question: Mapping[str, Any] = field(default_factory=dict)
    """Each answer under its question's key. `Question.answer_in` reads one with its type."""
    reasons: Mapping[int, str] = field(default_factory=dict)
    """Why each source's people are stranded."""
    warnings: tuple[str, ...] = ()
    """Which questions were left out or cut short."""
    limit: SearchLimit | None = None
    """What ended the search for the main plan or for its towers, if either is unproven."""
    pending: Mapping[str, str] = field(default_factory=dict)
    """In an early result: the questions that are still being solved, by key, with their text."""

    @cached_property
    def journeys(self) -> Journeys:
        """The main plan's routes."""
        return Journeys(self.main, self.scenario.settings)

    @cached_property
    def rehearsed_now(self) -> Rehearsed:
        """The main plan, played on first use. `main_rehearsal` prefers the street's own answer."""
        return Rehearsed.of(self.main.mapped, plan_script(self.main, self.scenario.settings))


class Question(Generic[Answer]):
    """Something to work out beside the main plan. A subclass holds no state of its own."""

    key: str
    """Names its stage in the progress messages and in the summary's `timings_s`."""
    weight: float
    """Its share of the time limit and of the progress bar; the main plan has 12."""
    turn = Turn.LAST
    warn_if_cut_short = True
    """Turn off only if the answer itself says how far it is proven."""
    is_groundwork = False
    """Whether other questions build on its answer, and so wait for it."""

    def progress_text(self) -> str:
        """Return what the user reads while it is solved."""
        raise NotImplementedError

    def is_asked(self, scenario: Scenario) -> bool:
        """Whether `scenario` wants it solved."""
        raise NotImplementedError

    def default_limit_s(self, study: Study) -> float:
        """Return how long it may take on `study` if the user has set no time limit."""
        return math.inf

    def needs_plan(self, scenario: Scenario) -> bool:
        """Whether it waits for the main plan. If not, `solve_alone` is called, maybe beside it."""
        return True

    def solve(self, study: Study, answers: Answers, slot: Slot) -> Answer | None:
        """Return the answer, or `None` if there is none yet when time runs out. Change nothing.

        It may run in another process, so the answer must be plain data, with no function in it.

        Args:
            study: Builds and solves variations of the scenario.
            answers: The main plan, what led to it, and the answers that are groundwork.
            slot: Says when to stop, and takes the progress.
        """
        raise NotImplementedError

    def solve_alone(self, study: Study, slot: Slot) -> Answer | None:
        """As `solve`, for a question that does not need the main plan."""
        raise NotImplementedError

    def record(self, answer: Answer, answers: Answers) -> Answers:
        """Return `answers` with `answer` added. Extend it if an answer can better the main plan."""
        return replace(answers, by_question={**answers.by_question, self.key: answer})

    def report(self, answer: Answer, answers: Answers, layers: Layers) -> Contribution:
        """Return what the answer adds to the result.

        Args:
            answer: What `solve` returned.
            answers: The main plan, and every other answer.
            layers: The main plan's layers, to read only.
        """
        raise NotImplementedError

    def report_unanswered(self, answers: Answers) -> Contribution:
        """Return what it adds to the result of `answers` when it was not asked or not solved."""
        return Contribution()

    def answer_in(self, answers: Answers) -> Answer | None:
        """Return its own answer among `answers`, if it has one."""
        return answers.by_question.get(self.key)

    def stage(self, study: Study, schedule: Schedule) -> AbstractContextManager[Slot]:
        """Start its stage of `schedule`, with the default time limit for `study`."""
        limit_s = self.default_limit_s(study)
        return schedule.stage(self.key, text=self.progress_text(), default_limit_s=limit_s)
