"""The stages of a plan: save the most, then soonest, with the fewest cars, arriving earliest."""

from __future__ import annotations

from functools import cached_property

import numpy as np

from ..model import NEVER, Floats, Plan, Progress, Stage, Status, Stop, Variant, never
from .bounds import free_flow_bound, given_any_time, within_reach
from .choices import Choices
from .draft import Draft, plan_widths, without_rounding_losses
from .expansion import Expansion
from .flows import Flow, earliest_flow, fewest_cars_flow, largest_flow
from .horizons import first_unrefuted, steps_missing, steps_short
from .linear import StoppedError
from .polish import arriving_earliest
from .reach import Reach
from .search import Search
from .steering import CentredSearch

_CAR_WORK = 150_000_000
"""Arcs times rounds to spend on fewer cars. A count, not a time, so that plans are repeatable."""
_TIDY_ARCS = 600_000
"""Links times steps up to which a stopped plan is still tidied."""


class Planner:
    """Plans with continuous choices. It always holds a valid plan and bounds on the best."""

    def __init__(
        self, choices: Choices, stop: Stop, report: Progress, horizon: int | None = None
    ) -> None:
        self.choices, self.reach = choices, choices.reach
        self.stop, self.report, self.horizon = stop, report, horizon
        self.search = self._new_search(Expansion(choices, -1, open_ended=True))
        self.search.on_flow = self._consider_flow
        self.slack, self.gap = self.search.slack, self.search.gap
        self.most = within_reach(choices, self._last_step)
        """No plan saves more."""
        self.target = self.most
        """How many the time is minimised for."""
        self.lower = free_flow_bound(self.reach, self.target, slack=self.slack)
        """No plan saves `target` sooner."""
        self.fewest_cars = False
        self.best = Draft(self.search.x)
        self.hint: int | None = None
        self._target_known = False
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
                if not self._saves_target and self._limit < NEVER:
                    self._settle_for_less()
            if not time_only and self.best.saved > 0:
                self._polish()
        except StoppedError:
            if self.search.best is not None and self.best.flow is not self.search.best:
                self._complete(self.search.best)
            if not time_only:
                self.tidy()

    def plan(self, variant: Variant) -> Plan:
        """Return the best plan so far, with what is proven about it."""
        self._report("routes")
        network, routes = self.reach.network, self.best.routes()
        steps = max((route.arrive for route in routes), default=0)
        saved = self.best.saved
        lower = self.lower if saved >= self.target - 2 * self.slack else 0
        lower = min(max(lower, free_flow_bound(self.reach, saved, slack=self.slack)), steps)
        proven = saved >= self.most - self.gap - 2 * self.slack
        proven &= self.horizon is not None or lower == steps
        return Plan(
            steps=steps if self.horizon is None else self.horizon,
            widths=plan_widths(network, routes, variant),
            routes=tuple(without_rounding_losses(network, routes, 2 * self.slack)),
            lower_bound=lower,
            most_saved=max(self.most, saved),
            proven=bool(proven),
            fewest_cars=bool(proven and (self.fewest_cars or not any(r.mode for r in routes))),
        )

    def consider(self, draft: Draft) -> None:
        """Keep `draft` if it saves more than the best so far, or as many sooner."""
        ahead = min(draft.saved, self.target - self.slack)
        ahead -= min(self.best.saved, self.target - self.slack)
        if ahead > 0 or (ahead == 0 and draft.steps < self.best.steps):
            self.best = draft
            self._report("time")

    def begin(self) -> None:
        """Make a first plan and, if it leaves anyone behind, see who can never be saved."""
        self.queue_under(self.search.x)
        if not self._saves_target and self.reach.timeless:
            self.rule_out_the_cut_off()
            self._report("time")

    def rule_out_the_cut_off(self) -> None:
        """Lower `most` to what can be saved given any time, where nothing ever closes."""
        most = given_any_time(self.choices)
        if most < self.most - self.slack / 10:
            self.most, self.target = most, min(self.target, most)
            self.lower = free_flow_bound(self.reach, self.target, slack=self.slack)

    def queue_under(self, x: Floats) -> None:
        """Consider the plan in which everyone takes a shortest way under the choices `x`."""
        self.consider(Draft.queued(self.choices, x, horizon=self._last_step))

    def aim_for(self, target: float) -> None:
        """Minimise the time for saving `target` people, which is possible, from now on."""
        if target < self.target - self.slack:
            self.target, self.lower = target, free_flow_bound(self.reach, target, slack=self.slack)

    def save_most(self) -> None:
        """Settle `most` and `target`."""
        if self._saves_target:
            return
        if self.horizon is None and self.reach.timeless:
            if self.choices.whole.any():  # then not every choice can be at its most at once
                self._settle_target()
            return
        self._report("saving")
        search, end = self.search, self.reach.last_change or 0
        horizon = 2 * self.lower + 1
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
        """Close the gap between `lower` and the best plan's steps."""
        if self._ceiling <= self.lower:
            return
        search, stride = self.search, 1
        horizon = self._first_horizon()
        while self.lower < self._ceiling:
            search.move_to(horizon)
            reached = search.reach_target(self.target)
            if reached:
                horizon, stride = max(self.lower, self._upper - stride), 2 * stride
            elif reached is None:
                return
            else:
                self.lower = horizon + 1
                horizon = min(horizon + steps_missing(search, self.target), self._ceiling - 1)
                if horizon <= self.lower:
                    horizon = self.lower = first_unrefuted(search, self.target, self._ceiling)
                stride = 1
            self._report("time")

    def _first_horizon(self) -> int:
        """Return about the first horizon that works if every choice could be at its most."""
        search = self.search
        first = horizon = int(np.clip(self.hint or 0, self.lower, self._ceiling - 1))
        known, before = search.x, None
        # Choices that saved the most are hard to find again; an earlier plan's suit only its time.
        settled = search.rounds > 0
        while self.lower < self._ceiling:
            search.move_to(horizon)
            flow = search.relaxed_flow()
            if search.bound >= self.target - self.slack / 2:
                break
            self.lower = horizon + 1
            self._report("time")
            horizon = min(horizon + steps_short(flow, self.target, before), self._ceiling - 1)
            before = flow
        if settled or (self.hint is not None and horizon <= 1.05 * first):
            search.x = known
            return horizon
        # The last Newton step overshoots, and a horizon that is too short teaches more per round.
        return (self.lower + 2 * horizon) // 3

    def _settle_target(self, *, rounds: int | None = None) -> None:
        """Save the most at the search's horizon, and make that the target."""
        search = self.search
        search.bound = min(search.bound, self.most)
        try:
            flow = search.save_most(rounds=rounds)
        finally:
            self.most = search.bound
            if search.graph.open_ended and search.best is not None and not self.reach.timeless:
                closed = Expansion(self.choices, search.graph.horizon)
                self._complete(largest_flow(closed, search.x, whole=search.whole_people))
        self.aim_for(max(flow.saved, self.best.saved))

    def _settle_for_less(self) -> None:
        """Aim for what can be saved by `_limit`, which leaves the plan unproven.

        A road may be wanted whole by those who race the water, and by others afterwards. Ever
        thinner slices of it then save ever more people ever later, and no plan is the best.
        """
        self.search.move_to(self._limit)
        self.search.save_most(rounds=self._car_rounds)
        self.aim_for(self.best.saved)
        self.finish_soonest()

    def _polish(self) -> None:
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
        self.best = Draft(flow.x, flow)
        self._report("arrival")
        early = arriving_earliest(flow, self.stop, slack=self.slack / 4)
        self.best = Draft(early.x, early)

    def _fewest_cars(self) -> tuple[Flow, bool]:
        return self.search.fewest_cars(self.best.x, rounds=self._car_rounds)

    def tidy(self) -> None:
        """Rid the plan of needless cars and detours, if that takes seconds: even after a stop."""
        if self.best.saved > 0 and self._end * len(self.choices.road) <= _TIDY_ARCS:
            graph = Expansion(self.choices, self._end)
            flow = fewest_cars_flow(graph, self.best.x, whole=self.search.whole_people)
            if flow.saved >= self.best.saved - self.slack / 4 and self.search.counts(flow):
                self.best = Draft(flow.x, earliest_flow(flow, never))

    def _consider_flow(self, flow: Flow) -> None:
        if flow.graph.open_ended:
            return
        self._flows_seen += 1
        self.consider(Draft(flow.x, flow))
        if self._flows_seen % 4 == 0:
            self._complete(flow)

    def _complete(self, flow: Flow) -> None:
        """Consider the plan in which those whom `flow` leaves behind follow it."""
        if not flow.graph.open_ended:
            self.consider(Draft(flow.x, flow))
            if flow.saved < self.target - self.slack:
                last = min(self._last_step, self._upper)  # a thin share's queue can be endless
                self.consider(Draft.queued(self.choices, flow.x, horizon=last, after=flow))

    def _new_search(self, graph: Expansion) -> Search:
        return (CentredSearch if self.choices.only_widths else Search)(graph, self.stop)

    @property
    def _car_rounds(self) -> int:
        return int(np.clip(_CAR_WORK // len(self.search.graph.tail), 10, 300))

    @property
    def _end(self) -> int:
        return self.best.steps if self.horizon is None else self.horizon

    @property
    def _last_step(self) -> int:
        return NEVER if self.horizon is None else self.horizon

    @cached_property
    def _limit(self) -> int:
        """The last horizon worth trying: ample for every queue to clear after the last closure."""
        if self.reach.last_change is None:
            return NEVER
        calm = Choices(Reach(self.reach.network.without_closures())).share_widths()
        queues = Draft.queued(calm, calm.from_widths(calm.direct_widths())).steps
        return 2 * (self.reach.last_change + queues) + 10

    @property
    def _saves_target(self) -> bool:
        return self.best.saved >= self.target - self.slack

    @property
    def _upper(self) -> int:
        return self.best.steps if self._saves_target else NEVER

    @property
    def _ceiling(self) -> int:
        """The first horizon that need not be tried."""
        return self.best.steps if self._saves_target else min(self._limit + 1, NEVER)

    def _report(self, stage: Stage) -> None:
        if self._saves_target:
            self.report(Status(stage, min(self.lower, self.best.steps), self.best.steps))
        else:  # a bound on the time means nothing until the number to be saved is known
            self.report(Status(stage, self.lower if self._target_known else 0))
