"""Plans in which some choices are whole numbers: the same loop, with SCIP on the small problem.

These problems are NP-hard, so a valid plan comes first and the proof may never.
"""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ...model import NEVER, Floats, Plan, Progress, Status, Stop
from ..flow.choices import Choices
from ..flow.expansion import Expansion
from ..flow.flows import Flow, largest_flow
from ..flow.maxflow import units_per_person
from ..linear import SCIP_LIMIT_S
from ..search.cut_search import Aim, Search
from ..search.draft import PlanDraft
from ..search.master import Master, Proposal
from ..search.planner import Planner
from .rounding import round_choices

_FIRST_ROUNDS = 25
"""Rounds given to a horizon before another is tried. Each sweep that fails doubles them."""
_NEARBY = "limits/gap = 1\nseparating/maxroundsroot = 3\npresolving/maxrestarts = 0\n"
"""A proposal need only be near the last choices, not the nearest."""
_FIRST_NODES = 200
"""SCIP's branch-and-bound nodes per proposal in the first sweep: a count, so that plans repeat."""
_REOPENINGS = 6
"""How often lanes are rounded in search of some that cut nobody off."""
_MOST_EFFORT = 2**20
"""As good as no limit, while the count of nodes stays a number that SCIP accepts."""


def scip_limits(effort: int, *, nearby: bool = False) -> str:
    """Return SCIP's settings for a proposal. Time grows with the effort, so no proof is barred."""
    effort = min(effort, _MOST_EFFORT)
    limits = f"limits/totalnodes = {_FIRST_NODES * effort**2}\n"
    return limits + f"limits/time = {SCIP_LIMIT_S * effort}\n" + (_NEARBY if nearby else "")


class WholeSearch(Search):
    """A search whose proposals are whole where they must be."""

    def __init__(self, graph: Expansion, stop: Stop) -> None:
        super().__init__(graph, stop)
        self.whole_people = self.choices.whole_routes
        self.effort = 1
        """Doubles with each sweep of the horizons that leaves the bounds apart."""
        self._refuting = False

    def reach_target(self, target: float, *, rounds: int | None = None) -> bool | None:
        """Return whether `target` people can be saved at this horizon, or None if undecided."""
        self._refuting = True
        try:
            return super().reach_target(target, rounds=rounds or _FIRST_ROUNDS * self.effort)
        finally:
            self._refuting = False

    def try_choices(self, x: Floats) -> Flow:
        """As for `Search`. Under exact gates, also try the flow of whole people: it is valid."""
        choices = self.choices
        if not choices.exact_gates:
            return super().try_choices(x)
        made = with_gates_open(choices, x)
        flow = largest_flow(self.graph, made, whole=True)
        made[choices.starts.variable] = flow.people(self.graph.starts)
        made[choices.ends.variable] = flow.people(self.graph.ends)
        super().try_choices(x)
        scale = units_per_person(choices.total)
        self._keep_if_best(replace(flow, x=made, units=flow.units * int(scale), scale=scale))
        return self.best or flow

    def counts(self, flow: Flow) -> bool:
        """Return whether `flow` fills the gates that it must."""
        promised = float(flow.x[self.choices.starts.variable].sum())
        return not self.choices.exact_gates or flow.saved >= promised - self.slack

    def _propose(self, master: Master, aim: Aim) -> Proposal:
        self._check_stop()
        proposal = self._whole_proposal(master, aim.needed)
        return proposal if proposal.x is None else replace(proposal, x=self._trial(proposal.x))

    def _whole_proposal(self, master: Master, needed: float) -> Proposal:
        choices, x, stop = self.choices, self.x, self.stop
        if not choices.whole[choices.links.variable].any() and self._stalled < 2:
            kept = master.solve(x, stop, stiffness=self.stiffness, spare=True, frozen=choices.whole)
            if kept.value >= needed:
                return self._remember_prices(kept)
        relaxed = self._remember_prices(master.solve(x, stop))
        if relaxed.bound < needed:
            return Proposal(x, -np.inf, relaxed.bound)
        limits = scip_limits(self.effort)
        if self._refuting:
            floor = needed + self.slack * 0.49  # no rounding error may eat what is asked for
            near = master.solve(
                x,
                stop,
                stiffness=self.stiffness,
                whole=True,
                at_least=floor,
                limits=scip_limits(self.effort, nearby=True),
            )
            if near.bound == -np.inf:
                return Proposal(None, -np.inf, needed - self.slack / 100)
            return near
        near = master.solve(x, stop, stiffness=self.stiffness, whole=True, limits=limits)
        if near.value >= needed:
            return replace(near, bound=relaxed.bound)
        best = master.solve(x, stop, whole=True, limits=limits)
        return replace(best, bound=min(best.bound, relaxed.bound))

    def _trial(self, proposed: Floats) -> Floats:
        whole = self.choices.whole
        if np.array_equal(proposed[whole], self.x[whole]):
            return self._damped(proposed)
        return proposed if self.choices.exact_gates else round_choices(self.choices, proposed)


def with_gates_open(choices: Choices, x: Floats) -> Floats:
    """Return `x` with any exact gates wide open."""
    x = x.copy()
    if choices.exact_gates:
        gates = np.append(choices.starts.variable, choices.ends.variable)
        x[gates] = choices.high[gates]
    return x


