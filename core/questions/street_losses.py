"""Says how many a rehearsal loses whom the plan counts as safe, why, and what to do."""

from __future__ import annotations

import numpy as np

from ...language import tr
from ..caveat import Caveat, Remedy
from ..model import CAR, Plan
from ..planning.question import Answers
from ..planning.rehearsed import Rehearsed
from ..street.junctions import CROSSING, MERGE, WALKERS
from ..text.wording import count

PART_OF_A_LANE = 0.05
"""A plan that gives cars less than this beyond their whole lanes does not count on it."""


def loss_caveats(rehearsed: Rehearsed, answers: Answers) -> list[Caveat]:
    """Return the caveat for the rehearsal of the main plan of `answers`, if it loses anyone."""
    lost = rehearsed.outcome.lost
    if not lost:
        return []
    text = tr(
        "{count} people whom the plan counts as safe are not so when it is rehearsed.",
        count=count(lost),
    )
    sentences = [text, *_why_cars_are_late(rehearsed, answers.main.plan)]
    return [Caveat("lost_in_rehearsal", " ".join(sentences), lost, _remedy(answers))]


def _why_cars_are_late(rehearsed: Rehearsed, plan: Plan) -> list[str]:
    script, outcome = rehearsed.script, rehearsed.outcome
    rows = np.flatnonzero(~outcome.is_safe & (script.parties.mode[outcome.party] == CAR))
    if not len(rows):
        return []
    sentences = [tr("Of them, in cars: {count}.", count=count(outcome.people[rows].sum()))]
    planned = plan.widths[:, CAR] / script.streets.lane_width_m
    their_ways = script.parties.take(outcome.party[rows]).driven(len(planned))
    if short := (their_ways & (planned > script.lanes.count + PART_OF_A_LANE)).any(axis=1).sum():
        message = tr(
            "Road sections on their way where the plan counts on part of a further lane, which "
            "no car can use: {count}.",
            count=count(short),
        )
        sentences.append(message)
    if outcome.delay_s[:, [MERGE, CROSSING, WALKERS]].any():
        sentences.append(tr("The plan leaves out the time that cars lose in giving way."))
    return sentences


def _remedy(answers: Answers) -> Remedy:
    if answers.scenario.settings.rule == "signposts":
        return Remedy(
            tr(
                "See the map “On the street” for where they are lost. Change the arrows there, "
                "look for a nearer site, or help them set out sooner."
            )
        )
    return Remedy(
        tr(
            "Do not announce this plan. A plan to announce uses whole lanes, and is chosen for "
            "saving the most in the rehearsal."
        ),
        tr("Make a plan to announce"),
        {"settings.rule": "signposts"},
    )
