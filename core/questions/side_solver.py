"""Both ends of a side process that solves one question after another."""

from __future__ import annotations

import time
from dataclasses import dataclass
from typing import Any

from ...language import current_language, set_language
from ..machine.side_process import Parent, SideProcess
from ..planning.limits import SearchLimit
from ..planning.question import Answers, Question
from ..planning.schedule import Schedule, Slot
from ..planning.study import Study
from ..progress import Update
from .replies import Reply, ask

UPDATE_EVERY_S = 0.25
"""Progress is sent no more often, or it would fill the pipe while the parent is busy."""


class SideLostError(Exception):
    """The side process could not start, has died, or has met an error."""


@dataclass(frozen=True)
class Errand:
    """A question to solve, and its slot without the schedule, which cannot travel."""

    question: Question[Any]
    answers: Answers | None
    allowed_s: float
    limit: SearchLimit


class SideSolver:
    """The parent's end. It starts the process with the first question."""

    def __init__(self, study: Study) -> None:
        self._study = study
        self._process: SideProcess | None = None
        self._told_to_stop = False
        self.slot: Slot | None = None
        """That of the question in hand; None while it is idle."""

    def begin(self, question: Question[Any], answers: Answers | None, slot: Slot) -> None:
        """Hand over a question. If that fails, `reply` says so."""
        self.slot = slot
        errand = Errand(question, answers, slot.deadline - slot.schedule.clock(), slot.limit)
        try:
            if self._process is None:
                self._process = SideProcess(_serve, current_language(), self._study, errand)
            else:
                self._process.send(errand)
        except Exception:  # No process can start, or something cannot be packed: the run goes on.
            self.end()
            self._process = None

    def reply(self) -> Reply | None:
        """Pass on the progress, and return the reply once it has come."""
        if self._process is None:
            raise SideLostError
        try:
            messages = self._process.received()
        except EOFError as error:
            raise SideLostError from error
        for message in messages:
            if isinstance(message, Reply):
                return message
            if self.slot is not None:
                self.slot.show(message.fraction, message.lower_bound_s, message.upper_bound_s)
        return None

    def stop(self) -> None:
        """Ask for the best answer so far."""
        if self._process is not None and not self._told_to_stop:
            self._told_to_stop = True
            self._process.send(None)

    def end(self) -> None:
        """End the process, whatever it is doing."""
        if self._process is not None:
            self._process.end()


def _serve(parent: Parent, language: str, study: Study, errand: Errand | None) -> None:
    """Solve errands until the parent says `None`, which is also the only thing it says meanwhile.

    An error ends the process. The parent then solves the question itself, and meets it there.
    """
    set_language(language)
    next_update = 0.0

    def listen(update: Update) -> None:
        nonlocal next_update
        if time.monotonic() >= next_update:
            next_update = time.monotonic() + UPDATE_EVERY_S
            parent.send(update)

    while errand is not None:
        question = errand.question
        schedule = Schedule({question.key: 1}, stop=parent.has_spoken, listener=listen)
        deadline = schedule.clock() + errand.allowed_s
        slot = Slot(schedule, question.key, question.progress_text(), deadline, 0, 1, errand.limit)
        parent.send(ask(question, study, errand.answers, slot))
        errand = parent.receive()
