"""Everyone walks to the nearest site with room: today's practice, and the floor of every rule."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ...model import Floats, Network, Route, Variant
from ..flow.reach import Reach
from ..search.greedy import Timetable
from .rounding import round_choices
from .variants import choices_for, districts_of


def walking_routes(network: Network, variant: Variant, horizon: int | None) -> list[list[Route]]:
    """Return the plans on foot that keep the rule `variant`; none for the paper's variants."""
    if variant not in ("continuous", "whole-lanes", "own-split", "districts", "district-sites"):
        return []
    widths: Variant = variant if variant in ("whole-lanes", "own-split") else "continuous"
    plans = [walk_to_nearest(network, widths)]
    if not Reach(network).timeless:
        plans.append(walk_to_nearest(network, widths, round_the_water=True))
    if horizon is not None:
        plans = [[route for route in routes if route.arrive <= horizon] for routes in plans]
    return [p for p in plans if variant != "district-sites" or _one_site_each(network, p)]


def walk_to_nearest(
    network: Network, variant: Variant = "continuous", *, round_the_water: bool = False
) -> list[Route]:
    """Return the routes of everyone queueing for the shortest way, on widths as `variant` allows.

    With `round_the_water`, those whom that leaves behind take the way that stays open longest.
    """
    reach = Reach(network.walking_only())
    choices = choices_for(reach, variant)

    def send(x: Floats) -> list[Route]:
        table = Timetable(choices, x)
        table.send_everyone(shun_narrow=False)
        if round_the_water:
            table.send_everyone(latest=True)
        return table.routes

    # A first pass, with the whole road for each direction, shows how to divide two-way traffic.
    routes = send(choices.high)
    load = np.zeros(network.roads.transit.shape)
    for route in routes:
        load[route.roads, route.mode, route.directions] += route.people
    is_given = variant == "own-split" and choices.footway is None
    if is_given or not ((load > 0).sum(axis=(1, 2)) > 1).any():
        return routes
    x = choices.from_widths(choices.fill(load.ravel()[reach.links.share] + 1e-12))
    return send(round_choices(choices, x) if choices.whole.any() else x)


def _one_site_each(network: Network, routes: Sequence[Route]) -> bool:
    district = districts_of(network).tolist()
    sent = {(district[route.source], route.site) for route in routes}
    return len(sent) == len(dict(sent))
