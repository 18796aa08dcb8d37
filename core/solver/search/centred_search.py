"""The search for continuous widths, which tries the middle of what the known cuts allow."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ...model import Bools, Floats, Ints, Stop
from ..flow.expansion import Expansion
from ..flow.flows import Flow
from ..linear import Programme
from .barrier import CLOSER, Weights, centres
from .cut_search import Aim, Search
from .master import Master, Proposal
from .partition import Partition

_LOSS = 0.3
"""The share of the remaining gap that a proposal may give up to stay clear of the limits."""
_FIRST_GAP = 0.02
"""The gap supposed before any flow at a horizon, as a share of all the people."""
_FINISH = 3e-4
"""Once the loss is below this share of all the people, the known cuts are nearly enough."""
_HASTE = 0.1
"""From then on a proposal gives up only this share of it, so the gap closes in a few rounds."""
_CARS_PER_RESCUE = 300.0
"""While cars are reduced, a proposal spends this many to save one more person."""
_PULL = 0.4
"""How far a trial that is not the best still draws the search towards it."""
_ARCS_PER_PAIR = 100
"""A pair of classes in the small programme costs about as much as this many arcs in a flow."""
_SLIVER_OF_ROAD, _SLIVER_OF_LOSS = 0.02, 0.1
"""A link is closed if it has less than the first share of its road's width, and also carries less
than the second share of the people that a proposal may give up."""


class Lessons(NamedTuple):
    """What one search hands to another on a like network. Arrays are indexed by share."""

    partition: Partition
    widths: Floats
    traffic: Floats


class CentredSearch(Search):
    """A search in which the only choices are the widths of the links, and none must be whole.

    Its proposals are weighted centres of the small programme, and their duals give its bounds.
    GLOP steps in where they fail or teach nothing new.
    """

    def __init__(self, graph: Expansion, stop: Stop) -> None:
        super().__init__(graph, stop)
        self._traffic = np.zeros(len(self.choices.road))
        self._crowded: Bools = np.zeros(self.choices.reach.place_count, dtype=bool)

    def relaxed_flow(self) -> Flow:
        """As for `Search`. Its traffic is the first guess at which links matter."""
        flow = super().relaxed_flow()
        self._traffic = flow.link_use()
        return flow

    def try_choices(self, x: Floats) -> Flow:
        """As for `Search`. A worse trial still holds widths that the new cuts do not rule out."""
        flow = super().try_choices(x)
        if flow is not self.best:
            self.x = (1 - _PULL) * self.x + _PULL * x
            self._traffic = (1 - _PULL) * self._traffic + _PULL * flow.link_use()
        return flow

    def lessons(self) -> Lessons | None:
        """Return the cuts and widths that its rounds have found, if there were any."""
        return None if self.best is None else self._lessons()

    def take_over(self, lessons: Lessons) -> None:
        """Go on from another search's `lessons`, if it had as many roads and vertices."""
        reach = self.choices.reach
        sizes = len(lessons.widths), len(lessons.partition.graph.first)
        if sizes == (reach.network.roads.transit.size, reach.place_count):
            self.partition = lessons.partition.stretched(self.graph)
            self._take_widths(lessons)

    def take_over_coarse(self, coarse: CentredSearch) -> None:
        """Go on from a search on the same network with longer steps."""
        self.partition = coarse.partition.refined(self.graph)
        self._crowded = coarse._crowded
        self._take_widths(coarse._lessons())

    def _lessons(self) -> Lessons:
        reach = self.choices.reach
        widths, traffic = np.zeros((2, reach.network.roads.transit.size))
        widths[reach.links.share] = self.x[self.choices.links.variable]
        traffic[reach.links.share] = self._traffic
        return Lessons(self.partition, widths, traffic)

    def _take_widths(self, lessons: Lessons) -> None:
        choices, share = self.choices, self.choices.reach.links.share
        self._traffic = lessons.traffic[share]
        widths = lessons.widths[share] + _SLIVER_OF_ROAD * choices.direct_widths()
        self.x = choices.from_widths(choices.fill(widths))

    def _propose(self, master: Master, aim: Aim) -> Proposal:
        self._check_stop()
        total = self.choices.total
        loss = _LOSS * (aim.hope - aim.got if aim.got > -np.inf else _FIRST_GAP * total)
        if master.saving is None and aim.hope >= total - self.gap:
            # With room for everyone the centre hardly depends on the loss, and a small one is slow.
            loss = max(loss, min(10 * loss, total / 1000))
        elif loss < _FINISH * total:
            loss = max(loss * _HASTE, self.gap / 2)
        if self._stalled or not len(master.variable):
            return self._nearest(master, aim, spare=False)
        return self._centred(master, aim.needed, loss) or super()._propose(master, aim)

    def _centred(self, master: Master, needed: float, loss: float) -> Proposal | None:
        """Return the first centre that promises about what is `needed`, or that rules it out."""
        for proposal in centred(master, self.x, self._traffic, self.stop, loss=loss):
            if proposal.value >= needed - loss / 10 or proposal.bound < needed:
                return proposal
            loss /= CLOSER
        return None

    def _learn(self, flow: Flow, *more: np.ndarray) -> None:
        """Learn only the cuts that are needed; others cost more than the rounds they save."""
        self._note_crowded(flow)
        self._split((*flow.proof, *more), apart=self._crowded)

    def _note_crowded(self, flow: Flow) -> None:
        """Give the places where people are held up, and the next ones, classes of their own.

        The small programme then knows every road there. That is afforded while it costs less than
        a flow, as it does where the trouble is in a few neighbourhoods of a large town. Classes for
        every vertex of a town would halve the rounds, but make each much dearer.
        """
        graph, links = flow.graph, self.choices.reach.links
        place = np.repeat(np.arange(len(self._crowded)), graph.copies)
        near = np.zeros_like(self._crowded)
        near[place[flow.cuts[0][graph.first_copy :] == 0]] = True
        near[links.head[near[links.tail]]] = True
        begins = np.diff(self.partition.labels[graph.first_copy :], prepend=0) != 0
        classes = 1 + np.bincount(place[begins], minlength=len(near))
        pairs = classes[links.tail] + classes[links.head]
        for crowded in (near | self._crowded, self._crowded, np.zeros_like(near)):
            if pairs[crowded[links.tail]].sum() * _ARCS_PER_PAIR <= len(graph.tail):
                self._crowded = crowded
                return

    def _follow(self, flow: Flow) -> None:
        super()._follow(flow)
        self._traffic = flow.link_use()


