"""The loop behind every answer: flows give plans and cuts, the small programme gives bounds."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...model import Bools, Floats, Stop
from ..flow.choices import Choices
from ..flow.expansion import Expansion
from ..flow.flows import Flow, fewest_cars_flow, largest_flow
from ..linear import StoppedError
from .master import Master, Proposal
from .partition import Partition

_STRIDE = 0.65
"""How far a damped trial goes from the best choices towards the proposal."""
_MEMORY = 30
"""Cuts remembered at first. The number grows with the rounds, so the search cannot cycle."""
_CARS_PER_PERSON_LOST = 3.0
"""While cars are reduced, a trial is followed only if it spares this many per person it strands."""
_DIRECT_WEIGHT = 0.3
"""How much the shortest ways count, beside a relaxed flow's traffic, in the first widths."""
_IDLE_STIFFNESS = 0.05
"""The cost of narrowing an unused link, where that of a full one is about 1."""
_PATIENCE = 4
"""Rounds without a new cut after which only rounding error can be holding the search back."""


class Aim(NamedTuple):
    """Where a search stands, in people saved or, while cars are reduced, in minus the cars."""

    needed: float
    """A proposal that promises less is not worth trying."""
    got: float
    """What the best flow so far achieves."""
    hope: float
    """About the most that can be had."""


