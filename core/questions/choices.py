"""What do the planner's own choices do to a plan to announce?"""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any

from ...language import tr
from ..caveat import EVERYONE, Caveat, Remedy
from ..planning.finding import Contribution, Finding, Layers
from ..planning.question import Answers, Question, Turn
from ..planning.schedule import Slot
from ..planning.study import Study
from ..scenario import Scenario
from ..text.wording import count, duration
from .street import main_rehearsal

ROUNDING = 0.02
"""Numbers saved are no more exact than this."""


@dataclass(frozen=True)
class Earlier:
    """What the main plan's rehearsal is compared with."""

    street: dict[str, Any] | None
    """As the earlier result reported it, if there is one."""


class OwnChoices(Question[Earlier]):
    """The main plan has kept the choices. This says what came of them."""

    key = "choices"
    weight = 0.5
    turn = Turn.ESSENTIAL
    warn_if_cut_short = False

    def progress_text(self) -> str:
        return tr("Rehearsing your choices")

    def is_asked(self, scenario: Scenario) -> bool:
        return bool(scenario.choices) and scenario.settings.rule == "signposts"

    def solve(self, study: Study, answers: Answers, slot: Slot) -> Earlier:
        return Earlier(None if study.earlier is None else study.earlier.street)

    def report(self, answer: Earlier, answers: Answers, layers: Layers) -> Contribution:
        choices, before = answers.scenario.choices, answer.street
        after = main_rehearsal(answers).numbers()
        rows = [[tr("This plan"), *street_cells(after)]]
        headline = [tr("Your own choices kept: {count}.", count=len(choices.describe()))]
        if before is not None:
            rows.insert(0, [tr("The earlier plan"), *street_cells(before)])
            sentence = tr(
                "On the street: {now}, against {before} for the earlier plan.",
                now=rows[1][1],
                before=rows[0][1],
            )
            if before["not_safe"] != after["not_safe"]:
                # Leaving people behind shortens the time, so the times alone would mislead.
                sentence = tr(
                    "Not safe on the street: {now}, against {before} for the earlier plan.",
                    now=rows[1][2],
                    before=rows[0][2],
                )
            headline.append(sentence)
        if choices.only_rehearsed:
            headline.append(tr("The rest was only rehearsed, not planned again."))
        lost = max(math.ceil(answers.unrestricted.evacuated - after["safe"] - ROUNDING), 0)
        value = {"kept": choices.describe(), "before": before, "after": after, "lost": lost}
        text = [*headline, *choices.describe()]
        finding = Finding("choices", value, tr("Your own choices"), text, street_columns(), rows)
        caveats = [_stranding(lost)] if lost and choices.describe() else []
        return Contribution([finding], headline=headline, caveats=caveats)

    def report_unanswered(self, answers: Answers) -> Contribution:
        if not answers.scenario.choices or self.is_asked(answers.scenario):
            return Contribution()
        text = tr("Your own arrows and instructions to districts were not used under this rule.")
        remedy = Remedy(tr("Make a plan to announce, which keeps them, or take them back."))
        return Contribution(caveats=[Caveat("choices_unused", text, EVERYONE, remedy)])


def street_columns() -> list[str]:
    """Return the headings of a table that compares rehearsals."""
    return [tr("Plan"), tr("Time"), tr("Not safe"), tr("Cars")]


def street_cells(numbers: dict[str, Any]) -> list[str]:
    """Return the cells after a plan's name, from the `numbers` of its rehearsal."""
    time = tr("gridlock") if numbers["gridlock"] else duration(numbers["time_s"])
    return [time, count(numbers["not_safe"]), count(numbers["cars"])]


def _stranding(lost: int) -> Caveat:
    text = tr(
        "With your own choices, {count} people are not safe whom a plan with no rule saves.",
        count=count(lost),
    )
    remedy = tr("Plan the rest again, or take choices back to see whether they are the cause.")
    return Caveat("choices_strand", text, lost, Remedy(remedy))
