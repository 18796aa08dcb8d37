"""Many rehearsals of one plan, and what each disturbance adds to them."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..model import Floats, Stop, never
from ..street import Outcome
from ..street.disturbances import Disturber
from .classes_rehearsed import ClassOutcome
from .columns import total

BAD_CASE = 0.95
"""The bad case is worse than this share of the days."""
CLEAR_LEAD = 2.0
"""One disturbance is worse than another only if it leads by so many standard errors."""
MEASURES = {
    "plan": "towers",
    "late": "drills",
    "slow": "towers",
    "rubble": "walls",
    "driving": "drills",
    "outside": "traffic_control",
}
"""What a town can do about each cause. `plan` stands for those lost with no disturbance."""


class Toll(NamedTuple):
    """What one rehearsal came to, among those who set out."""

    caught: int
    stuck: int
    locked: int
    """Of the caught and the stuck, those who ended in a gridlock."""
    time_s: float
    """`inf` if anyone never arrives: a time without them would look too good."""

    @staticmethod
    def of(outcome: Outcome) -> Toll:
        """Count an outcome."""
        locked = int(outcome.people[outcome.in_gridlock].sum())
        time_s = float(outcome.arrive_s[outcome.people > 0].max(initial=0))
        return Toll(outcome.caught, outcome.stuck, locked, time_s)

    @property
    def lost(self) -> int:
        """How many are not safe."""
        return self.caught + self.stuck


@dataclass(frozen=True, eq=False)
class StressedDay:
    """One day with every disturbance."""

    toll: Toll
    more_lost: dict[str, float]
    """By disturbance. With the undisturbed rehearsal's, they add up to `toll.lost`."""
    more_s: dict[str, float]
    """The same for the time; not finite if a rehearsal had none."""
    lost_from: Floats
    """[source]: how many of its people are not safe."""
    lost_on: Floats
    """[road]: how many are caught or locked in on it."""
    rubble: Floats
    """[road]: 1 if it is blocked."""
    class_lost: Floats
    """[class]: its part of `toll.lost`."""
    class_time_s: Floats
    """[class]: as `toll.time_s`."""


def stressed_day(
    disturber: Disturber, calm: Toll, run: int, *, source_count: int, stop: Stop = never
) -> StressedDay:
    """Play day `run`, adding its disturbances one at a time to the undisturbed `calm`.

    What one adds depends on those before it, so the order changes from day to day, and every
    second day reverses the last. The means over many days estimate their Shapley values.
    """
    luck, names = disturber.draw(run), disturber.possible
    order = [names[at] for at in np.random.default_rng(run // 2).permutation(len(names))]
    order = order[::-1] if run % 2 else order
    plays = [disturber.play(luck, order[: at + 1], stop) for at in range(len(order) or 1)]
    tolls = [calm, *(Toll.of(outcome) for outcome, _ in plays)]
    steps = list(zip(order, tolls, tolls[1:]))
    outcome, parties = plays[-1]
    by_class = ClassOutcome.of(outcome, parties)
    lost = np.where(outcome.is_safe, 0.0, outcome.people)
    on_road = outcome.road >= 0
    return StressedDay(
        toll=tolls[-1],
        more_lost={name: after.lost - before.lost for name, before, after in steps},
        more_s={name: after.time_s - before.time_s for name, before, after in steps},
        lost_from=total(parties.source[outcome.party], lost, source_count),
        lost_on=total(outcome.road[on_road], lost[on_road], len(luck.rubble)),
        rubble=luck.rubble.astype(float),
        class_lost=by_class.lost,
        class_time_s=by_class.last_s,
    )


def median_and_bad(values: Sequence[float]) -> tuple[float, float]:
    """Return the median and the bad case. Both are days that happened, the worse of two."""
    ordered = sorted(values)
    return ordered[len(ordered) // 2], ordered[math.floor(BAD_CASE * len(ordered) + 1e-9)]


def leaders(added: dict[str, list[float]]) -> list[str]:
    """Return what adds the most over the days, then any that chance cannot tell from it.

    The list is empty if nothing adds anything.
    """
    harmful = [name for name in added if np.mean(added[name]) > 0]
    ranked = sorted(harmful, key=lambda name: -np.mean(added[name]))

    def is_close(name: str) -> bool:
        lead = np.subtract(added[ranked[0]], added[name])
        if len(lead) < 2:
            return True
        return bool(lead.mean() <= CLEAR_LEAD * lead.std(ddof=1) / math.sqrt(len(lead)))

    return [name for name in ranked if is_close(name)]


def best_measures(added: dict[str, list[float]]) -> list[str]:
    """Return the `leaders` among measures, each with all the causes that it answers."""
    by_measure: dict[str, list[list[float]]] = {}
    for name, values in added.items():
        by_measure.setdefault(MEASURES[name], []).append(values)
    return leaders({key: np.sum(rows, axis=0).tolist() for key, rows in by_measure.items()})