class WholePlanner(Planner):
    """Bounds come from a relaxed planner and from SCIP; plans from rounding and from SCIP."""

    search: WholeSearch
    sweeps = NEVER
    """How often to go through the horizons between the bounds, at the most."""

    def __init__(
        self,
        choices: Choices,
        stop: Stop,
        report: Progress,
        horizon: int | None = None,
        *,
        relaxed: Choices | None = None,
    ) -> None:
        super().__init__(choices, stop, report, horizon)
        self.relaxed = Planner(relaxed or choices, stop, self._pass_on, horizon)
        self._round_relaxed(self.relaxed.search.x)

    def start_from(self, earlier: Plan) -> None:
        """Begin near an earlier plan on the same roads."""
        self.relaxed.start_from(earlier)

    def queue_under(self, x: Floats) -> None:
        """Consider the plan in which everyone takes a shortest way under the choices `x`."""
        super().queue_under(with_gates_open(self.choices, x))

    def save_most(self) -> None:
        """Find how many can be saved, and set `most_saved` and `target` by it."""
        if self._saves_target:
            return None
        relaxed, search = self.relaxed, self.search
        relaxed.begin()
        relaxed.save_most()
        self.most_saved = relaxed.most_saved
        self._round_relaxed(relaxed.search.x, relaxed.search.best)
        if self.best.saved >= self.most_saved - self.gap:
            return self.aim_for(self.best.saved)
        if self.horizon is not None:
            search.move_to(self.horizon)
        elif not self.reach.timeless:
            search.move_to(self.reach.last_change or 0, open_ended=True)
        return self._settle_target(rounds=4 * _FIRST_ROUNDS)

    def finish_soonest(self) -> None:
        """Sweep the horizons between the bounds, with more effort each time, until they meet."""
        relaxed, search = self.relaxed, self.search
        if self._upper <= self.lower_bound:
            return
        relaxed.aim_for(self.target)
        relaxed.begin()
        relaxed.finish_soonest()
        self._take_lower_bound()
        self._round_relaxed(relaxed.best.x, relaxed.best.flow)
        if self.choices.lanes is not None:
            self._reopen_ways()
        floor, stride, hopeful = self.lower_bound, self.lower_bound // 20, False
        while self.lower_bound < self._horizon_ceiling:
            if floor >= self._horizon_ceiling:
                self.sweeps -= 1
                if not hopeful or not self.sweeps:
                    return
                floor, stride, hopeful = self.lower_bound, NEVER, False
                search.effort *= 2
                search.x = self.best.x if self._saves_target else search.x
            horizon = min(floor + stride, (floor + self._horizon_ceiling) // 2)
            search.move_to(horizon)
            if search.best is None:
                self._complete(search.try_choices(search.x))
            reached = search.reach_target(self.target)
            hopeful |= reached is None and not search.stalled
            if reached is False:
                self.lower_bound = horizon + 1
            if not reached:
                floor, stride = horizon + 1, 2 * stride + 1
            self._report("time")

    def _complete(self, flow: Flow) -> None:
        if not self.choices.exact_gates:
            super()._complete(flow)

    def _round_relaxed(self, x: Floats, flow: Flow | None = None) -> None:
        self.search.x = round_choices(self.choices, x, flow)
        if self.choices.exact_gates:  # closed gates keep to the rows
            self.search.x[len(x) :] = 0
        self.queue_under(self.search.x)

    def _reopen_ways(self) -> None:
        """Round the lanes again, keeping a relaxed route open for each source that was cut off.

        Then consider the quickest flow on them. SCIP can take minutes to find as good a plan.
        """
        choices, relaxed, network = self.choices, self.relaxed.best, self.reach.network
        people, x = network.sources.people, self.search.x
        busiest = {r.source: r for r in sorted(relaxed.routes(), key=lambda r: r.people)}
        keep = np.zeros(network.roads.transit.shape, dtype=bool)
        for _ in range(_REOPENINGS):
            draft = PlanDraft.queued(choices, x)
            self.consider(draft)
            if draft.saved >= self.target - self.slack or self.stop():
                break
            sent = np.zeros(len(people))
            for route in draft.extra:
                sent[route.source] += route.people
            for source, route in busiest.items():
                if sent[source] < people[source] - self.slack:
                    keep[route.roads, route.mode, route.directions] = True
            links = keep.ravel()[self.reach.links.share]
            x = round_choices(choices, relaxed.x, relaxed.flow, keep_open=links)
        if not keep.any():
            return
        low = self.lower_bound
        while self._saves_target and low < self.best.steps and not self.stop():
            horizon = (low + self.best.steps) // 2
            flow = largest_flow(Expansion(self.choices, horizon), x, whole=True)
            if flow.saved >= self.target - self.slack:
                self.consider(PlanDraft(x, flow))
            else:
                low = horizon + 1

    def _take_lower_bound(self) -> None:
        if self.relaxed.target <= self.target + self.slack:
            self.lower_bound = max(self.lower_bound, self.relaxed.lower_bound)

    def _pass_on(self, status: Status) -> None:
        self._take_lower_bound()
        self._report(status.stage)

    def _new_search(self, graph: Expansion) -> WholeSearch:
        return WholeSearch(graph, self.stop)

    @property
    def _car_rounds(self) -> int:
        return min(super()._car_rounds, 2 * _FIRST_ROUNDS)
