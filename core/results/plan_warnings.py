"""Warnings about the plan itself; those about the input come from reading it."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence

import numpy as np

from ...language import tr
from ..model import CLOSED, WALK
from ..planning.journeys import Journeys
from ..planning.question import Answers
from ..text.wording import amount, count, duration, percent
from .headline import proof_text

MAX_UNDERCUT_STEPS = 2
"""Rounding may make a route this many steps too quick before it is warned of."""
MAX_LANE_LOSS = 0.1
"""Counting whole people may lose this share of a lane's capacity before it is warned of."""


def plan_warnings(answers: Answers, further: Sequence[str]) -> Iterator[str]:
    """Yield reasons to doubt the numbers in `answers`, with the questions' `further` warnings."""
    main = answers.main
    if main.left_behind and not main.may_save_more:
        yield tr(
            "People stranded: {count}. The evacuation time leaves them out.",
            count=count(main.left_behind),
        )
    if not main.plan.proven:
        yield proof_text(main)
    elif main.plan.by_car and not main.plan.fewest_cars:
        yield tr("An equally quick plan with fewer people by car may exist.")
    yield from further
    yield from _rounding_warnings(answers.journeys)
    yield from answers.warnings


def _rounding_warnings(journeys: Journeys) -> Iterator[str]:
    network = journeys.network
    undercut_s = journeys.free_flow_s - journeys.planned_s
    hasty = undercut_s > MAX_UNDERCUT_STEPS * network.step_s
    if hasty.any():
        yield tr(
            "People whose routes are up to {time} too quick, through rounding to time steps: "
            "{count}. The longest of these really takes {exact}. A shorter step errs less.",
            count=count(journeys.people[hasty].sum()),
            time=duration(round(undercut_s[hasty].max())),
            exact=duration(round(np.max(journeys.free_flow_s[hasty]))),
        )
    if journeys.settings.rule in ("whole-lanes", "own-split", "signposts"):
        yield from _whole_people_warnings(journeys)


def _whole_people_warnings(journeys: Journeys) -> Iterator[str]:
    network, one_by_one = journeys.network, journeys.settings.rule == "signposts"
    per_step = network.q_car * network.lane_width
    whole: float = math.floor(per_step + 1e-9)
    if one_by_one and not whole:
        whole = 1 / math.ceil(1 / per_step - 1e-9)
    loss = 1 - whole / per_step
    if loss > MAX_LANE_LOSS + 1e-9:
        yield tr(
            "A lane passes {exact} people per time step, and counting whole people loses "
            "{loss} of that. The plan errs on the slow side; a longer step loses less.",
            exact=amount(per_step),
            loss=percent(loss),
        )
    # Able and slow walkers each need a strip that passes one of them.
    roads, strips = network.roads, network.mode_count - 1
    is_footway = (roads.transit[:, WALK] != CLOSED).any(axis=1) & (roads.width > 0)
    too_narrow = is_footway & (roads.width * network.q_walk < strips - 1e-9)
    if too_narrow.any() and not one_by_one:
        yield tr(
            "Roads too narrow to pass a whole walker of each kind in one time step: {count}. This "
            "rule cannot send them all that way; with a longer step it can.",
            count=count(too_narrow.sum()),
        )
