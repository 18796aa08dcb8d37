"""Margins to the water in whole time steps, and the search for the widest.

Keeping a margin of m is like setting out m later, so the longest delay uses the same search.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..model import CLOSED, FORWARD, NEVER, Ints
from ..network.mapped import MappedNetwork
from ..network.time.flooding import last_step_before
from .case import Case
from .columns import column
from .journeys import Journeys
from .schedule import Slot
from .study import Study


class Bracket(NamedTuple):
    """Where a search stands: `good` works, and nothing from `bad` on does."""

    good: int
    bad: int


def narrowed(known: Bracket, works: Callable[[int], bool | None], slot: Slot) -> Bracket:
    """Return `known`, narrowed to the last number that `works`, as far as `slot` allows.

    It strides down from the top before it bisects, since the answer is often near the bound and a
    no is quicker than a yes. A number that stays undecided (`None`) leaves the bracket open.
    """
    (good, bad), untried = known, known.bad
    rounds, done = 2 * (bad - good).bit_length() + 1, 0
    while untried - good > 1 and not slot.stop():
        slot.show(done / rounds)
        number = max(untried - 2**done, (good + untried) // 2)
        verdict, done = works(number), done + 1
        if verdict:
            good = number
        else:
            untried, bad = number, bad if verdict is None else number
    return Bracket(good, bad)


def bounded(known: Bracket, may_work: Callable[[int], bool], slot: Slot) -> Bracket:
    """Return `known` with `bad` lowered by a quick test, whose yes proves nothing."""
    no_progress = replace(slot, last=slot.first)
    return Bracket(known.good, narrowed(known, may_work, no_progress).bad)


class Margins:
    """The limits that the water and the deadline set on a network, without those of a what-if.

    Args:
        study: Has the scenario.
        mapped: The study's network, or a variation of it with the same delay.
    """

    def __init__(self, study: Study, mapped: MappedNetwork) -> None:
        self._mapped, self._settings = mapped, study.scenario.settings
        network = mapped.network
        latest_s = mapped.source_times_s("latest")
        self._start = last_step_before(latest_s - self._settings.delay_s, network.step_s)
        self._dry = _or_never(network.last_dry, network.vertex_count)
        self._arrival = _or_never(network.sites.last_arrival, len(mapped.sites))
        self._entry = _or_never(_flood_entry(study, mapped), network.roads.transit.shape)
        limits = (self._start, self._dry, self._arrival, self._entry)
        self.unlimited = 1 + max(int(each[each < NEVER // 2].max(initial=0)) for each in limits)
        """A margin that only those keep who are never in the water's way."""

    def seconds(self, steps: int) -> float:
        """Return a margin in seconds, with `inf` for unlimited."""
        return math.inf if steps >= self.unlimited else steps * self._mapped.network.step_s

    def keeping(self, steps: int) -> MappedNetwork:
        """Return the network, with the same rows, on which every plan keeps `steps` to spare."""
        network = self._mapped.network

        def sooner(last: Ints) -> Ints:
            return np.where(last < NEVER // 2, np.maximum(last - steps, -1), last)

        if network.last_dry is not None:
            network = replace(network, last_dry=sooner(self._dry))
        if network.sites.last_arrival is not None:
            network = network.with_sites(last_arrival=sooner(self._arrival))
        if network.roads.last_entry is not None:
            last_entry = np.minimum(network.roads.last_entry, sooner(self._entry))
            network = network.with_roads(last_entry=last_entry)
        start = np.where(self._start < steps, CLOSED, network.sources.start)
        return replace(self._mapped, network=network.with_sources(start=start))

    def kept_by(self, case: Case) -> int:
        """Return the most steps for which the plan `case` is valid on `keeping(steps)`."""
        trips = Journeys(case, self._settings)
        roads, sites = trips.network.roads, trips.network.sites
        road, direction, arrival = trips.leg_road, trips.leg_direction, (trips.site, trips.mode)
        leg_from = np.where(direction == FORWARD, roads.tail[road], roads.head[road])
        spare = (
            self._start[trips.source, trips.mode],
            self._dry[leg_from] - trips.leg_enter,
            self._entry[road, trips.leg_mode, direction] - trips.leg_enter,
            self._dry[sites.vertex[arrival]] - (trips.arrive - sites.access[arrival]),
            self._arrival[trips.site] - trips.arrive,
        )
        return max(int(np.concatenate(spare).min(initial=self.unlimited)), 0)


def _or_never(last: Ints | None, shape: int | tuple[int, ...]) -> Ints:
    return np.full(shape, NEVER) if last is None else last


def _flood_entry(study: Study, mapped: MappedNetwork) -> Ints | None:
    """Return `last_entry` as the water alone sets it: no margin is kept to a what-if's closure."""
    if np.isfinite(column(mapped.roads, "closes_s")).any():
        scenario, delay_s = study.scenario, study.scenario.settings.delay_s
        at_once = [c for c in scenario.what_if.roads if (c.from_s or 0) <= delay_s]
        what_if = replace(scenario.what_if, roads=tuple(at_once))
        mapped = study.vary(replace(scenario, what_if=what_if))
    return mapped.network.roads.last_entry