def centred(
    master: Master, around: Floats, traffic: Floats, stop: Stop, *, loss: float
) -> Iterator[Proposal]:
    """Yield widths within about `loss` of the best, and then ever closer to it.

    They lean towards `around`, and have room to spare where `traffic` is heavy. That they come to
    an end proves nothing.
    """
    choices, free, pairs = master.choices, master.free(), len(master.tail)
    x = around.copy()
    x[free] = 0
    programme = master.programme(x, free)
    if master.saving is not None:
        programme.gain[master.leaving] += _CARS_PER_RESCUE
    # The barrier method must start strictly inside every limit.
    inside = 0.6 * around + 0.1 * choices.high
    room = master.constant + np.bincount(master.pair, master.rate * inside[master.variable], pairs)
    guess = np.zeros(len(programme.gain))
    guess[:pairs] = np.minimum(room, choices.total / 100) / 2
    guess[master.leaving] = master.constant[master.leaving] / 2
    guess[pairs : pairs + len(free)] = inside[free]
    weights = _weights(master, programme, free, around, traffic, loss)
    links = choices.links.variable
    for solution in centres(programme, weights, guess, error=0.3 * loss, stop=stop):
        x = around.copy()
        x[free] = solution.values[pairs : pairs + len(free)]
        # A centre closes nothing, but slivers slow the flows down and break plans into tiny routes.
        sliver = x[links] < np.minimum(
            _SLIVER_OF_ROAD * choices.high[links], _SLIVER_OF_LOSS * loss / _passes(master)
        )
        x[links] = choices.fill(x[links] * ~sliver)
        value = float(master.worth @ solution.values[:pairs])
        bound = solution.bound - _CARS_PER_RESCUE * (master.saving or 0)
        yield Proposal(x, value, bound, hope=min(bound, value + 0.3 * loss))
        loss /= CLOSER


def _weights(
    master: Master, programme: Programme, free: Ints, around: Floats, traffic: Floats, loss: float
) -> Weights:
    """Weigh each capacity by the people who use it, and each width by those who want it."""
    choices, pairs = master.choices, len(master.tail)
    links, width = choices.links.variable, around[choices.links.variable]
    on_road = np.bincount(choices.road, traffic)[choices.road] + choices.total / 1000
    busy, wish = np.zeros(len(around)), np.zeros(len(around))
    busy[links] = np.minimum(traffic / _passes(master), width)
    # Where no cut says otherwise, a road is shared in proportion to these.
    wish[links] = 2 * traffic + 0.5 * on_road * width / choices.high[links]
    carried = np.bincount(master.row_of, master.rate * busy[master.variable])

    # Without a floor the idle roads are squeezed shut, and the search takes half as long again.
    count = 2 * (pairs + len(free)) + len(programme.row_high)
    floor = 0.3 * (carried.sum() + wish[free].sum()) / count
    low, rows = np.full(len(programme.gain), floor), np.full(len(programme.row_high), floor)
    low[pairs : pairs + len(free)] += wish[free]
    rows[master.classes : master.classes + len(carried)] += carried
    scale = loss / (count * floor + carried.sum() + wish[free].sum())
    return Weights(low * scale, np.full(len(low), floor * scale), rows * scale)


def _passes(master: Master) -> Floats:
    """Return how many people a unit of each link's width lets through in all."""
    return master.choices.q * master.steps
