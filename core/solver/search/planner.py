"""The stages of a plan: save the most, then soonest, with the fewest cars, arriving earliest."""

from __future__ import annotations

from functools import cached_property

import numpy as np

from ...model import NEVER, Floats, Plan, Progress, Stop, never
from ..flow.choices import Choices
from ..flow.expansion import Expansion
from ..flow.flows import Flow, earliest_flow, fewest_cars_flow, largest_flow
from ..flow.reach import Reach
from ..linear import StoppedError
from .best_known import BestKnown
from .centred_search import CentredSearch
from .cut_search import Search
from .draft import PlanDraft
from .horizons import first_unrefuted, steps_missing, steps_short
from .polish import without_idle_width

_CAR_WORK = 150_000_000
"""Arcs times rounds to spend on fewer cars. A count, not a time, so that plans are repeatable."""
_QUICK_ARCS = 600_000
"""Links times steps up to which a few more flows take only seconds."""
_COMPLETE_EVERY = 4
"""Only one flow in this many is completed into a plan for everyone, because that is slow."""
_NEAR_HINT = 1.05
"""An earlier plan's widths are kept if the horizon is at most this many times its own."""


class Planner(BestKnown):
    """Runs the stages for continuous choices. `WholePlanner` and `PaperPlanner` replace some."""

    def __init__(
        self, choices: Choices, stop: Stop, report: Progress, horizon: int | None = None
    ) -> None:
        self.stop = stop
        self.search = search = self._new_search(Expansion(choices, -1, open_ended=True))
        search.on_flow = self._consider_flow
        super().__init__(search, report, horizon)
        self.hint: int | None = None
        """The steps of an earlier plan, as a first horizon to try."""
        self._flows_seen = 0

    def start_from(self, earlier: Plan) -> None:
        """Begin near an earlier plan on the same roads."""
        choices = self.choices
        if earlier.widths.shape == self.reach.network.roads.transit.shape:
            widths = choices.fill(earlier.widths.ravel()[self.reach.links.share])
            self.search.x = choices.from_widths(choices.fill(widths + choices.direct_widths() / 10))
            self.hint = earlier.steps

    def run(self, *, time_only: bool) -> None:
        """Go through the stages until they are done or `stop` says so."""
        try:
            self.begin()
            self.save_most()
            self._target_known = True
            if self.horizon is None:
                self.finish_soonest()
                if not self._saves_target and self._longest_horizon < NEVER:
                    all_refuted = self.lower_bound > self._longest_horizon
                    self._look_further()
                    if not self._saves_target:
                        self.limit = "horizon" if all_refuted else "size"
                        self._settle_for_less()
            if not time_only and self.best.saved > 0:
                self._polish()
        except StoppedError:
            self.limit = "stop"
            if self.search.best is not None and self.best.flow is not self.search.best:
                self._complete(self.search.best)
            if not time_only:
                self.tidy()

    def begin(self) -> None:
        """Make a first plan and, if it leaves anyone behind, see who can never be saved."""
        self.queue_under(self.search.x)
        if not self._saves_target and self.reach.timeless:
            self.rule_out_the_cut_off()
            self._report("time")

    def queue_under(self, x: Floats) -> None:
        """Consider the plan in which everyone takes a shortest way under the choices `x`."""
        self.consider(PlanDraft.queued(self.choices, x, horizon=self._last_step))

    def save_most(self) -> None:
        """Find how many can be saved, and set `most_saved` and `target` by it."""
        if self._saves_target:
            return
        if self.horizon is None and self.reach.timeless:
            if self.choices.whole.any():  # then not every choice can be at its most at once
                self._settle_target()
            return
        self._report("saving")
        search, end = self.search, self.reach.last_change or 0
        horizon = 2 * self.lower_bound + 1
        # Danger that comes late is no reason to expand the network up to it.
        while 2 * horizon < (end if self.horizon is None else self.horizon):
            search.move_to(horizon)
            search.relaxed_flow()
            if search.reach_target(self.target):
                return
            horizon *= 2
        search.move_to(
            end if self.horizon is None else self.horizon, open_ended=self.horizon is None
        )
        search.relaxed_flow()
        self._settle_target()

    def finish_soonest(self) -> None:
        """Close the gap between `lower_bound` and the best plan's steps."""
        if self._horizon_ceiling <= self.lower_bound:
            return
        search, stride = self.search, 1
        horizon = self._first_horizon()
        while self.lower_bound < self._horizon_ceiling:
            search.move_to(horizon)
            reached = search.reach_target(self.target)
            if reached:
                horizon, stride = max(self.lower_bound, self._upper - stride), 2 * stride
            elif reached is None:
                return
            else:
                self.lower_bound = horizon + 1
                if self.choices.only_widths:
                    horizon = min(
                        horizon + steps_missing(search, self.target), self._horizon_ceiling - 1
                    )
                if horizon <= self.lower_bound and search.best and self.choices.only_widths:
                    horizon = self.lower_bound  # cuts that were so hard won seldom reach further
                elif horizon <= self.lower_bound:
                    horizon = self.lower_bound = first_unrefuted(
                        search, self.target, self._horizon_ceiling
                    )
                stride = 1
            self._report("time")

    def _first_horizon(self) -> int:
        """Return about the first horizon that works if every choice could be at its most."""
        search = self.search
        first = horizon = int(np.clip(self.hint or 0, self.lower_bound, self._horizon_ceiling - 1))
        known, before = search.x, None
        # Choices that saved the most are hard to find again; an earlier plan's suit only its time.
        settled = search.rounds > 0
        while self.lower_bound < self._horizon_ceiling:
            search.move_to(horizon)
            flow = search.relaxed_flow()
            if search.bound >= self.target - self.slack / 2:
                break
            self.lower_bound = horizon + 1
            self._report("time")
            horizon = min(
                horizon + steps_short(flow, self.target, before), self._horizon_ceiling - 1
            )
            before = flow
        if settled or (self.hint is not None and horizon <= _NEAR_HINT * first):
            search.x = known
        elif self.choices.only_widths:
            # Newton's last step overshoots, and a horizon that is too short teaches more per round.
            # Choices that must be rounded came out worse this way, and after long jumps.
            horizon = (self.lower_bound + 2 * horizon) // 3
        return horizon

    def _settle_target(self, *, rounds: int | None = None) -> None:
        """Save the most at the search's horizon, and make that the target."""
        search = self.search
        search.bound = min(search.bound, self.most_saved)
        try:
            flow = search.save_most(rounds=rounds)
        finally:
            self.most_saved = search.bound
            if search.best is not None:
                search.x = search.best.x  # worse trials may have drawn the search away
            if search.graph.open_ended and search.best is not None and not self.reach.timeless:
                closed = Expansion(self.choices, search.graph.horizon)
                self._complete(largest_flow(closed, search.x, whole=search.whole_people))
        self.aim_for(max(flow.saved, self.best.saved))

    def _look_further(self) -> None:
        """Try once well past `_longest_horizon`, in case a thin slice of a road is enough."""
        horizon, before = 4 * self._longest_horizon, self.best
        if not self.choices.only_widths or horizon * len(self.choices.road) > _QUICK_ARCS:
            return
        self.search.move_to(horizon)
        try:
            self.search.reach_target(self.target, rounds=self._car_rounds)
        finally:
            if not self._saves_target:
                self.best, self.search.best = before, None
        if self._saves_target:
            self.finish_soonest()

    def _settle_for_less(self) -> None:
        """Aim for what can be saved by `_longest_horizon`, which leaves the plan unproven.

        A road may be wanted whole by those who race the water, and by others afterwards. Ever
        thinner slices of it then save ever more people ever later, and no plan is the best.
        """
        self.search.move_to(self._longest_horizon)
        self.search.save_most(rounds=self._car_rounds)
        self.aim_for(self.best.saved)
        self.finish_soonest()

    def _polish(self) -> None:
        """Keep the time, and find the fewest cars and then the earliest arrivals."""
        if not self._saves_target:
            self.tidy()
            return
        self._report("cars")
        search = self.search
        search.move_to(self._end)
        flow, self.fewest_cars = self._fewest_cars()
        if flow.saved < self.best.saved - self.slack or not search.counts(flow):
            self.fewest_cars = False
            return
        self.best = PlanDraft(flow.x, flow)
        self._report("arrival")
        flow = without_idle_width(flow, self.stop, slack=self.slack / 4)
        self.best = PlanDraft(flow.x, flow)
        self.best = PlanDraft(flow.x, earliest_flow(flow, self.stop))

    def _fewest_cars(self) -> tuple[Flow, bool]:
        return self.search.fewest_cars(self.best.x, rounds=self._car_rounds)

    def tidy(self) -> None:
        """Rid the plan of needless cars and detours, if that takes seconds: even after a stop."""
        if self.best.saved > 0 and self._end * len(self.choices.road) <= _QUICK_ARCS:
            graph = Expansion(self.choices, self._end)
            flow = fewest_cars_flow(graph, self.best.x, whole=self.search.whole_people)
            if flow.saved >= self.best.saved - self.slack / 4 and self.search.counts(flow):
                self.best = PlanDraft(flow.x, earliest_flow(flow, never))

    def _consider_flow(self, flow: Flow) -> None:
        if flow.graph.open_ended:
            return
        self._flows_seen += 1
        self.consider(PlanDraft(flow.x, flow))
        if self._flows_seen % _COMPLETE_EVERY == 0:
            self._complete(flow)

    def _complete(self, flow: Flow) -> None:
        """Consider the plan in which those whom `flow` leaves behind follow it."""
        if not flow.graph.open_ended:
            self.consider(PlanDraft(flow.x, flow))
            if flow.saved < self.target - self.slack:
                last = min(self._last_step, self._upper)  # a thin share's queue can be endless
                self.consider(PlanDraft.queued(self.choices, flow.x, horizon=last, after=flow))

    def _new_search(self, graph: Expansion) -> Search:
        return (CentredSearch if graph.choices.only_widths else Search)(graph, self.stop)

    @property
    def _car_rounds(self) -> int:
        return int(np.clip(_CAR_WORK // len(self.search.graph.tail), 10, 300))

    @property
    def _end(self) -> int:
        return self.best.steps if self.horizon is None else self.horizon

    @cached_property
    def _longest_horizon(self) -> int:
        """The last horizon worth trying: ample for every queue to clear after the last closure."""
        if self.reach.last_change is None:
            return NEVER
        calm = Choices(Reach(self.reach.network.without_closures())).share_widths()
        queues = PlanDraft.queued(calm, calm.from_widths(calm.direct_widths())).steps
        return 2 * (self.reach.last_change + queues) + 10

    @property
    def _horizon_ceiling(self) -> int:
        """The first horizon that need not be tried."""
        return self.best.steps if self._saves_target else min(self._longest_horizon + 1, NEVER)
