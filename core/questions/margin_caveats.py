"""Says when the plan's margin is thin, or far narrower than it need be."""

from __future__ import annotations

from ...language import tr
from ..caveat import Caveat, Remedy
from ..planning.case import SAME_PEOPLE
from ..planning.outcomes import margin_text
from ..planning.question import Answers
from ..text.wording import count, duration

THIN_MARGIN_S = 120
"""A smaller margin is a caveat: towns' own guesses of the delay differ by more. Our choice."""
MUCH_WIDER = 1.5
"""A margin is much wider if it is this many times as wide, and wider by `THIN_MARGIN_S`."""


def margin_caveats(answers: Answers, possible_s: float | None) -> list[Caveat]:
    """Return the main plan's caveats. `possible_s` is a margin known to be had without a rule."""
    journeys, scenario = answers.journeys, answers.scenario
    least_s, caveats = journeys.least_margin_s, []
    # With a deadline alone, the quickest plan is the safest.
    may_widen = scenario.settings.goal != "safest" and scenario.wave is not None
    safest = Remedy(
        tr("Set “Goal” to the safest plan, which keeps the widest margin."),
        tr("Plan for the widest margin"),
        {"settings.goal": "safest"},
    )
    much_wider_s = max(MUCH_WIDER * least_s, least_s + THIN_MARGIN_S)
    if may_widen and possible_s is not None and possible_s >= much_wider_s > least_s:
        text = tr(
            "This plan is made to be quick, and its narrowest margin is {least}. With no rule, "
            "another saves as many with a margin of about {possible}.",
            least=margin_text(least_s),
            possible=margin_text(possible_s),
        )
        people = float(journeys.people[journeys.margin_s < possible_s].sum())
        caveats.append(Caveat("wider_margin", text, people, safest))

    people = float(journeys.people[journeys.margin_s < THIN_MARGIN_S].sum())
    if people >= SAME_PEOPLE:
        text = tr(
            "{count} people are less than {thin} ahead of the water or the deadline; the narrowest "
            "margin is {least}.",
            count=count(people),
            thin=duration(THIN_MARGIN_S),
            least=margin_text(least_s),
        )
        remedy = Remedy(tr("Look for a nearer site or exit for them, or help them set out sooner."))
        if may_widen:
            remedy = Remedy(safest.text) if caveats else safest  # One button is enough.
        caveats.append(Caveat("thin_margin", text, people, remedy))
    return caveats
