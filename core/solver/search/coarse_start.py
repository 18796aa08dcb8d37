"""Begins the search from its own answer on longer time steps, where a round costs far less.

That answer only says where to begin: a horizon, widths and classes of nodes. Any widths give a
valid plan and any classes a valid bound, so no proof rests on how well it fits.
"""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace

import numpy as np

from ...errors import TooLargeError
from ...model import CLOSED, MAX_EXPANDED_ARCS, NEVER, Ints, Network, silent
from ..flow.choices import Choices
from ..flow.reach import Reach
from ..linear import StoppedError
from .centred_search import CentredSearch
from .planner import Planner

FACTOR = 3
"""Fine steps to a coarse one. With 4 or 6 the fine search needs more rounds than that saves."""
_LEAST_ARCS, _LEAST_STEPS = 250_000, 45
"""A coarse search pays from this many links times steps, if the first plan has this many steps."""
_MOST_ROUNDS = 60
"""A coarse search that needs more is no guide. A count, so that plans are repeatable."""
_EASY_ROUNDS = 5
"""Widths that took more rounds to save everyone from the water are a better start."""


class CoarseStartPlanner(Planner):
    """A planner for free widths that, on a large network, first asks one on longer steps."""

    def _first_horizon(self) -> int:
        search = self.search
        if not isinstance(search, CentredSearch) or not self._is_worth_a_coarse_search():
            return super()._first_horizon()
        coarse = self._coarse_answer()
        if coarse is None or not isinstance(coarse.search, CentredSearch):
            return super()._first_horizon()
        coarse.search.x = coarse.best.x
        horizon = min(max(FACTOR * coarse.best.steps, self.lower_bound), self._horizon_ceiling - 1)
        search.move_to(horizon)
        search.take_over_coarse(coarse.search)
        return horizon

    def _is_worth_a_coarse_search(self) -> bool:
        steps = self.best.steps if self._saves_target else self.lower_bound
        # Beyond the limit it is likely to be refused, which should not wait for a coarse search.
        fits = _LEAST_ARCS <= len(self.choices.road) * steps <= MAX_EXPANDED_ARCS
        is_hard = self.target < self.choices.total - self.slack or self.search.rounds > _EASY_ROUNDS
        is_close_race = is_hard and not self.reach.timeless
        return fits and steps >= _LEAST_STEPS and not is_close_race and self.hint is None

    def _coarse_answer(self) -> Planner | None:
        """Return a planner that has saved as many on the coarse network, if one soon does."""

        def stop() -> bool:
            return self.stop() or coarse.search.rounds > _MOST_ROUNDS

        choices = Choices(Reach(coarsened(self.reach))).share_widths()
        coarse: CoarseStartPlanner = CoarseStartPlanner(choices, stop, silent)
        coarse.aim_for(self.target)
        with suppress(StoppedError, TooLargeError):
            coarse.begin()
            coarse.finish_soonest()
            return coarse if coarse.best.saved >= self.target - self.slack else None
        return None


def coarsened(reach: Reach) -> Network:
    """Return the network with steps `FACTOR` times as long, and about the same quickest plan.

    It rounds each place's time to safety, not each road's time, so errors do not add up along a
    shortest way. Everything closes a little later, so that rounding loses nobody.
    """
    network = reach.network
    roads, sources, sites = network.roads, network.sources, network.sites
    to_safety = np.where(reach.to_safety < NEVER, reach.to_safety, 0)
    to_safety = to_safety.reshape(network.mode_count, -1)
    after_road = np.stack((to_safety[:, roads.head].T, to_safety[:, roads.tail].T), axis=2)
    after_start = to_safety[np.arange(network.mode_count), sources.vertex]
    coarse = (
        network.with_roads(
            transit=_steps(roads.transit, after_road),
            last_entry=_limit(roads.last_entry),
            narrow_from=_limit(roads.narrow_from),
        )
        .with_sources(start=_steps(sources.start, after_start))
        .with_sites(access=_steps(sites.access, 0), last_arrival=_limit(sites.last_arrival))
    )
    return replace(
        coarse,
        step_s=FACTOR * network.step_s,
        q_walk=FACTOR * network.q_walk,
        q_car=FACTOR * network.q_car,
        last_dry=_limit(network.last_dry),
    )


def _steps(steps: Ints, after: Ints | int) -> Ints:
    """Return coarse steps for a leg from whose end it is `after` fine steps to safety."""
    half = FACTOR // 2
    coarse = (after + steps + half) // FACTOR - (after + half) // FACTOR
    return np.where(steps == CLOSED, CLOSED, coarse)


def _limit(last: Ints | None) -> Ints | None:
    if last is None:
        return None
    return np.where((last < 0) | (last >= NEVER // 2), last, last // FACTOR + 1)
