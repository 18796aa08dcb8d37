"""Valid plans in the making, and their final form."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ...model import CAR, NEVER, SLOW, WALK, Floats, Network, Route, Variant
from ...shares import share_number, share_parts
from ..flow.choices import WHOLE_TOLERANCE, Choices, narrowing
from ..flow.flows import Flow
from ..flow.routes import split_into_routes
from .greedy import Timetable

_DUST_PEOPLE = 1e-5
"""The search leaves routes of fewer people than this in the room that its tolerance allows."""


@dataclass(frozen=True, eq=False)
class PlanDraft:
    """A valid plan under the choices `x`: a flow, further routes, or both."""

    x: Floats
    flow: Flow | None = None
    extra: Sequence[Route] = ()

    @staticmethod
    def queued(
        choices: Choices, x: Floats, *, horizon: int = NEVER, after: Flow | None = None
    ) -> PlanDraft:
        """Return the draft in which whoever is not in the flow `after` takes a shortest way."""
        table = Timetable(choices, x, horizon=horizon, after=after)
        table.send_everyone()
        return PlanDraft(table.choices_made(), after, table.routes)

    @property
    def saved(self) -> float:
        """How many people reach a site."""
        return (self.flow.saved if self.flow else 0.0) + sum(r.people for r in self.extra)

    @property
    def steps(self) -> int:
        """When the last of them does."""
        steps = max((route.arrive for route in self.extra), default=0)
        return max(steps, self.flow.last_arrival if self.flow else 0)

    def routes(self) -> list[Route]:
        """Return all the routes."""
        return [*(split_into_routes(self.flow) if self.flow else ()), *self.extra]


def needed_widths(network: Network, routes: Sequence[Route]) -> Floats:
    """Return [road, mode, direction]: the width that the busiest step of `routes` needs."""
    widths = np.zeros(network.roads.transit.shape)
    legs = [len(route.roads) for route in routes]
    if not sum(legs):
        return widths
    road = np.concatenate([route.roads for route in routes])
    enter = np.concatenate([route.enter for route in routes])
    mode = np.repeat([route.mode for route in routes], legs)
    share = share_number(network, road, mode, np.concatenate([r.directions for r in routes]))
    slot, inverse = np.unique(share * (enter.max() + 1) + enter, return_inverse=True)
    people = np.bincount(inverse, np.repeat([route.people for route in routes], legs))
    share, enter = np.divmod(slot, enter.max() + 1)
    road, mode, _ = share_parts(network, share)
    q = network.q_by_mode[mode] * narrowing(network.roads, road, enter)
    np.maximum.at(widths.reshape(-1), share, people / q)
    return widths


def plan_widths(network: Network, routes: Sequence[Route], variant: Variant) -> Floats:
    """Return the split to report: the given one, or what the routes need in the variant's units."""
    if variant in ("fixed-split", "unsplittable", "own-split") and network.roads.split is not None:
        widths = network.roads.split.copy()
        if variant == "own-split" and network.mode_count > SLOW:
            footway = widths[:, WALK] + widths[:, SLOW]
            widths[:, SLOW] = np.minimum(needed_widths(network, routes)[:, SLOW], footway)
            widths[:, WALK] = footway - widths[:, SLOW]
        return widths
    widths = needed_widths(network, routes)
    if variant == "integral":
        return np.ceil(widths - WHOLE_TOLERANCE) + 0.0
    if variant == "whole-lanes":
        lane = network.lane_width
        widths[:, CAR] = np.ceil(widths[:, CAR] / lane - WHOLE_TOLERANCE) * lane + 0.0
        rest = np.maximum(network.roads.width - widths[:, CAR].sum(axis=1), 0)
        on_foot = np.arange(network.mode_count) != CAR
        walked = widths[:, on_foot].sum(axis=(1, 2))
        widths[:, on_foot] *= (rest / np.where(walked > 0, walked, 1))[:, None, None]
    return widths


def without_dust(routes: Sequence[Route], slack: float) -> list[Route]:
    """Drop the routes that carry next to nobody, up to `slack` people in all.

    Each would show its roads as used. No source loses its last route, and the plan ends as before.
    """
    last = max((route.arrive for route in routes), default=0)
    solid = [route for route in routes if route.people >= _DUST_PEOPLE]
    served, ends_as_late = {r.source for r in solid}, any(r.arrive == last for r in solid)
    kept = []
    for route in routes:
        is_spare = route.source in served and (ends_as_late or route.arrive < last)
        if is_spare and route.people < min(_DUST_PEOPLE, slack):
            slack -= route.people
        else:
            kept.append(route)
    return kept


def without_rounding_losses(network: Network, routes: Sequence[Route], slack: float) -> list[Route]:
    """Give back to each source what rounding capacities down took from it (at most `slack`)."""
    people = network.sources.people
    sent = np.bincount([r.source for r in routes], [r.people for r in routes], len(people))
    short = np.where(people - sent <= slack, people - sent, 0).tolist()
    topped = []
    for route in sorted(routes, key=lambda r: (r.source, r.mode, r.arrive, r.site, -r.people)):
        lost, short[route.source] = short[route.source], 0.0
        topped.append(replace(route, people=route.people + lost) if lost > 0 else route)
    return topped
