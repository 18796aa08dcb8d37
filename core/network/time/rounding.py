"""Turns exact times into whole steps without letting the errors pile up.

Each vertex's time to the nearest site is rounded up once, and an arc gets the difference between
its ends plus its rounded detour. The remaining arcs on the way to the roomy sites are then adjusted
so that those longer trips come out right too. On a slope the way back takes another time, so an arc
that leads away from the nearest site is rounded in the same manner by the times outwards from it.
"""

from __future__ import annotations

import heapq
from typing import Any

import numpy as np

from ...model import CLOSED, Bools, Floats, Ints
from .travel import Arcs, QuickestWays

EPSILON = 1e-4
"""In steps. Reprojection moves a length by more than floating-point error."""
ROUND_UP_FROM = 0.227
"""Less than a half, because a solver seeks out the detours that were rounded down."""
SCALE_ERROR, MOST_SLACK = 0.0007, 0.1
"""Map projections differ in scale by about this share, which must not tip a round length into
the next step. The allowance is at most `MOST_SLACK` of a step."""


def steps_up(time_s: Any, step_s: float) -> Floats:
    """Return times rounded up to whole steps, keeping `inf`."""
    steps = time_s / step_s
    return np.asarray(np.ceil(steps - np.minimum(SCALE_ERROR * steps, MOST_SLACK) - EPSILON))


def round_arcs(arcs: Arcs, nearest: QuickestWays, roomy: QuickestWays, step_s: float) -> Floats:
    """Return each arc's steps, or `inf`."""
    level, out_s = steps_up(nearest.time_s, step_s), arcs.outward_s(nearest)
    out_level = steps_up(out_s, step_s)
    with np.errstate(invalid="ignore"):
        fall_s = nearest.time_s[arcs.origin] - nearest.time_s[arcs.target]
        fall = level[arcs.origin] - level[arcs.target]
        away = fall_s < 0
        gain_s = np.where(away, out_s[arcs.target] - out_s[arcs.origin], fall_s)
        gain = np.where(away, out_level[arcs.target] - out_level[arcs.origin], fall)
        detour = (arcs.time_s - gain_s) / step_s
        steps = np.where((detour >= -EPSILON) & (gain_s >= 0), gain + _rounded(detour), np.nan)
        on_best_way = (fall_s >= 0) & (np.abs(detour) < EPSILON)
    steps = np.where(np.isnan(steps), _rounded(arcs.time_s / step_s), steps)
    if roomy is nearest:
        return steps
    least = np.where(np.isfinite(fall), np.maximum(fall, 0), 0)
    return _fit(arcs, roomy, step_s, steps, least, on_best_way)


def round_detours(arcs: Arcs, steps: Floats, nearest: QuickestWays, step_s: float) -> Floats:
    """Return `steps`, lengthened where the ways of a what-if would else come out too quick.

    No arc gets quicker, so that closing a road can never seem to help.
    """
    return _fit(arcs, nearest, step_s, steps, steps, np.zeros(len(steps), dtype=bool))


def whole(steps: Floats) -> Ints:
    """Return steps as integers, with `CLOSED` for `inf`."""
    return np.where(np.isfinite(steps), steps, CLOSED).astype(np.int64)


def _rounded(steps: Floats) -> Floats:
    return np.floor(steps + 1 - ROUND_UP_FROM)


def _fit(
    arcs: Arcs, ways: QuickestWays, step_s: float, steps: Floats, least: Floats, fixed: Bools
) -> Floats:
    """Search outwards from safety, letting each free arc make up for the error beyond it.

    An arc on one of the `ways` gets the steps that make its origin right; any other is only kept
    from being a short cut that rounding made.
    """
    wanted = steps_up(ways.time_s, step_s).tolist()
    lowest = steps.copy()
    on_a_way = ways.arc[ways.arc >= 0]
    lowest[on_a_way] = least[on_a_way]
    fitted, lowest_list, is_fixed = steps.tolist(), lowest.tolist(), fixed.tolist()
    entering: list[list[tuple[int, int]]] = [[] for _ in wanted]
    usable = np.flatnonzero(ways.usable)
    for arc, origin, target in np.column_stack(
        [usable, arcs.origin[usable], arcs.target[usable]]
    ).tolist():
        entering[target].append((arc, origin))
    queue, done = [(0.0, arcs.safety)], set()
    while queue:
        got, vertex = heapq.heappop(queue)
        if vertex not in done:
            done.add(vertex)
            for arc, origin in entering[vertex]:
                if not is_fixed[arc]:
                    fitted[arc] = max(wanted[origin] - got, lowest_list[arc])
                if origin not in done:
                    heapq.heappush(queue, (got + fitted[arc], origin))
    return np.array(fitted)
