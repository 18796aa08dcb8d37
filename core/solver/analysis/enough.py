"""Can a given number of people be saved? A yes or no costs far less than the most saved."""

from __future__ import annotations

from contextlib import suppress
from typing import NamedTuple

from ...model import NEVER, Network, Plan, Stop, never, silent
from ..flow.expansion import Expansion
from ..flow.flows import largest_flow
from ..flow.reach import Reach
from ..integer.variants import choices_for
from ..linear import StoppedError
from ..search.bounds import within_reach
from ..search.planner import Planner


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


def can_save(network: Network, people: float, *, stop: Stop = never) -> Verdict:
    """Return whether `people` can be saved, given any time.

    Args:
        network: The problem, whose widths may be divided freely.
        people: How many must be saved.
        stop: Once it returns true the search ends, perhaps without an answer.
    """
    planner = _Decider(choices_for(Reach(network), "continuous"), stop, silent)
    possible = None
    with suppress(StoppedError):
        possible = planner.decide(people)
    if planner.best.saved >= people - planner.slack:
        return Verdict(True, planner.plan("continuous"))
    return Verdict(possible)


class _Decider(Planner):
    """Ends at the first plan that saves enough, or at the first bound that rules one out."""

    def decide(self, people: float) -> bool | None:
        if self.most_saved < people - self.slack:
            return False
        self.aim_for(people)
        self.begin()
        end = self.reach.last_change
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
        possible = search.reach_target(self.target)
        if possible and search.best is not None:
            self._complete(largest_flow(Expansion(self.choices, end), search.best.x))
        return possible
