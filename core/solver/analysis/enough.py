"""Can a given number of people be saved? A yes or no costs far less than the most saved."""

from __future__ import annotations

from contextlib import suppress
from typing import NamedTuple

from ...errors import TooLargeError
from ...model import NEVER, Network, Plan, Stop, never, silent
from ..flow.reach import Reach
from ..integer.variants import choices_for
from ..linear import StoppedError
from ..search.bounds import within_reach
from ..search.centred_search import CentredSearch, Lessons
from ..search.planner import Planner

_PLAN_ROUNDS = 8
"""Rounds spent on a plan to go with a yes, which may need a queue with no practical end."""


class Verdict(NamedTuple):
    """Whether enough people can be saved."""

    possible: bool | None
    """`None` if the search ended without knowing."""
    plan: Plan | None = None
    """One that saves them, in no particular time. A yes may come without one."""


def saved_on_empty_roads(network: Network) -> float:
    """Return a quick upper bound on the number saved, which ignores how wide the roads are.

    Args:
        network: The problem.
    """
    return within_reach(choices_for(Reach(network), "continuous"), NEVER)


class SavingTrials:
    """Asks of one network after another whether enough people can be saved, given any time.

    Each trial begins from the cuts and widths of the last, which pays if the networks differ only
    in when the water comes. The answers are right however much they differ.

    Args:
        stop: Once it returns true a trial ends, perhaps without an answer.
    """

    def __init__(self, *, stop: Stop = never) -> None:
        self._stop = stop
        self._lessons: Lessons | None = None

    def can_save(self, network: Network, people: float) -> Verdict:
        """Return whether `people` can be saved on `network`, whose widths are divided freely."""
        planner = _Decider(choices_for(Reach(network), "continuous"), self._stop, silent)
        possible = None
        with suppress(StoppedError):
            possible = planner.decide(people, self._lessons)
            if isinstance(planner.search, CentredSearch):
                self._lessons = planner.search.lessons() or self._lessons
            if possible:
                planner.find_plan()
        if planner.best.saved >= people - planner.slack:
            return Verdict(True, planner.plan("continuous"))
        return Verdict(possible)


class _Decider(Planner):
    """Ends at the first plan that saves enough, or at the first bound that rules one out."""

    def decide(self, people: float, lessons: Lessons | None) -> bool | None:
        if self.most_saved < people - self.slack:
            return False
        self.aim_for(people)
        end = self.reach.last_change
        if end is None or lessons is None:  # else a greedy plan has already failed on its like
            self.begin()
        if end is None or self._saves_target:
            return self.most_saved >= people - self.slack
        search, horizon = self.search, 2 * self.lower_bound + 1
        # Danger that comes late is no reason to expand the network up to it.
        while 2 * horizon < end:
            search.move_to(horizon)
            search.relaxed_flow()
            if search.reach_target(self.target):
                return True
            horizon *= 2
        search.move_to(end, open_ended=True)
        search.relaxed_flow()
        if lessons and isinstance(search, CentredSearch) and search.bound >= self.target:
            search.take_over(lessons)
        return search.reach_target(self.target)

    def find_plan(self) -> None:
        """After a yes for all time, give those who wait on dry land a while to come in."""
        search = self.search
        if self._saves_target or search.best is None:
            return
        x = search.best.x
        with suppress(TooLargeError):
            search.move_to(search.graph.horizon + search.graph.horizon // 2 + 1)
            self._complete(search.try_choices(x))
            if not self._saves_target:
                search.reach_target(self.target, rounds=_PLAN_ROUNDS)