class Search:
    """Holds the partition and the best choices so far, and keeps both from horizon to horizon.

    It takes any choices, and no notice of which must be whole; `WholeSearch` does. Where widths
    are all that is chosen, `CentredSearch` needs about half the rounds.
    """

    def __init__(self, graph: Expansion, stop: Stop) -> None:
        self.choices: Choices = graph.choices
        self.stop, total = stop, self.choices.total
        self.whole_people = self.choices.whole_routes and not self.choices.whole.any()
        self.slack = max(min(1e-7 * total + 1e-7, 2e-3), 1e-8 * total)
        """A flow this close to a target reaches it; a bound half as far below refutes it."""
        self.gap = min(1e-6 * total, 5e-3) + self.slack
        """A flow this close to its bound is the best."""
        self.partition = Partition.coarsest(graph)
        self.x = self.choices.from_widths(self.choices.direct_widths())
        self.stiffness = np.ones(len(self.x))
        """For each variable, how reluctantly a proposal lowers it."""
        self.best: Flow | None = None
        """The flow that saves the most at this horizon."""
        self.bound = self.choices.total
        """No plan saves more at this horizon."""
        self.on_flow: Callable[[Flow], None] = lambda flow: None
        self.rounds = 0
        self._rounds_here = self._stalled = 0

    @property
    def graph(self) -> Expansion:
        """The network at the present horizon."""
        return self.partition.graph

    @property
    def stalled(self) -> bool:
        """Whether further rounds at this horizon would learn nothing."""
        return self._stalled >= _PATIENCE

    def move_to(self, horizon: int, *, open_ended: bool = False) -> None:
        """Continue at another horizon."""
        if (horizon, open_ended) != (self.graph.horizon, self.graph.open_ended):
            graph = Expansion(self.choices, horizon, open_ended=open_ended)
            self.partition = self.partition.stretched(graph)
            self.best, self.bound = None, self.choices.total
            self._rounds_here = self._stalled = 0

    def bound_at(self, horizon: int) -> float:
        """Return the most that could be saved by `horizon`, from the cuts known so far."""
        master = Master(self.partition.stretched(Expansion(self.choices, horizon)))
        return master.solve(self.x, self.stop).bound

    def relaxed_flow(self) -> Flow:
        """Return the flow with every choice at its most at once: a bound, and a place to start.

        The next choices share each road as that flow does, with a little for every link.
        """
        self._check_stop()
        choices = self.choices
        if len(choices.high) == 1:
            flow = self.try_choices(choices.high)
            self.bound = min(self.bound, flow.saved + self.slack / 100)
            return flow
        flow = largest_flow(self.graph, choices.high)
        self.partition = self.partition.split(flow.cuts, memory=0)
        self.bound = min(self.bound, flow.saved + self.slack / 100)
        used = choices.fill(flow.link_use() / choices.q)
        self.x = choices.from_widths(choices.fill(used + _DIRECT_WEIGHT * choices.direct_widths()))
        return flow

    def reach_target(self, target: float, *, rounds: int | None = None) -> bool | None:
        """Return whether `target` people can be saved at this horizon, or None if undecided."""
        refuted = target - self.slack / 2
        self._improve(target - self.slack, lambda saved: refuted, rounds)
        if self.best is not None and self.best.saved >= target - self.slack:
            return True
        return False if self.bound < refuted else None

    def save_most(self, *, rounds: int | None = None) -> Flow:
        """Return the flow that saves the most at this horizon; `bound` says how sure that is."""
        if self.best is None:
            self.try_choices(self.x)
        self._improve(self.bound - self.slack, lambda saved: saved + self.gap, rounds)
        return self.best or self.try_choices(self.x)

    def try_choices(self, x: Floats) -> Flow:
        """Find the largest flow under `x`, learn its cuts, and keep it if it is the best."""
        flow = largest_flow(self.graph, x, whole=self.whole_people, like=self.best)
        self._learn(flow)
        self._keep_if_best(flow)
        return flow

    def fewest_cars(self, x: Floats, *, rounds: int) -> tuple[Flow, bool]:
        """Return a flow that saves as many as `x` does with fewer cars, and if they are fewest."""
        best = centre = fewest_cars_flow(self.graph, x, whole=self.whole_people)
        self._learn(best, self.graph.car_nodes)
        self._follow(best)
        self._rounds_here = self._stalled = 0
        least, hope, target = 0.0, 0.0, best.saved
        try:
            while best.by_car > least + self.gap:
                if self._rounds_here >= rounds or self.stalled:
                    return self._repaired(centre, best, rounds // 2), False
                master = Master(self.partition, saving=target - self.slack / 100)
                got = max(
                    -best.by_car, _CARS_PER_PERSON_LOST * (centre.saved - target) - centre.by_car
                )
                aim = Aim(self.gap - best.by_car, got, min(hope, -least))
                proposal = self._propose(master, aim)
                if proposal.x is None:
                    return best, False
                least, hope = max(least, -proposal.bound), proposal.hope
                if best.by_car <= least + self.gap:
                    break
                flow = fewest_cars_flow(
                    self.graph, proposal.x, whole=self.whole_people, like=centre
                )
                self._learn(flow)
                if not self.counts(flow):
                    continue
                if flow.saved >= target - self.slack / 2 and flow.by_car < best.by_car:
                    best = flow
                if (
                    _CARS_PER_PERSON_LOST * (flow.saved - centre.saved)
                    >= flow.by_car - centre.by_car
                ):
                    centre = flow
                    self._follow(flow)
        except StoppedError:
            return best, False
        return best, True

    def _repaired(self, centre: Flow, best: Flow, rounds: int) -> Flow:
        """Return `best`, or a better flow near `centre`, which strands a few to spare cars."""
        if centre is best:
            return best
        self.best, self._stalled = None, 0
        self.try_choices(centre.x)
        if not self.reach_target(best.saved, rounds=rounds):
            return best
        repaired = fewest_cars_flow(self.graph, self.x, whole=self.whole_people, like=centre)
        enough = repaired.saved >= best.saved - self.slack / 2 and self.counts(repaired)
        return repaired if enough and repaired.by_car < best.by_car else best

    def _keep_if_best(self, flow: Flow) -> None:
        if self.counts(flow) and (self.best is None or flow.saved >= self.best.saved):
            self.best = flow
            self._follow(flow)
            self.on_flow(flow)

    def _improve(self, enough: float, needed: Callable[[float], float], rounds: int | None) -> None:
        """Run rounds until the best flow saves `enough` or the bound is below what is `needed`."""
        last = np.inf if rounds is None else self.rounds + rounds
        hope = np.inf
        while not self.stalled and self.rounds < last:
            saved = self.best.saved if self.best else -np.inf
            if saved >= enough or self.bound < needed(saved):
                return
            aim = Aim(needed(saved), saved, min(hope, self.bound))
            proposal = self._propose(Master(self.partition), aim)
            self.bound, hope = min(self.bound, proposal.bound), proposal.hope
            if proposal.x is None or self.bound < needed(saved):
                return
            self.try_choices(proposal.x)

    def _propose(self, master: Master, aim: Aim) -> Proposal:
        """Return the choices to try next, and a bound if it was worth finding one."""
        self._check_stop()
        proposal = self._nearest(master, aim, spare=True)
        return proposal if proposal.x is None else replace(proposal, x=self._damped(proposal.x))

    def _nearest(self, master: Master, aim: Aim, *, spare: bool) -> Proposal:
        """Return nearby choices that promise what is needed, or else the best and its bound."""
        proposal = None
        if self._stalled < _PATIENCE - 2:
            proposal = master.solve(self.x, self.stop, stiffness=self.stiffness, spare=spare)
        if proposal is None or proposal.value < aim.needed:
            proposal = master.solve(self.x, self.stop)
        return self._remember_prices(replace(proposal, hope=proposal.value))

    def _remember_prices(self, proposal: Proposal) -> Proposal:
        if proposal.prices is not None:
            self.partition = self.partition.priced(proposal.prices)
        return proposal

    def _damped(self, proposed: Floats) -> Floats:
        """Stop short of the proposal in two rounds of three, which damps the swings.

        A trust region on the shares does no better.
        """
        if self._stalled or self.rounds % 3 == 2:
            return proposed
        return _STRIDE * proposed + (1 - _STRIDE) * self.x

    def counts(self, flow: Flow) -> bool:
        """Return whether `flow` meets the conditions that capacities alone cannot express."""
        return True

    def _learn(self, flow: Flow, *more: np.ndarray) -> None:
        self._split((*flow.cuts, *more))

    def _split(self, cuts: Sequence[np.ndarray], *, apart: Bools | None = None) -> None:
        self.rounds += 1
        self._rounds_here += 1
        self._stalled = self._stalled + 1 if self.partition.knows(cuts) else 0
        memory = _MEMORY + self._rounds_here // 2
        self.partition = self.partition.split(cuts, memory=memory, apart=apart)

    def _follow(self, flow: Flow) -> None:
        """Centre the next proposals on `flow`; the busier a link, the dearer to narrow it."""
        gates = self.choices.links
        capacity = gates.rate * flow.x[gates.variable] * max(self.graph.horizon + 1, 1)
        self.x = flow.x
        self.stiffness[gates.variable] = _IDLE_STIFFNESS + np.minimum(
            flow.link_use() / (capacity + 1e-3), 1
        )

    def _check_stop(self) -> None:
        if self.stop():
            raise StoppedError
