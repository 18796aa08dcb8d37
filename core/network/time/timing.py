"""The times of the roads and of the ways into sites, exact and in steps."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...model import CAR, Bools, Floats, Ints
from ..layout import Layout
from .rounding import round_arcs, round_detours, whole
from .travel import Arcs, roomy_sites


@dataclass(frozen=True, eq=False)
class Timing:
    """How long each mode takes on the roads and into the sites."""

    transit: Ints
    """[road, mode, direction]: whole steps, or `CLOSED`."""
    access: Ints
    """[site, mode]: whole steps from the road to safety, or `CLOSED`."""
    base_s: Floats
    """[mode, vertex]: the exact time to safety without the what-if."""
    to_safety_s: Floats
    """[mode, vertex]: the same with it."""


def time_network(
    layout: Layout, arcs: list[Arcs], step_s: float, base: Bools, now: Bools, open_roads: Bools
) -> Timing:
    """Round all times. `base` and `now` are the open sites without and with the what-if."""
    steps, base_s, now_s = [], [], []
    for mode in range(len(arcs)):
        room = layout.sites["capacity"].to_numpy()
        if mode == CAR:
            room = np.minimum(room, layout.sites["parking"].to_numpy())
        usable = np.isfinite(layout.site_distance[:, mode]) & (room > 0)
        nearest = arcs[mode].quickest_ways(base & usable)
        large = roomy_sites(room, base & usable)
        roomy = nearest if (large == base & usable).all() else arcs[mode].quickest_ways(large)
        steps.append(round_arcs(arcs[mode], nearest, roomy, step_s))
        base_s.append(nearest.time_s[:-1])
        if (base != now).any() or not open_roads.all():
            nearest = arcs[mode].quickest_ways(now & usable, np.column_stack([open_roads] * 2))
            steps[mode] = round_detours(arcs[mode], steps[mode], nearest, step_s)
        now_s.append(nearest.time_s[:-1])
    parts = [of_mode.by_road_and_site(whole(each)) for of_mode, each in zip(arcs, steps)]
    transit, access = (np.stack(part, axis=1) for part in zip(*parts))
    return Timing(transit, access, np.array(base_s), np.array(now_s))
