"""Asks one question, and joins the replies of all to the main plan."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from ...language import tr
from ..errors import TooLargeError
from ..planning.question import Answers, Question, Turn
from ..planning.schedule import Slot
from ..planning.study import Study


@dataclass(frozen=True)
class Reply:
    """A question's answer, if it has one, and a warning if that is missing or partial."""

    answer: Any = None
    warning: str = ""


def ask(question: Question[Any], study: Study, answers: Answers | None, slot: Slot) -> Reply:
    """Solve `question` in `slot`. `answers` is None if it does not need the main plan."""
    if slot.schedule.stop() or (slot.stop() and question.turn != Turn.ESSENTIAL):
        return stopped_before(slot)
    if answers is None:
        answer = question.solve_alone(study, slot)
    else:
        answer = question.solve(study, answers, slot)
    if slot.stop() and question.warn_if_cut_short:
        message = tr("This step was cut short and may be incomplete: {step}.", step=slot.text)
        return Reply(answer, _with_limit(message, slot))
    return Reply(answer)


def stopped_before(slot: Slot) -> Reply:
    """Return the reply of a question for which there was no time."""
    message = tr("The run was stopped before this step: {step}.", step=slot.text)
    return Reply(warning=_with_limit(message, slot))


def left_out(slot: Slot, error: TooLargeError) -> Reply:
    """Return the reply of a question that is too large to solve."""
    message = tr("This step was left out: {step}. {reason}", step=slot.text, reason=error.message)
    return Reply(warning=message)


def with_replies(
    answers: Answers, questions: Sequence[Question[Any]], replies: Mapping[str, Reply]
) -> Answers:
    """Record the replies in the order of `questions`, so that their own order cannot matter."""
    for question in questions:
        reply = replies.get(question.key, Reply())
        if reply.warning:
            answers = replace(answers, warnings=(*answers.warnings, reply.warning))
        if reply.answer is not None:
            answers = question.record(reply.answer, answers)
    return answers


def _with_limit(message: str, slot: Slot) -> str:
    limit = slot.limit_reached()
    return message if limit is None else " ".join([message, limit.text(), limit.remedy().text])
