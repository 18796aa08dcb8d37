"""Decides at which vertex, and when, the people of each home join the flow."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...model import CAR, SLOW, Bools, Floats, Ints
from ...scenario import Settings
from ..layout import Layout
from ..topology.graph import SAME_PLACE_M
from ..what_if import Changes

NO_WAY_S = 1e9
"""Stands for the time from an end with no way to safety. It is finite so that, if neither end has
one, the nearer still wins."""
ON_VERTEX_BONUS_S = 10 * NO_WAY_S
"""Outweighs even that: someone who lives on a vertex starts there."""
TIE_S = 1e-4
"""Ends that differ by less are equally good, and the tail is taken in every map projection."""


@dataclass(frozen=True, eq=False)
class Starts:
    """Where and when each home joins the roads. Arrays are indexed [home, mode]."""

    vertex: Ints
    time_s: Floats
    """From setting out until `vertex`; `inf` if the mode is of no use."""
    latest_s: Floats
    """From the earthquake: the time before which they must set out to get to `vertex` dry."""
    too_late: Bools
    """Whether the mode is of no use only because they set out later than that."""


def find_slow_starts(
    layout: Layout, road_s: Floats, to_safety_s: Floats, changes: Changes, slowly: Settings
) -> Starts:
    """Like `find_starts` for slow walkers, from arrays of three modes. `SLOW` is first in it."""
    modes = [SLOW, CAR]
    return find_starts(layout, road_s[:, modes], to_safety_s[modes], changes, slowly)


def find_starts(
    layout: Layout, road_s: Floats, to_safety_s: Floats, changes: Changes, settings: Settings
) -> Starts:
    """Send each home to the end of its piece of road from which safety is nearer.

    `road_s` is [road, mode, direction], and `to_safety_s` is [mode, vertex].
    """
    graph, access = layout.graph, layout.home_access
    link, offset, modes = access.link, access.offset, np.arange(road_s.shape[1])
    length = graph.length[link]
    # The last axis is the end of the piece: its tail, reached backwards, and then its head.
    ends = graph.ends[link]
    along_m = np.stack([offset, length - offset], axis=2)
    at_end = along_m <= SAME_PLACE_M
    pace = road_s[link, modes][:, :, ::-1] / np.maximum(length, 1e-9)[:, :, None]
    # The part that they pass may be steeper or softer than the whole.
    pace = pace * (layout.effort.to_end / layout.effort.road[link, modes][:, :, ::-1])
    # Someone who is already at an end may start there even if the road is one-way from it.
    pace = np.where(at_end, pace.min(axis=2, keepdims=True), pace)
    with np.errstate(invalid="ignore"):
        time_s = (access.distance / settings.walk_speed)[:, :, None] + along_m * pace
    time_s[link < 0] = np.inf
    onward_s = to_safety_s[modes[None, :, None], ends]

    span = changes.span[link]
    passes_change = np.stack([span[..., 0] < offset, span[..., 1] > offset], axis=2) & ~at_end
    shut = (changes.width[link] == 0)[:, :, None] | (changes.closes_s[link][:, :, None] <= time_s)
    time_s[passes_change & shut] = np.inf
    # Nobody may slip past a narrowing unhindered: they start before it, or leave the other way.
    narrowed = passes_change & (changes.later_width < graph.column("width"))[link][:, :, None]
    nearer_safety = np.stack([onward_s[..., 0] <= onward_s[..., 1]] * 2, axis=2) == [True, False]
    within = narrowed.all(axis=2, keepdims=True)
    skips = narrowed & (nearer_safety | ~within)
    time_s[skips & np.isfinite(time_s[:, :, ::-1])] = np.inf

    total_s = time_s + np.minimum(onward_s, NO_WAY_S) - ON_VERTEX_BONUS_S * at_end
    side = (total_s[..., 1] < total_s[..., 0] - TIE_S).astype(np.int64)[:, :, None]
    vertex, time_s, on_vertex = (
        np.take_along_axis(values, side, axis=2)[..., 0] for values in (ends, time_s, at_end)
    )
    latest_s = np.full(link.shape, np.inf)
    if layout.floods is not None:
        floods = layout.floods
        road_floods_s = np.where(on_vertex, floods.vertex[vertex], floods.link[link])
        latest_s = road_floods_s - np.where(np.isfinite(time_s), time_s, 0)
        latest_s = np.minimum(latest_s, floods.latest_start_s(settings.walk_speed, len(modes)))
    too_late = np.isfinite(time_s) & (latest_s <= settings.delay_s)
    return Starts(vertex.astype(np.int64), np.where(too_late, np.inf, time_s), latest_s, too_late)
