"""The race against the water or a deadline."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from ...language import tr
from ..planning.answers import SAME_PEOPLE, Answers, LongestDelay
from ..text.wording import count, duration
from .finding import Finding, rule_caveat
from .journeys import Journeys


def race(answers: Answers, journeys: Journeys) -> Finding:
    """Give the least margin and the longest delay."""
    margin_s = float(np.min(journeys.margin_s, initial=math.inf))
    value: dict[str, Any] = {"least_margin_s": round(margin_s, 3) if margin_s < math.inf else None}
    text = [
        tr(
            "Setting out {delay} after the earthquake, {saved} people are saved and {stranded} "
            "are not.",
            delay=duration(answers.scenario.settings.delay_s),
            saved=count(answers.main.evacuated),
            stranded=count(answers.main.stranded),
        )
    ]
    if margin_s < math.inf:
        text.append(tr("The narrowest margin of those saved is {time}.", time=duration(margin_s)))
        text.append(tr("For wider margins, plan with a longer delay than you expect."))
    longest = answers.longest_delay
    if longest is not None:
        unlimited = longest.delay_s == math.inf
        value |= {
            "longest_delay_s": None if unlimited else longest.delay_s,
            "longest_delay_unlimited": unlimited,
            "longest_delay_saves": round(longest.saves, 6) if longest.delay_s is not None else None,
            "longest_delay_proven": longest.proven,
        }
        text += [*_delay_text(longest, answers.main.mapped.people), *rule_caveat(answers)]
    elif answers.scenario.questions.longest_delay:
        text.append(tr("The longest safe delay was not found in the time allowed."))
    return Finding("wave", value, tr("Racing the water"), text)


def _delay_text(longest: LongestDelay, people: float) -> list[str]:
    if longest.delay_s is None:
        return [tr("Even setting out at once, not everyone can be saved.")]
    if longest.delay_s == math.inf:
        text = [tr("The water is in nobody's way, however late they set out. Check the wave data.")]
    else:
        text = [
            tr(
                "{count} people can still be saved if they set out {delay} after the earthquake, "
                "with a plan made for that delay.",
                count=count(longest.saves),
                delay=duration(math.floor(longest.delay_s)),
            ),
            tr("One time step later, they cannot.")
            if longest.proven
            else tr("The search was stopped, so a longer delay may do."),
        ]
    if people - longest.saves > SAME_PEOPLE:
        others = count(people - longest.saves)
        text.append(tr("The other {count} are stranded whatever the delay.", count=others))
    return text
