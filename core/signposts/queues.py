"""Lets whole people into roads in whole steps, also where a road passes less than one a step."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..model import NEVER, Floats, Ints
from ..street.streets import DUST


class _Pace(NamedTuple):
    """So many `people` enter in every turn of so many `steps`. At least one of the two is 1.

    They enter in the turn's last step, having waited since its first, so that they are never
    ahead of the fractions of people that the plan with no rule would let in.
    """

    people: Ints
    steps: Ints

    @staticmethod
    def of(room: Floats) -> _Pace:
        """Return the pace for `room`, in people per step. With no room, nobody enters."""
        is_open = room > DUST
        steps = np.maximum(np.ceil(1 / np.where(is_open, room, 1) - DUST), 1)
        people = np.maximum(np.floor(room + DUST), is_open)
        return _Pace(people.astype(np.int64), steps.astype(np.int64))

    def places_missed(self, ready: Ints) -> Ints:
        """Return the places in the turns that begin before the step `ready`."""
        return -(-ready // self.steps) * self.people

    def step_of(self, place: Ints) -> Ints:
        """Return when those enter who have these places, which count from 0."""
        turn = place // np.maximum(self.people, 1)
        return np.where(self.people > 0, (turn + 1) * self.steps - 1, NEVER)


def entry_steps(
    arc: Ints, ready: Ints, *, room: Floats, narrows_at: Ints, narrow_room: Floats
) -> Ints:
    """Return the step at which each person enters their arc, or `NEVER`. Every array is by person.

    Args:
        arc: Sorted.
        ready: When they come to it; sorted within each arc.
        room: How many it lets in per step at first.
        narrows_at: The step from which it lets in `narrow_room` instead.
        narrow_room: No more than `room`.
    """
    wide, narrow = _Pace.of(room), _Pace.of(narrow_room)
    wide_places = narrows_at // wide.steps * wide.people
    # Number an arc's places through time. Each takes the first that is free once they come.
    earliest = np.minimum(wide.places_missed(ready), wide_places)
    earliest += narrow.places_missed(np.maximum(ready - narrows_at, 0))
    queue = np.cumsum(np.diff(arc, prepend=-1) != 0) * (earliest.max(initial=0) + len(arc))
    offset = queue - np.arange(len(arc))
    place = np.maximum.accumulate(earliest + offset) - offset
    late_step = np.minimum(narrows_at + narrow.step_of(place - wide_places), NEVER)
    return np.where(place < wide_places, wide.step_of(place), late_step)
